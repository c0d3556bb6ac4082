import { designWithoutCells } from '../../app/clock/sinks/no-design.ts';
import { NONE } from '../../app/common/columns.ts';
import type { Notice } from '../../app/common/errors.ts';
import { cloneDesign, DEFAULT_NAME, type Design } from '../../app/design/design.ts';
import { applyEdits, type Edit } from '../../app/design/edits.ts';
import { importDesign } from '../../app/formats/import.ts';
import { readSdc, type SourceResolver } from '../../app/formats/sdc/read.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import type { Constraints, Mode } from '../../app/timing/constraints/constraints.ts';
import { decodeInput } from '../inputs/decode.ts';
import { inflated } from './compression.ts';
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

/** Finds the file that an SDC file named `from` asks for with `source`. */
export type SourceFinder = (asked: string, from: string) => InputFile | undefined;

export const storedSources =
  (inputs: InputFile[], { sources }: ImportSettings): SourceFinder =>
  (asked, from) => {
    const name = sources.find((source) => source.asked === asked && source.from === from)?.name;
    return inputs.find((input) => input.kind === 'sourced' && input.name === name);
  };

const decode = ({ name, content }: InputFile): SourceFile => decodeInput(name, content);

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

const scriptsOf = (inputs: InputFile[], mode: string): InputFile[] =>
  scoped(inputs, 'flow').concat(seenBy(inputs, 'sdc', mode));

export interface ModeScripts {
  modes: { name: string; files: SourceFile[] }[];
  resolveSource: SourceResolver;
}

/** What `readSdc` needs in order to make each mode's constraints again. */
export function modeScripts(inputs: InputFile[], settings: ImportSettings): ModeScripts {
  return {
    modes: (settings.modes ?? [DEFAULT_NAME]).map((name) => ({ name, files: scriptsOf(inputs, name).map(decode) })),
    resolveSource: resolverOf(storedSources(inputs, settings)),
  };
}

/** Each mode or corner reads the common files, and so repeats what the others said of them. */
const withoutRepeats = (notices: Notice[]): Notice[] => [
  ...new Map(notices.map((notice) => [JSON.stringify(notice), notice])).values(),
];

/**
 * Runs the readers. An import, an update and every later reading of the project's copies all come through here.
 * SDC and SPEF are read against the netlist that they came with, so that later edits cannot change what they mean.
 */
export function readInputsNow(
  inputs: InputFile[],
  { top, wire, corners: cornerNames, modes: modeNames = [DEFAULT_NAME] }: ImportSettings,
  findSource: SourceFinder,
  history: Step[] = [],
): Imported & { notices: Notice[] } {
  const decoded = new Map<Uint8Array, Uint8Array>();
  const open = ({ name, content }: InputFile): SourceFile => {
    if (!decoded.has(content)) decoded.set(content, decodeInput(name, content).bytes);
    return { name, bytes: decoded.get(content) as Uint8Array };
  };
  const filesOf = (kind: InputKind, scope?: string): SourceFile[] => scoped(inputs, kind, scope).map(open);
  const netlistSteps = history.filter(({ edits }) => edits.some(({ kind }) => !kind.startsWith('clock')));
  /** The last step before the newest of the files. */
  const stepOf = (files: InputFile[]): number =>
    netlistSteps.findLast(({ revision }) => files.some(({ since = Infinity }) => since >= revision))?.revision ?? NONE;

  const [lef, lib, [def], verilog, spef] = (['lef', 'lib', 'def', 'verilog', 'spef'] as const).map((k) => filesOf(k));
  const corners = cornerNames?.map((name) => ({ name, lib: filesOf('lib', name), spef: filesOf('spef', name) }));
  const { design, notices } =
    inputs.length > 0
      ? importDesign({ lef, lib, def, verilog, spef, corners, top, wire })
      : { design: designWithoutCells(top ?? ''), notices: [] };

  const start = history.some(({ edits }) => edits.length > 0) ? cloneDesign(design) : design;
  const modes = new Array<Mode>(modeNames.length);
  for (const { revision, edits } of [{ revision: NONE, edits: [] }, ...history]) {
    applyEdits(start, edits);
    modeNames.forEach((name, index) => {
      const scripts = scriptsOf(inputs, name);
      if (stepOf(scripts) !== revision) return;
      const sdc = readSdc(start, scripts.map(open), resolverOf(findSource));
      modes[index] = { name, constraints: sdc.constraints };
      if (inputs.length > 0) for (const notice of sdc.notices) notices.push(notice);
    });
  }
  return { design, start, modes, constraints: modes[0].constraints, notices: withoutRepeats(notices) };
}

/** The same, after the files have been unpacked side by side. */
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
