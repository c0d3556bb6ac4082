/** The routed blocks of `../shared/routed`, each with three corners. */
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gatherInputs, settingsOf } from '../main/inputs/gather.ts';
import { UNWATCHED } from '../main/jobs/control.ts';
import { importProject } from '../main/operations/import.ts';
import { readInputsNow } from '../main/project/read-inputs.ts';
import { SHARED } from './shared-data.ts';

/** From the smallest to the largest. */
export const ROUTED_BLOCKS = [
  'ihp_counter',
  'sky_clocking',
  'sky_vslc',
  'sky_vslc_tight',
  'gf_sn76489',
  'sky_wb_host',
  'sky_xmas',
];

/** A block's files as absolute paths, with all of its corners or those that are named. */
export function routedPaths(block: string, only?: string[]) {
  const folder = join(SHARED, 'routed', block);
  const { lef, def, sdc, corners } = JSON.parse(readFileSync(join(folder, 'design.json'), 'utf8'));
  const paths = (files: string | string[]) => [files].flat().map((file) => join(folder, file));
  return {
    lef: paths(lef),
    def: paths(def)[0],
    sdc: paths(sdc),
    corners: (only ?? Object.keys(corners)).map((name) => {
      return { name, lib: paths(corners[name].lib), spef: paths(corners[name].spef) };
    }),
  };
}

/** What follows `import PROJECT` on the command line. */
export function routedFlags(block: string, only?: string[]): string[] {
  const { lef, def, sdc, corners } = routedPaths(block, only);
  const flags = (flag: string, values: string[]) => values.flatMap((value) => [`--${flag}`, value]);
  return [
    ...[flags('lef', lef), flags('def', [def]), flags('sdc', sdc)],
    ...corners.flatMap(({ name, lib, spef }) => [flags('corner', [name]), flags('lib', lib), flags('spef', spef)]),
  ].flat();
}

/** In memory, for `new Timer(design, modes)`. */
export function loadRoutedBlock(block: string, only?: string[]) {
  const paths = routedPaths(block, only);
  return readInputsNow(gatherInputs(paths), { ...settingsOf(paths), sources: [] }, () => undefined);
}

export const importRoutedBlock = (block: string, project: string, only?: string[]) =>
  importProject({ project, ...routedPaths(block, only), force: true, threads: 1 }, UNWATCHED);
