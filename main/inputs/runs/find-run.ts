/** From a flow's run folder to the inputs of an import, with an account of what is there and what is not. */
import { statSync } from 'node:fs';
import { basename, dirname, relative, resolve } from 'node:path';
import { UserError } from '../../../app/common/errors.ts';
import type { CornerPaths, InputPaths } from '../gather.ts';
import { environmentFor } from './environment.ts';
import { fileAt, foldersUnder, isFolder, plainName, type Run, textAt, USUAL_CORNERS, wordsOf } from './layout.ts';
import { isFinalViews, readOpenLaneRun } from './openlane.ts';
import { finalDefIn, readOrfsRun } from './orfs.ts';
import {
  isTechnology,
  libraryFor,
  lookIntoDef,
  macrosOf,
  Pdk,
  relocated,
  technologyFor,
  usualPdkRoots,
} from './pdk.ts';

export interface RunRequest {
  run: string;
  pdkRoot?: string;
  /** What the user has given already. */
  lef?: string[];
  sdc?: string[];
}

export interface FoundRun {
  flow: string;
  folder: string;
  design: string;
  paths: InputPaths & Required<Pick<InputPaths, 'lef' | 'sdc' | 'corners'>>;
  /** What an import cannot do without. */
  missing: { kind: 'lef' | 'lib' | 'sdc'; what: string }[];
  remarks: string[];
}

const DEEPEST_RUN = 7;
/** The design's own files are looked for this far above the run. */
const FOLDERS_ABOVE = 4;
const LISTED = 3;

const some = (names: string[]): string =>
  names.slice(0, LISTED).join(', ') + (names.length > LISTED ? ` and ${names.length - LISTED} more` : '');

const isResult = (folder: string): boolean => isFinalViews(folder) || finalDefIn(folder) !== undefined;

/** The run at or below a folder. Of one design's runs, the latest. */
function chooseRun(folder: string, pdkRoot?: string): Run | null {
  const isLeaf = (one: string): boolean =>
    isResult(one) || (one !== folder && /^(node_modules|platforms|tools|libs\.\w+|\d+-.*)$/.test(basename(one)));
  const results = foldersUnder(folder, DEEPEST_RUN, isLeaf).filter(isResult);
  const read = (result: string): Run => (isFinalViews(result) ? readOpenLaneRun(result) : readOrfsRun(result, pdkRoot));
  // A run's own `final` comes before the copies that were saved of it.
  const finals = results.filter((result) => basename(result) === 'final');
  const runs = (finals.length > 0 ? results.filter((one) => finals.includes(one) || finalDefIn(one)) : results).map(
    read,
  );
  if (runs.length < 2) return runs[0] ?? null;
  if (new Set(runs.map((run) => dirname(run.folder))).size > 1) {
    const names = runs.map((run) => relative(folder, run.folder) || '.');
    throw new UserError(`${folder} holds several runs. Choose one of them: ${some(names)}.`);
  }
  const [latest] = runs.sort((a, b) => statSync(b.def).mtimeMs - statSync(a.def).mtimeMs);
  latest.remarks.unshift(`Of ${runs.length} runs, ${basename(latest.folder)} is the latest.`);
  return latest;
}

