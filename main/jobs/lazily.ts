type Operation = (...args: never[]) => unknown;

/** An operation whose module is loaded when it first runs, so that a job does not wait for the code of the others. */
export function lazily<Name extends string, Module extends Record<Name, Operation>>(
  load: () => Promise<Module>,
  name: Name,
): ((...args: Parameters<Module[Name]>) => Promise<Awaited<ReturnType<Module[Name]>>>) & { load(): Promise<unknown> } {
  const run = async (...args: Parameters<Module[Name]>): Promise<never> => (await load())[name](...args) as never;
  return Object.assign(run, { load });
}
