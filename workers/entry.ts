/** The URL of a worker's entry point: a source file beside this one, or a bundle beside the bundle that holds this. */
export const workerFile = (name: 'job' | 'view' | 'clock-trials'): string =>
  new URL(`./${name}${import.meta.url.endsWith('.ts') ? '.ts' : '.js'}`, import.meta.url).href;
