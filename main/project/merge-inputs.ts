/** What an update keeps of a revision's inputs: what is given replaces its like, and the rest stays. */
import { basename } from 'node:path';
import { UserError } from '../../app/common/errors.ts';
import { DEFAULT_NAME } from '../../app/design/design.ts';
import { type ImportSettings, type InputFile, type InputKind, isNetlist } from './records.ts';

/** Compressed, so that a file can be told from the project's copy of it. */
export interface Inputs {
  inputs: InputFile[];
  settings: Omit<ImportSettings, 'sources'>;
}

export interface Removals {
  removeCorners?: string[];
  removeModes?: string[];
  /** Those that are not given again. */
  removeSpef?: boolean;
  removeSaif?: boolean;
}

const isSame = (a: InputFile, b: InputFile): boolean => a.kind === b.kind && Buffer.compare(a.content, b.content) === 0;

const areSame = (a: InputFile[], b: InputFile[]): boolean =>
  a.length === b.length && a.every((file, index) => isSame(file, b[index]));

const ofKind = (inputs: InputFile[], kind: InputKind): InputFile[] => inputs.filter((input) => input.kind === kind);
const isCommon = ({ scope }: InputFile): boolean => scope === undefined;

/** The corners or modes after the update. The one that had no name gives way to any that take its files over. */
function mergeNames(noun: 'corner' | 'mode', old: Inputs, given: Inputs, removed: string[] = []): string[] | undefined {
  const [before, named = []] = [old, given].map(({ settings }) => settings[`${noun}s`]);
  const [stored, offered] = [old, given].map(({ inputs }) => ofKind(inputs, noun === 'corner' ? 'lib' : 'sdc'));
  const unknown = removed.find((name) => !(before ?? [DEFAULT_NAME]).includes(name));
  if (unknown !== undefined) {
    throw new UserError(`There is no ${noun} ${unknown}. The project has ${before?.join(', ') ?? DEFAULT_NAME}.`);
  }
  if (!before && named.length + removed.length === 0) return undefined;
  const isTakenOver = offered.length === 0 || offered.some((file) => isCommon(file) || isAmong(file, stored));
  const kept = before ?? (isTakenOver ? [] : [DEFAULT_NAME]);
  const names = [...new Set([...kept.filter((name) => !removed.includes(name)), ...named])];
  if (names.length === 0) throw new UserError(`A project needs at least one ${noun}.`);
  return names;
}

const isAmong = (file: InputFile, others: InputFile[]): boolean =>
  others.some((other) => isSame(file, other) || basename(file.name) === basename(other.name));

/** For the files of one kind, which are common or belong to one of `names`. */
function mergeScoped(old: InputFile[], given: InputFile[], names: string[] = []): InputFile[] {
  const served = new Set(given.map(({ scope }) => scope));
  const others = names.filter((name) => !served.has(name));
  const kept = old.filter(({ scope }) => (scope === undefined ? !served.has(undefined) : others.includes(scope)));
  if (given.length === 0) return kept;
  const { kind } = given[0];
  if (old.every(isCommon)) {
    // They were all that anyone had, so they stay only with those who are given nothing else.
    if (others.length > 0 || !old.some((file) => isAmong(file, given)) || kind === 'spef') {
      return [...others.flatMap((scope) => kept.map((file) => ({ ...file, scope }))), ...given];
    }
    // Unless they are being shared out, and these are what is left: a macro's library, say.
    return [...kept.filter((file) => !isAmong(file, given)), ...given];
  }
  if (!served.has(undefined) || old.some(isCommon) || kept.length === 0) return [...kept, ...given];
  // A common file, where so far each had only its own.
  if (kind === 'spef' || names.length === 1) return given;
  if (kind === 'lib') return [...given, ...kept];
  throw new UserError(
    `The project has the modes ${names.join(', ')}. Say which the SDC is for: --mode NAME --sdc FILE.`,
  );
}

/** A file that the project has already goes on describing the netlist that it first came with. */
const dated = (given: InputFile[], old: InputFile[]): InputFile[] =>
  given.map((file) => ({ ...file, since: old.find((known) => isSame(file, known))?.since }));

