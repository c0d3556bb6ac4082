import { designWithoutCells } from '../../app/clock/sinks/no-design.ts';
import { NONE } from '../../app/common/columns.ts';
import { type Notice, UserError } from '../../app/common/errors.ts';
import { remembered } from '../../app/common/maps.ts';
import { takeBaseline } from '../../app/design/baseline.ts';
import type { ClockEdit } from '../../app/design/clock/clock-edit.ts';
import {
  type Baseline,
  cloneDesign,
  type Corner,
  DEFAULT_NAME,
  type Design,
  inCorner,
} from '../../app/design/design.ts';
import { applyEdits, type Edit } from '../../app/design/edits.ts';
import { importDesign } from '../../app/formats/import.ts';
import { readPowerLibrary } from '../../app/formats/liberty/power.ts';
import { NoticeLog } from '../../app/formats/notices.ts';
import { readSaif } from '../../app/formats/saif/read.ts';
import { readSdc, type SourceResolver } from '../../app/formats/sdc/read.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import { readParasitics } from '../../app/formats/spef/parasitics.ts';
import type { PowerLibrary } from '../../app/power/library.ts';
import type { Constraints, Mode } from '../../app/timing/constraints/constraints.ts';
import { decodeInput } from '../inputs/decode.ts';
import { inflated } from './compression.ts';
import { withFlowScripts } from './flow-scripts.ts';
import type { ImportSettings, InputFile, InputKind } from './records.ts';

export interface Imported {
  /** As the DEF or Verilog has it. */
  design: Design;
  /** As at the revision that brought the inputs: `design` with the edits that had been made by then. */
  start: Design;
  modes: Mode[];
  /** Those of the first mode. */
  constraints: Constraints;
}

/** A revision between the netlist's own and the one that brought the inputs. */
export interface Step {
  revision: number;
  edits: readonly Edit[];
}

export const isClockEdit = (edit: Edit): edit is ClockEdit => edit.kind.startsWith('clock');

/** Finds the file that an SDC file named `from` asks for with `source`. */
export type SourceFinder = (asked: string, from: string) => InputFile | undefined;

export const storedSources =
  (inputs: InputFile[], { sources }: ImportSettings): SourceFinder =>
  (asked, from) => {
    const name = sources.find((source) => source.asked === asked && source.from === from)?.name;
    return inputs.find((input) => input.kind === 'sourced' && input.name === name);
  };

const decode = ({ name, content }: InputFile): SourceFile => decodeInput(name, content);

export const readPower = (library: InputFile): PowerLibrary => readPowerLibrary(decode(library));

const resolverOf =
  (findSource: SourceFinder): SourceResolver =>
  (asked, from) => {
    const found = findSource(asked, from);
    return found ? decode(found) : null;
  };

const scoped = (inputs: InputFile[], kind: InputKind, scope?: string): InputFile[] =>
  inputs.filter((input) => input.kind === kind && input.scope === scope);

/** The common files, and then those of the corner or mode. */
const seenBy = (inputs: InputFile[], kind: InputKind, scope: string): InputFile[] =>
  scoped(inputs, kind).concat(scoped(inputs, kind, scope));

export interface ModeScripts {
  modes: { name: string; files: SourceFile[] }[];
  resolveSource: SourceResolver;
}

/** What `readSdc` needs in order to make each mode's constraints again. */
export function modeScripts(inputs: InputFile[], settings: ImportSettings): ModeScripts {
  return {
    modes: (settings.modes ?? [DEFAULT_NAME]).map((name) => ({
      name,
      files: withFlowScripts(seenBy(inputs, 'sdc', name).map(decode), settings),
    })),
    resolveSource: resolverOf(storedSources(inputs, settings)),
  };
}

/** Each mode or corner reads the common files, and so repeats what the others said of them. */
const withoutRepeats = (notices: Notice[]): Notice[] => [
  ...new Map(notices.map((notice) => [JSON.stringify(notice), notice])).values(),
];

/** Other libraries may lack a cell that an edit has used. */
function follow(design: Design, revision: number, edits: readonly Edit[]): void {
  try {
    applyEdits(design, edits);
  } catch (error) {
    if (!(error instanceof UserError)) throw error;
    throw new UserError(`The edits of revision ${revision} cannot be made with these inputs. ${error.message}`);
  }
}

function setParasitics(design: Design, corner: number, parasitics: Pick<Corner, 'wire' | 'extraction'>): void {
  design.corners = design.corners.with(corner, { ...design.corners[corner], ...parasitics });
  if (corner === design.corner) Object.assign(design, parasitics);
}

/**
 * Runs the readers. An import, an update and every later reading of the project's copies all come through here.
 * SDC, SPEF and SAIF are read against the netlist that they came with, so that later edits cannot change what they mean.
 */
