import { type Notice, UserError } from '../common/errors.ts';
import { remembered } from '../common/maps.ts';
import { takeBaseline } from '../design/baseline.ts';
import { type Baseline, createDesign, DEFAULT_NAME, type Design, type WireModel } from '../design/design.ts';
import { FAULTS, findMisplaced, NOT_LEGAL } from '../design/legalize/misplaced.ts';
import { plainName } from '../design/names.ts';
import { readDef, readDefUnits } from './def/read.ts';
import { readLef } from './lef/read.ts';
import { readLiberty } from './liberty/read.ts';
import { hasIdleClash, isUndriven } from './link/drivers.ts';
import { type LibertyFile, linkLibrary, reportLibraryGaps } from './link/library.ts';
import { requireMatchingLibraries } from './link/match.ts';
import { chooseWireModel, routedWireModel, type WireModelName, type GivenWire, GUESSED } from './link/wire-model.ts';
import { NoticeLog } from './notices.ts';
import type { SourceFile } from './source.ts';
import { readSpef } from './spef/read.ts';
import { readVerilog } from './verilog/read.ts';

/** What a corner has beside the files that are common to all. Its own Liberty files come first, and its SPEF files last. */
export interface CornerFiles {
  name: string;
  lib: SourceFile[];
  spef?: SourceFile[];
  /** Its SPEF describes the design after some edits, and will be read then. */
  isSpefDue?: boolean;
}

/** The netlist comes from `def` or from `verilog`. */
export interface DesignFiles {
  lef: SourceFile[];
  lib: SourceFile[];
  def?: SourceFile;
  verilog?: SourceFile[];
  /** The Verilog module to flatten. By default it is the one that no other instantiates. */
  top?: string;
  spef?: SourceFile[];
  corners?: CornerFiles[];
  /** A value that is left out is fitted to the SPEF, or comes from the technology LEF. */
  wire?: GivenWire;
  /** By default `plain`. */
  wireModel?: WireModelName;
}

const DEFAULT_DBU_PER_UM = 1000;