/** Null if there is no finished run in the folder. */
export function findRun(request: RunRequest): FoundRun | null {
  const { pdkRoot } = request;
  for (const folder of [request.run, pdkRoot ?? []].flat()) {
    if (!isFolder(folder)) throw new UserError(`${folder}: there is no such folder`);
  }
  const run = chooseRun(resolve(request.run), pdkRoot);
  if (!run) return null;
  const { remarks } = run;
  const missing: FoundRun['missing'] = [];
  const pdk = new Pdk(
    pdkRoot ? [resolve(pdkRoot)] : [...[run.pdkFolder ?? []].flat().filter(isFolder), ...usualPdkRoots()],
  );
  const above = Array.from({ length: FOLDERS_ABOVE + 1 }, (_, up) => resolve(run.folder, '../'.repeat(up)));
  const ofDesign = (path: string): string | undefined => fileAt(resolve(run.folder, path)) ?? relocated(path, above);
  // A PDK that the user names wins over the one that the run used.
  const locate = (path: string): string | undefined =>
    pdkRoot ? (pdk.find(path) ?? ofDesign(path)) : (ofDesign(path) ?? pdk.find(path));
  const lost = new Set<string>();
  const locateAll = (paths: string[]): string[] => [
    ...new Set(paths.flatMap((path) => locate(path) ?? (lost.add(plainName(path)), []))),
  ];

  const listed = locateAll(run.lef);
  const { design, masters } = lookIntoDef(run.def);
  const defined = new Set([...listed, ...(request.lef ?? [])].flatMap(macrosOf));
  const { lefs, unknown } = pdk.lefsFor(masters.filter((master) => !defined.has(master)));
  const cellLefs = [...listed, ...lefs].filter((lef) => !isTechnology(lef));
  const share = (lef: string): number => macrosOf(lef).filter((macro) => masters.includes(macro)).length;
  const [cellLef] = cellLefs
    .map((lef) => ({ lef, share: share(lef) }))
    .sort((a, b) => b.share - a.share)
    .map(({ lef }) => lef);
  const technology = [...listed, ...lefs].some(isTechnology) || !cellLef ? [] : [technologyFor(cellLef) ?? []].flat();
  if (unknown.length > 0) missing.push({ kind: 'lef', what: `the LEF of the cells ${some(unknown)}` });

  let corners = run.corners.map(({ name, pvt, lib, spef }): Required<CornerPaths> => {
    const cells = pvt && cellLef && libraryFor(cellLef, pvt);
    const hasCells = pvt ? cells : lib.length > 0 && locate(lib[0]);
    const found = [...(cells ? [cells] : []), ...locateAll(lib)];
    return { name, lib: hasCells ? found : [], spef };
  });
  const bare = corners.filter(({ lib }) => lib.length === 0).map(({ name }) => name);
  // Where the corners are only a guess, a PDK need not have all of them.
  const areGuessed = run.corners.every(({ pvt }) => pvt && Object.values(USUAL_CORNERS).includes(pvt));
  if (areGuessed && bare.length < corners.length) corners = corners.filter(({ lib }) => lib.length > 0);
  else if (bare.length > 0) missing.push({ kind: 'lib', what: `the Liberty files of the corners ${some(bare)}` });
  if (corners.every(({ spef }) => spef.length === 0)) remarks.push('The run has no SPEF, so wires are estimates.');

  const sdc = run.sdc.flatMap((path) => ofDesign(path) ?? []).slice(0, 1);
  if (sdc.length === 0) missing.push({ kind: 'sdc', what: 'the constraints' });
  else if (!ofDesign(run.sdc[0])) lost.add(plainName(run.sdc[0]));
  const exclusions = run.exclusionFiles ? locateAll(run.exclusionFiles) : cellLef ? pdk.exclusionsFor(cellLef) : [];
  if (!run.exclusionFiles && exclusions.length === 0) remarks.push('No list of excluded cells was found.');
  const excluded = exclusions.flatMap((path) => wordsOf(textAt(path).replace(/#.*/g, '')));
  if (lost.size > 0) remarks.push(`The run also names files that were not found: ${some([...lost])}.`);

  const paths = {
    lef: [...technology, ...listed, ...lefs],
    def: run.def,
    sdc,
    corners,
    ...environmentFor(request.sdc?.length ? request.sdc : sdc, run.env, ofDesign),
    flow: { ...run.settings, dontUse: [...new Set([...excluded, ...run.settings.dontUse])] },
  };
  return { flow: run.flow, folder: run.folder, design, paths, missing, remarks };
}
