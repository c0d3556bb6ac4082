/** Runs of LibreLane and OpenLane 2, which leave `final/` and `resolved.json`, and of OpenLane 1, with `results/final/`. */
import { basename, dirname, join } from 'node:path';
import { InputError } from '../../../app/common/errors.ts';
import { isRecord } from '../../../app/eco/shape.ts';
import { TclError } from '../../../app/formats/tcl/errors.ts';
import { quoteElement, scanList } from '../../../app/formats/tcl/list-text.ts';
import { fileAt, filesIn, isFolder, pathsIn, plainName, type Run, textAt, USUAL_CORNERS, wordsOf } from './layout.ts';

type Config = Record<string, unknown>;

const RC_CORNERS = ['nom', 'min', 'max'];

/** The views may have been saved under another name, but then their metrics are with them. */
export const isFinalViews = (folder: string): boolean =>
  (basename(folder) === 'final' || fileAt(join(folder, 'metrics.json')) !== undefined) &&
  filesIn(join(folder, 'def'), '.def').length > 0;

/** A list of JSON or of Tcl. */
const listOf = (value: unknown): string[] =>
  typeof value === 'string'
    ? wordsOf(value)
    : Array.isArray(value)
      ? value.filter((one) => typeof one === 'string')
      : [];

/** One path, which may hold spaces, or a list of them. */
const pathsOf = (value: unknown): string[] => (typeof value === 'string' && value ? [value] : listOf(value));

const escaped = (text: string): string => text.replace(/[^\w*]/g, '\\$&');

/** From a table whose keys are patterns for corners' names. */
function forCorner(table: unknown, corner: string): string[] {
  const entries = isRecord(table) ? Object.entries(table as Config) : [];
  return pathsOf(entries.find(([key]) => new RegExp(`^${escaped(key).replace(/\*+/g, '.*')}$`).test(corner))?.[1]);
}

function readResolved(path: string): Config {
  try {
    const config: unknown = JSON.parse(textAt(path));
    if (isRecord(config)) return config as Config;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw error;
  }
  throw new InputError(path, 0, "this is not a JSON object, so the run's settings cannot be read");
}

/** OpenLane 1 writes its settings out as `set ::env(NAME) VALUE`, a line each. */
function readSettingLines(path: string): Config {
  const config: Record<string, string> = Object.create(null);
  for (const [, name, rest] of textAt(path).matchAll(/^\s*set ::env\((\w+)\)[ \t]+(.*?);?[ \t]*$/gm)) {
    try {
      const words: string[] = [];
      scanList(rest, (word) => words.push(word));
      config[name] = words.join(' ').replace(/\$::env\((\w+)\)/g, (whole, other) => config[other] ?? whole);
    } catch (error) {
      // A value of several lines, which is none that is needed here.
      if (!(error instanceof TclError)) throw error;
    }
  }
  return config;
}

/** What the flow's timer has in `::env`, with the older names that it keeps for users' SDC files. */
function environmentOf(config: Config): Record<string, string> {
  const asTcl = (value: unknown): string =>
    Array.isArray(value)
      ? value.map((one) => quoteElement(asTcl(one), false)).join(' ')
      : String(typeof value === 'boolean' ? Number(value) : value);
  const share = (percent: unknown): number | undefined => (typeof percent === 'number' ? percent / 100 : undefined);
  const older = {
    IO_PCT: share(config.IO_DELAY_CONSTRAINT),
    SYNTH_TIMING_DERATE: share(config.TIME_DERATING_CONSTRAINT),
    SYNTH_MAX_FANOUT: config.MAX_FANOUT_CONSTRAINT,
    SYNTH_MAX_TRAN: config.MAX_TRANSITION_CONSTRAINT,
    SYNTH_CLOCK_UNCERTAINTY: config.CLOCK_UNCERTAINTY_CONSTRAINT,
    SYNTH_CLOCK_TRANSITION: config.CLOCK_TRANSITION_CONSTRAINT,
    SYNTH_CAP_LOAD: config.OUTPUT_CAP_LOAD,
    SYNTH_DRIVING_CELL_PIN: pathsOf(config.SYNTH_DRIVING_CELL)[0]?.split('/')[1],
  };
  const given = Object.entries({ ...older, ...config }).filter(
    ([, value]) => (value ?? null) !== null && !isRecord(value),
  );
  return Object.fromEntries(given.map(([name, value]) => [name, asTcl(value)]));
}

/** By `nom`, `min` and `max`. A lone SPEF is under an empty name. */
function spefsOf(final: string): Map<string, string> {
  const folder = join(final, 'spef');
  const files = [folder, ...pathsIn(folder).filter(isFolder)].flatMap((one) => filesIn(one, '.spef'));
  const named = RC_CORNERS.flatMap((rc): [string, string][] => {
    const file = files.find(
      (path) => plainName(path).endsWith(`.${rc}.spef`) || basename(dirname(path)).split('_')[0] === rc,
    );
    return file ? [[rc, file]] : [];
  });
  return new Map(named.length > 0 ? named : files.slice(0, 1).map((file) => ['', file]));
}