/** Builds a design from its files, or throws a `UserError`. The same files always give the same ids. */
export function importDesign(files: DesignFiles): { design: Design; notices: Notice[] } {
  checkChoice(files);
  const { def, verilog = [] } = files;
  const corners: CornerFiles[] = files.corners?.length ? files.corners : [{ name: DEFAULT_NAME, lib: [] }];
  const log = new NoticeLog();
  const defUnits = def && readDefUnits(def);
  const lefs = files.lef.map(readLef);
  const read = new Map<SourceFile, LibertyFile>();
  const liberties = corners.map(({ name, lib }) => ({
    name,
    files: [...lib, ...files.lib].map((file) => remembered(read, file, () => ({ file, liberty: readLiberty(file) }))),
  }));
  const dbuPerUm = defUnits ?? lefs.find((lef) => lef.dbuPerUm > 0)?.dbuPerUm ?? DEFAULT_DBU_PER_UM;
  if (def && !defUnits)
    log.warn({ file: def }, `There is no UNITS statement, so a micron is taken as ${dbuPerUm} units`);

  const linked = linkLibrary(lefs, liberties, dbuPerUm, log);
  const plain = chooseWireModel(linked.library.layers, files.wire ?? {});
  const floorplan = { dbuPerUm, die: { left: 0, bottom: 0, right: 0, top: 0 }, rows: [], blockages: [] };
  const design = createDesign('design', linked.library, floorplan, plain.wire);
  if (def) readDef(def, design, linked, log);
  else readVerilog(verilog, files.top, design, linked, log);
  requireMatchingLibraries(design, liberties);
  const spefs = corners.map(({ spef = [] }) => [...(files.spef ?? []), ...spef]);
  const isEstimated = spefs.some(({ length }) => length === 0);
  const { wire, isGuessed } =
    (isEstimated && routedWireModel(design, files.wire ?? {}, files.wireModel ?? 'plain')) || plain;
  design.wire = wire;
  // A flow that extracts once gives every corner the same file.
  const parasitics: ({ spef: SourceFile[] } & Pick<Design, 'wire' | 'extraction'>)[] = [];
  let baseline: Baseline | undefined;
  design.corners = corners.map(({ name }, corner) => {
    const own = corner === 0 ? design : { ...design, library: linked.libraries[corner], wire, extraction: null };
    const twin = parasitics.find(({ spef }) => areSameFiles(spef, spefs[corner]));
    if (twin) return { name, library: own.library, wire: twin.wire, extraction: twin.extraction };
    if (spefs[corner].length > 0) {
      baseline ??= design.routing?.baseline ?? takeBaseline(design);
      readSpef(spefs[corner], own, log, files.wire, baseline);
      parasitics.push({ spef: spefs[corner], wire: own.wire, extraction: own.extraction });
    } else if (corners[corner].isSpefDue) return { name, library: own.library, wire, extraction: null };
    else if (spefs.flat().length > 0 || corners.some(({ isSpefDue }) => isSpefDue))
      log.warn(null, 'These corners have no SPEF, so their wires are estimates', name);
    else if (!def) log.warn(null, 'There is no placement and no SPEF, so wires have no delay or capacitance');
    return { name, library: own.library, wire: own.wire, extraction: own.extraction };
  });
  const guessed =
    def && isGuessed && design.corners.find((own, at) => own.wire.source.includes(GUESSED) && !corners[at].isSpefDue);
  if (guessed) warnOfGuessedWires(guessed.wire, log);
  reportLibraryGaps(design, linked, log);
  if (def) reportMisplaced(design, def, log);
  for (let net = 0; net < design.nets.names.count; net++) {
    if (isUndriven(design, net))
      log.warn(null, 'Nets without a driver are not timed', plainName(design.nets.names, net));
    if (hasIdleClash(design, net))
      log.warn(null, 'Nets with several drivers and no load', plainName(design.nets.names, net));
  }
  return { design, notices: log.list() };
}

const areSameFiles = (some: SourceFile[], others: SourceFile[]): boolean =>
  some.length === others.length &&
  some.every(({ bytes }, index) => {
    const other = others[index].bytes;
    return bytes === other || (bytes.length === other.length && bytes.every((byte, at) => byte === other[at]));
  });

function checkChoice({ lef, lib, def, verilog = [], corners = [] }: DesignFiles): void {
  if (lib.length === 0 && corners.length === 0) throw new UserError('A design needs at least one Liberty file.');
  corners.forEach(({ name, lib: own }, index) => {
    if (lib.length + own.length === 0)
      throw new UserError(`${corners.length > 1 ? `The corner ${name}` : 'A design'} needs at least one Liberty file.`);
    if (corners.findIndex((other) => other.name === name) < index)
      throw new UserError(`Two corners are called ${name}.`);
  });
  if (def && verilog.length > 0) throw new UserError('Give the netlist as DEF or as Verilog, not as both.');
  if (!def && verilog.length === 0) throw new UserError('A design needs a DEF or a Verilog file.');
  if (def && lef.length === 0) throw new UserError('A DEF needs the LEF files of its cells.');
}

function reportMisplaced(design: Design, def: SourceFile, log: NoticeLog): void {
  for (const [cell, fault] of findMisplaced(design)) {
    if (fault === 'unplaced') continue;
    const message = `${NOT_LEGAL}, and \`slackline legalize\` can mend it. These cells ${FAULTS[fault]}`;
    log.warn({ file: def }, message, plainName(design.cells.names, cell));
  }
}

function warnOfGuessedWires(wire: WireModel, log: NoticeLog): void {
  const values = `${Number(wire.ohmPerUm.toPrecision(4))} Ω/µm and ${Number(wire.fFPerUm.toPrecision(4))} fF/µm`;
  log.warn(
    null,
    `The LEF lacks the wires' resistance or capacitance. Until you give them, wire delays are a guess from ${values}`,
  );
}
