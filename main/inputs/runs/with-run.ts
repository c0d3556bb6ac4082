/** Joins what a run has with what the user gave beside it. */
import { UserError } from '../../../app/common/errors.ts';
import type { CornerPaths, InputPaths } from '../gather.ts';
import { findRun, type FoundRun } from './find-run.ts';

const FLAGS = { lef: '--lef', lib: '--corner NAME --lib', sdc: '--sdc' };

/** Named corners pick from the run's, or stand beside them. A common SPEF replaces the run's. */
function chooseCorners({ corners: chosen = [], lib, spef }: InputPaths, found: CornerPaths[]): CornerPaths[] {
  const offered = found.map((corner) => (spef ? { ...corner, spef: [] } : corner));
  if (chosen.length > 0) return chosen.map((own) => ({ ...offered.find(({ name }) => name === own.name), ...own }));
  if (!lib || offered.some((corner) => corner.lib?.length)) return offered;
  // The user's library is of one process, so only the parasitics still tell corners apart.
  const bySpef = [...Map.groupBy(offered, (corner) => corner.spef?.join()).values()];
  return bySpef.map(([first]) => ({ ...first, name: bySpef.length > 1 ? first.name.split('_')[0] : 'default' }));
}

/** `has` tells what need not be found: an update keeps the project's own. */
export function withRun(
  given: InputPaths,
  has: { lef: boolean; sdc: boolean; corners: string[] } = { lef: false, sdc: false, corners: [] },
): { paths: InputPaths; found?: FoundRun } {
  const { run, pdkRoot, lef = [], modes = [] } = given;
  if (run === undefined) return { paths: given };
  const scripts = [given.sdc ?? [], ...modes.map(({ sdc = [] }) => sdc)].flat();
  const found = findRun({ run, pdkRoot, lef, sdc: scripts });
  if (!found) {
    const sought = 'final/def of LibreLane or OpenLane, or 6_final.def of OpenROAD-flow-scripts';
    throw new UserError(`${run} holds no finished run: there is no ${sought}.`);
  }
  const corners = chooseCorners(given, found.paths.corners);
  const isMet = {
    lef: has.lef || given.def !== undefined,
    lib: given.lib !== undefined || corners.every(({ name, lib }) => lib?.length || has.corners.includes(name)),
    sdc: has.sdc || scripts.length > 0,
  };
  const missing = found.missing.filter(({ kind }) => !isMet[kind]);
  if (missing.length > 0) {
    const asks = missing.map(({ kind, what }) => `  ${what} (${FLAGS[kind]} FILE)`);
    const isOfPdk = missing.some(({ kind }) => kind !== 'sdc');
    const hint = pdkRoot
      ? `They are not under ${pdkRoot}.`
      : 'Say where the PDK is with --pdk-root FOLDER, or give the files.';
    const head = `Found a run of ${found.flow} in ${found.folder}, with ${found.paths.def}, but not:`;
    throw new UserError([head, ...asks, ...(isOfPdk ? [hint] : [])].join('\n'));
  }
  const lacksLef = found.missing.some(({ kind }) => kind === 'lef');
  const paths = {
    ...given,
    lef: has.lef && lacksLef ? [] : [...found.paths.lef, ...lef],
    def: given.verilog ? undefined : (given.def ?? found.paths.def),
    sdc: scripts.length > 0 ? given.sdc : found.paths.sdc,
    sourced: [...(given.sourced ?? []), ...(found.paths.sourced ?? [])],
    corners,
    env: { ...found.paths.env, ...given.env },
    flow: found.paths.flow,
  };
  return {
    paths,
    found: { ...found, missing, paths: { ...paths, sdc: scripts.length > 0 ? scripts : found.paths.sdc } },
  };
}