/** A SAIF goes by names, so it outlasts a new netlist. A common one replaces all, and a mode's replaces that mode's. */
export function mergeActivity(
  old: Inputs,
  given: Inputs,
  modes: string[] = [],
  removes = false,
): { files: InputFile[]; saifScope?: string } {
  const offered = dated(ofKind(given.inputs, 'saif'), old.inputs);
  const others = modes.filter((mode) => offered.every(({ scope }) => scope !== mode));
  const kept = (removes || offered.some(isCommon) ? [] : ofKind(old.inputs, 'saif')).flatMap((file) => {
    if (isCommon(file)) return offered.length === 0 ? file : others.map((scope) => ({ ...file, scope }));
    return others.includes(file.scope as string) ? file : [];
  });
  const files = [...kept, ...offered];
  if (given.settings.saifScope && files.length === 0) throw new UserError('There is no SAIF file for this scope.');
  return { files, saifScope: given.settings.saifScope ?? (kept.length > 0 ? old.settings.saifScope : undefined) };
}

export function mergeInputs(old: Inputs, given: Inputs, removals: Removals): Inputs & { warnings: string[] } {
  const [oldNetlist, netlist] = [old, given].map(({ inputs }) => inputs.filter(isNetlist));
  const keepsTop = oldNetlist.length > 0 && netlist.every(({ kind }) => kind === 'verilog');
  const top = given.settings.top ?? (keepsTop ? old.settings.top : undefined);
  const isNewNetlist = (netlist.length > 0 && !areSame(netlist, oldNetlist)) || top !== old.settings.top;
  const corners = mergeNames('corner', old, given, removals.removeCorners);
  const modes = mergeNames('mode', old, given, removals.removeModes);
  // A new SPEF that comes with the project's own DEF describes that DEF, and not what was made of it.
  const hasNewSpef = ofKind(given.inputs, 'spef').some((file) => !old.inputs.some((known) => isSame(file, known)));
  const startsAfresh = isNewNetlist || (netlist.length > 0 && hasNewSpef);
  const isStale = ({ kind, since }: InputFile): boolean =>
    kind === 'spef' && (isNewNetlist || (startsAfresh && since !== oldNetlist[0].since));
  const sound = old.inputs.filter((file) => !isStale(file));
  const offered = dated(given.inputs, sound);
  const usable = sound.filter(({ kind }) => kind !== 'spef' || !removals.removeSpef);
  const merged = (kind: InputKind, names?: string[]): InputFile[] =>
    mergeScoped(ofKind(usable, kind), ofKind(offered, kind), names);
  const replacement = (netlist.length > 0 ? netlist : oldNetlist).map((file) => ({ ...file, since: undefined }));
  const { files: saif, saifScope } = mergeActivity(old, given, modes, removals.removeSaif);
  const inputs = [
    ...merged('lef'),
    ...merged('lib', corners),
    ...(startsAfresh ? replacement : oldNetlist),
    ...merged('spef', corners),
    ...merged('sdc', modes),
    ...saif,
  ];
  const idle = modes?.find((mode) => !ofKind(inputs, 'sdc').some(({ scope = mode }) => scope === mode));
  if (idle) throw new UserError(`The mode ${idle} has no SDC file.`);

  const warnings: string[] = [];
  const [oldSpef, spef] = [ofKind(old.inputs, 'spef'), ofKind(inputs, 'spef')];
  if (isNewNetlist && oldSpef.length > 0 && spef.length === 0 && !removals.removeSpef) {
    warnings.push('The SPEF was of the earlier design, and is not used. Wires are estimates until you give a new one.');
  }
  const stale = isNewNetlist ? spef.filter((file) => oldSpef.some((known) => isSame(file, known))) : [];
  for (const name of new Set(stale.map((file) => file.name))) {
    warnings.push(`${name} is the very SPEF of the earlier design. Check that it was extracted from this one.`);
  }
  const { wire = old.settings.wire, wireModel = old.settings.wireModel } = given.settings;
  // A cell stays excluded, since the PDK that lists it need no longer be at hand.
  const dontUse = [...new Set([old, given].flatMap(({ settings }) => settings.flow?.dontUse ?? []))];
  const flow = given.settings.flow ? { ...given.settings.flow, dontUse } : old.settings.flow;
  const env = given.settings.env ? { ...old.settings.env, ...given.settings.env } : old.settings.env;
  return { inputs, settings: { top, wire, wireModel, corners, modes, env, flow, saifScope }, warnings };
}