export function readInputsNow(
  inputs: InputFile[],
  settings: ImportSettings,
  findSource: SourceFinder,
  history: Step[] = [],
): Imported & { notices: Notice[] } {
  const { top, wire, wireModel, corners: cornerNames, modes: modeNames = [DEFAULT_NAME] } = settings;
  const decoded = new Map<Uint8Array, SourceFile>();
  const open = (input: InputFile): SourceFile => {
    const file = remembered(decoded, input.content, () => decode(input));
    return file.name === input.name ? file : { ...file, name: input.name };
  };
  const filesOf = (kind: InputKind, scope?: string): SourceFile[] => scoped(inputs, kind, scope).map(open);
  const netlistSteps = history.filter(({ edits }) => !edits.every(isClockEdit));
  /** The last step before the newest of the files. */
  const stepOf = (files: InputFile[]): number =>
    netlistSteps.findLast(({ revision }) => files.some(({ since = Infinity }) => since >= revision))?.revision ?? NONE;

  const [lef, lib, [def], verilog] = (['lef', 'lib', 'def', 'verilog'] as const).map((kind) => filesOf(kind));
  const spefs = (cornerNames ?? [DEFAULT_NAME]).map((name) => ({ name, files: seenBy(inputs, 'spef', name) }));
  const corners = spefs.map(({ name, files }) => {
    const isSpefDue = stepOf(files) !== NONE;
    return { name, lib: filesOf('lib', name), spef: isSpefDue ? [] : files.map(open), isSpefDue };
  });
  const { design, notices } =
    inputs.length > 0
      ? importDesign({ lef, lib, def, verilog, corners, top, wire, wireModel })
      : { design: designWithoutCells(top ?? ''), notices: [] };

  const start = history.some(({ edits }) => edits.length > 0) ? cloneDesign(design) : design;
  const log = new NoticeLog();
  const modes = new Array<Mode>(modeNames.length);
  for (const { revision, edits } of [{ revision: NONE, edits: [] }, ...history]) {
    follow(start, revision, edits);
    let baseline: Baseline | undefined;
    spefs.forEach(({ files }, corner) => {
      if (revision === NONE || stepOf(files) !== revision) return;
      baseline ??= takeBaseline(start);
      setParasitics(start, corner, readParasitics(inCorner(start, corner), files.map(open), wire ?? {}, log, baseline));
    });
    modeNames.forEach((name, index) => {
      const saif = seenBy(inputs, 'saif', name);
      if (saif.length > 0 && stepOf(saif) === revision) {
        const measured = readSaif(start, saif.map(open), settings.saifScope, log);
        start.measuredActivity = new Map(start.measuredActivity).set(name, measured);
      }
      const scripts = seenBy(inputs, 'sdc', name);
      if (stepOf(scripts) !== revision) return;
      const sdc = readSdc(start, withFlowScripts(scripts.map(open), settings), resolverOf(findSource));
      modes[index] = { name, constraints: sdc.constraints };
      if (inputs.length > 0) for (const notice of sdc.notices) notices.push(notice);
    });
  }
  return {
    design,
    start,
    modes,
    constraints: modes[0].constraints,
    notices: withoutRepeats([...notices, ...log.list()]),
  };
}

/** The same for other SDC files, with the design as it was read before. Every mode is read against `start`. */
export function readScriptsOnto(
  { design, start, notices }: Pick<Imported, 'design' | 'start'> & { notices: Notice[] },
  ...[inputs, settings, findSource]: Parameters<typeof readInputsNow>
): ReturnType<typeof readInputsNow> {
  const scripts = modeScripts(inputs, settings).modes;
  const read = scripts.map(({ name, files }) => ({ name, ...readSdc(start, files, resolverOf(findSource)) }));
  const names = new Set([...scripts.flatMap(({ files }) => files), ...settings.sources].map(({ name }) => name));
  const all = [...notices.filter(({ file }) => !names.has(file)), ...read.flatMap((own) => own.notices)];
  const modes = read.map(({ name, constraints }) => ({ name, constraints }));
  return { design, start, modes, constraints: modes[0].constraints, notices: withoutRepeats(all) };
}

/** `readInputsNow`, after the files have been unpacked side by side. */
export async function readInputs(
  ...[inputs, ...rest]: Parameters<typeof readInputsNow>
): Promise<ReturnType<typeof readInputsNow>> {
  const packed = inputs.filter(({ kind }) => kind !== 'sourced');
  const distinct = new Map(packed.map((input) => [input.content, input]));
  const plain = new Map(
    await Promise.all(
      [...distinct].map(async ([content, input]) => [content, (await inflated(input)).content] as const),
    ),
  );
  return readInputsNow(
    inputs.map((input) => ({ ...input, content: plain.get(input.content) ?? input.content })),
    ...rest,
  );
}
