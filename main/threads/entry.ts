type Entry = 'job' | 'view' | 'shell' | 'sweep-point' | 'clock-trials' | 'team-member';

/** The URL of a worker's entry point: its source file, or a bundle beside the bundle that holds this. */
export const workerFile = (name: Entry): string =>
  new URL(import.meta.url.endsWith('.ts') ? `../../workers/${name}.ts` : `./${name}.js`, import.meta.url).href;