function cornersOf(final: string, config: Config, remarks: string[]): Run['corners'] {
  const spefs = spefsOf(final);
  const spefFor = (rc: string): string[] => [spefs.get(rc) ?? spefs.get('nom') ?? spefs.get('') ?? []].flat();
  const macros = isRecord(config.MACROS) ? (Object.values(config.MACROS as Config) as (Config | null)[]) : [];
  const extra = listOf(config.EXTRA_LIBS);
  // Each corner has a folder for the block's own timing model.
  const folders = ['lib', 'sdf'].flatMap((view) => pathsIn(join(final, view)).filter(isFolder));
  const signedOff = folders.map((folder) => basename(folder)).filter((name) => /^(nom|min|max)_./.test(name));
  const names = new Set(config.STA_CORNERS ? listOf(config.STA_CORNERS) : signedOff);
  if (names.size > 0) {
    return Array.from(names, (name) => {
      const [rc, ...pvt] = name.split('_');
      const cells = forCorner(config.CELL_LIBS ?? config.LIB, name);
      const others = [config.PAD_LIBS, ...macros.map((macro) => macro?.lib)].flatMap((table) => forCorner(table, name));
      const ending = new RegExp(`_${escaped(pvt.join('_')).replaceAll('*', '')}$`);
      return {
        name,
        pvt: cells.length > 0 ? undefined : ending,
        lib: [...cells, ...others, ...extra],
        spef: spefFor(rc),
      };
    });
  }
  const libraries = {
    tt: config.LIB_TYPICAL ?? config.LIB_SYNTH_COMPLETE,
    ss: config.LIB_SLOWEST,
    ff: config.LIB_FASTEST,
  };
  if (!libraries.ss) remarks.push("The run does not list its corners, so they are the PDK's usual ones.");
  return (spefs.size > 1 ? [...spefs.keys()] : ['']).flatMap((rc) =>
    (['tt', 'ss', 'ff'] as const).map((process) => ({
      name: rc ? `${rc}_${process}` : process,
      pvt: libraries[process] ? undefined : USUAL_CORNERS[process],
      lib: [...listOf(libraries[process]), ...extra],
      spef: spefs.size > 1 ? spefFor(rc) : [...spefs.values()],
    })),
  );
}

export function readOpenLaneRun(final: string): Run {
  const isFirstVersion = basename(dirname(final)) === 'results';
  const folder = basename(final) !== 'final' ? final : dirname(isFirstVersion ? dirname(final) : final);
  const [resolved, lines] = ['resolved.json', 'config.tcl'].map((name) => fileAt(join(folder, name)));
  const config = resolved ? readResolved(resolved) : lines ? readSettingLines(lines) : {};
  const macros = isRecord(config.MACROS) ? (Object.values(config.MACROS as Config) as (Config | null)[]) : [];
  const remarks: string[] = [];
  const exclusions = [config.PNR_EXCLUDED_CELL_FILE, config.DRC_EXCLUDE_CELL_LIST_OPT, config.DRC_EXCLUDE_CELL_LIST];
  const [dontTouchRegexp] = pathsOf(config.RSZ_DONT_TOUCH_RX).filter((pattern) => !/^\\?\$\^$|^\^\\?\$$/.test(pattern));
  return {
    flow: isFirstVersion ? 'OpenLane 1' : 'LibreLane or OpenLane 2',
    folder,
    def: filesIn(join(final, 'def'), '.def')[0],
    sdc: [
      ...pathsOf(config.SIGNOFF_SDC_FILE),
      ...filesIn(join(final, 'sdc'), '.sdc'),
      ...pathsOf(config.BASE_SDC_FILE),
    ],
    lef: [
      ...(config.TECH_LEFS ? forCorner(config.TECH_LEFS, 'nom_') : pathsOf(config.TECH_LEF)),
      ...[config.CELL_LEFS, config.CELLS_LEF, config.EXTRA_LEFS].flatMap(listOf),
      ...macros.flatMap((macro) => pathsOf(macro?.lef)),
    ],
    corners: cornersOf(final, config, remarks),
    exclusionFiles: exclusions.some(Boolean) ? listOf(exclusions.find(Boolean)) : null,
    settings: {
      dontUse: [config.EXTRA_EXCLUDED_CELLS, config.DONT_USE_CELLS].flatMap(listOf),
      dontTouch: [config.RSZ_DONT_TOUCH_LIST, config.RSZ_DONT_TOUCH].flatMap(listOf),
      dontTouchRegexp,
    },
    env: environmentOf(config),
    remarks,
  };
}
