type Operation = (...args: never[]) => unknown;

/** An operation whose module is loaded when it first runs, so that a job does not wait for the code of the others. */
export const lazily =
  <Name extends string, Module extends Record<Name, Operation>>(load: () => Promise<Module>, name: Name) =>
  async (...args: Parameters<Module[Name]>): Promise<Awaited<ReturnType<Module[Name]>>> =>
    (await load())[name](...args) as never;
