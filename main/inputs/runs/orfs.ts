/** Results of OpenROAD-flow-scripts: `results/PLATFORM/DESIGN/VARIANT`, with make files in `designs/` and `platforms/`. */
import { basename, dirname, join, resolve, sep } from 'node:path';
import { fileAt, filesIn, pathsIn, type Run, textAt, USUAL_CORNERS, wordsOf } from './layout.ts';
import { MakeVariables } from './make.ts';

export const finalDefIn = (folder: string): string | undefined => fileAt(join(folder, '6_final.def'));

/** Make splits values at spaces, so a folder's own stand as this while its files are read. */
const SPACE = '\u{e000}';

function configOf(folder: string, nickname: string): string | undefined {
  const named = (path: string): boolean =>
    /^\s*(?:export\s+)?DESIGN_NICKNAME\s*[?:]?=\s*(\S+)/m.exec(textAt(path))?.[1] === nickname;
  const others = pathsIn(folder).flatMap((design) => fileAt(join(design, 'config.mk')) ?? []);
  return fileAt(join(folder, nickname, 'config.mk')) ?? others.find(named);
}

export function readOrfsRun(folder: string, pdkRoot?: string): Run {
  const [platform, nickname] = [dirname(dirname(folder)), dirname(folder)].map((path) => basename(path));
  const flow = resolve(folder, '../../../..');
  const roots = pdkRoot === undefined ? [] : ['', platform, `platforms/${platform}`, `flow/platforms/${platform}`];
  const candidates = [...roots.map((below) => resolve(pdkRoot ?? '', below)), join(flow, 'platforms', platform)];
  const pdkFolder = candidates.find((one) => fileAt(join(one, 'config.mk'))) ?? join(flow, 'platforms', platform);
  const design = configOf(join(flow, 'designs', platform), nickname);

  const asWord = (path: string): string => path.replaceAll(sep, '/').replaceAll(' ', SPACE);
  const variables = new MakeVariables(flow, {
    FLOW_HOME: asWord(flow),
    DESIGN_HOME: asWord(join(flow, 'designs')),
    DESIGN_DIR: asWord(dirname(design ?? folder)),
    PLATFORM_DIR: asWord(pdkFolder),
    PLATFORM: platform,
    DESIGN_NICKNAME: nickname,
    FLOW_VARIANT: basename(folder),
  });
  for (const path of [design, fileAt(join(pdkFolder, 'config.mk'))]) if (path) variables.read(path);
  const valueOf = (name: string): string => variables.get(name).replaceAll(SPACE, ' ');
  const pathsOf = (...names: string[]): string[] => [
    ...new Set(
      names.flatMap((name) => wordsOf(variables.get(name))).map((path) => resolve(flow, path.replaceAll(SPACE, ' '))),
    ),
  ];

  const remarks: string[] = [];
  const spef = [fileAt(join(folder, '6_final.spef')) ?? []].flat();
  const listed = wordsOf(valueOf('CORNERS'));
  const offered = ['typ', 'slow', 'fast'].filter((name) => pathsOf(`${name.toUpperCase()}_LIB_FILES`).length > 0);
  const names = listed.length > 0 ? listed : offered.length > 1 ? offered : [];
  if (names === offered) remarks.push('The flow timed one corner. The others are those that its platform has.');
  const corners: Run['corners'] = names.map((name) => {
    return { name, lib: pathsOf(`${name.toUpperCase()}_LIB_FILES`, 'ADDITIONAL_LIBS'), spef };
  });
  if (corners.length === 0 && pathsOf('LIB_FILES').length > 0) {
    corners.push({ name: valueOf('CORNER') || 'default', lib: pathsOf('LIB_FILES', 'ADDITIONAL_LIBS'), spef });
  } else if (corners.length === 0) {
    remarks.push("The platform's config.mk was not found, so the corners are the PDK's usual ones.");
    corners.push(...Object.entries(USUAL_CORNERS).map(([name, pvt]) => ({ name, pvt, lib: [], spef })));
  }
  // Stages are numbered, and not every one leaves its constraints.
  const stages = filesIn(folder, '.sdc').filter((path) => /^\d/.test(basename(path)));
  return {
    flow: 'OpenROAD-flow-scripts',
    folder,
    def: finalDefIn(folder) as string,
    sdc: [...stages.reverse(), ...pathsOf('SDC_FILE')],
    lef: pathsOf('TECH_LEF', 'SC_LEF', 'ADDITIONAL_LEFS'),
    corners,
    exclusionFiles: [],
    settings: { dontUse: wordsOf(valueOf('DONT_USE_CELLS')), dontTouch: [] },
    env: Object.fromEntries(variables.names().map((name) => [name, valueOf(name)])),
    pdkFolder,
    remarks,
  };
}
