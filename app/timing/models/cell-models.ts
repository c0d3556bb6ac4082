import { floatColumn, grown, intColumn, NONE } from '../../common/columns.ts';
import { EARLY, FALL, LATE, RISE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import type { ArcKind, Library, TimingArc } from '../../design/library.ts';
import { activeArcs, inputEdges, isHeldOpen, type PinValues, roleOfArc, withConstantOutputs } from './active-arcs.ts';
import { GateTablePool, type TablePair } from './gate-tables.ts';
import { Arc, ArcRole, Limit, type ModelColumns, Value } from '../state.ts';

/** The conditional arcs of one check, for one pair of pins. */
export interface ModelCheck {
  name: 'setup' | 'hold' | 'recovery' | 'removal';
  /** LATE or EARLY. */
  side: number;
  dataPin: number;
  clockPin: number;
  clockEdge: number;
  /** Indexes into `ModelColumns.margins`, by the data's edge. */
  margins: [number[], number[]];
}

/** A master as the timer sees it under one pattern of constant pins and disabled arcs. */
export interface CellModel extends PinValues {
  firstArc: number;
  arcCount: number;
  /** Models of one shape have the same arcs in the same order, whatever their tables. */
  shape: number;
  checks: ModelCheck[];
  /** The pins that pass through a transparent latch. */
  latchDataPins: number[];
}

/** A pair of pin indexes whose arcs are not timed. Null is any pin. */
export interface ArcCut {
  from: number | null;
  to: number | null;
}

const CHECKS: Partial<Record<ArcKind, [name: ModelCheck['name'], side: number, clockEdge: number]>> = {
  setupRising: ['setup', LATE, RISE],
  setupFalling: ['setup', LATE, FALL],
  holdRising: ['hold', EARLY, RISE],
  holdFalling: ['hold', EARLY, FALL],
  recoveryRising: ['recovery', LATE, RISE],
  recoveryFalling: ['recovery', LATE, FALL],
  removalRising: ['removal', EARLY, RISE],
  removalFalling: ['removal', EARLY, FALL],
};

interface ArcGroup {
  from: number;
  to: number;
  inEdge: number;
  outEdge: number;
  role: number;
  pairs: TablePair[];
}

/** Compiles cell models when they are first needed, into columns that the timer's threads share. */
export class CellModels {
  readonly list: CellModel[] = [];
  readonly tables = new GateTablePool();
  readonly columns: ModelColumns = {
    firstRow: intColumn(0),
    capacitance: floatColumn(0),
    limits: floatColumn(0),
    firstArcInto: intColumn(0),
    firstArcOut: intColumn(0),
    arcsOut: intColumn(0),
    arcs: intColumn(0),
    tables: this.tables.data,
    margins: intColumn(0),
  };
  private readonly library: Library;
  private readonly otherCorners: CellModels[];
  private readonly plainModels: Int32Array;
  private readonly variants = new Map<string, number>();
  private readonly shapes = new Map<string, number>();
  private readonly envelopes = new Map<string, [late: number, early: number]>();
  private readonly recipes: [values: number[], cuts: ArcCut[]][] = [];
  private rowCount = 0;
  private arcCount = 0;
  private marginCount = 0;

  /** `otherCorners` compile whatever this does, so that a model, a row and an arc have one id in all of them. */
  constructor(library: Library, otherCorners: CellModels[] = []) {
    this.otherCorners = otherCorners;
    this.library = library;
    this.plainModels = new Int32Array(library.masters.length).fill(NONE);
  }

  /** The model with no constant input and no disabled arc. */
  plain(master: number): number {
    if (this.plainModels[master] === NONE) {
      const values = this.library.masters[master].pins.map(() => Value.unknown);
      this.plainModels[master] = this.compile(master, values, []);
    }
    return this.plainModels[master];
  }

  variant(master: number, values: number[], cuts: ArcCut[]): number {
    const key = `${master} ${values.join('')} ${cuts.map(({ from, to }) => `${from}>${to}`).join()}`;
    let model = this.variants.get(key);
    if (model === undefined) this.variants.set(key, (model = this.compile(master, values, cuts)));
    return model;
  }

  /** The model of an equivalent master under the same constants and cuts. */
  sibling(model: number, master: number): number {
    const [values, cuts] = this.recipes[model];
    const isPlain = cuts.length === 0 && values.every((value) => value === Value.unknown);
    return isPlain ? this.plain(master) : this.variant(master, values, cuts);
  }

  private compile(masterId: number, values: number[], cuts: ArcCut[]): number {
    for (const other of this.otherCorners) other.compile(masterId, values, cuts);
    const cell = withConstantOutputs({ master: this.library.masters[masterId], values });
    const arcs = activeArcs(cell).filter(
      (arc) => !cuts.some(({ from, to }) => (from ?? arc.from) === arc.from && (to ?? arc.to) === arc.to),
    );
    const groups = groupArcs(cell, arcs);
    const latchDataPins = [...new Set(groups.filter(({ role }) => role === ArcRole.latchData).map(({ from }) => from))];
    const outline = groups.map(({ from, to, inEdge, outEdge, role }) => [from, to, inEdge, outEdge, role]).join();
    const model = {
      ...cell,
      firstArc: this.arcCount,
      arcCount: groups.length,
      shape: remembered(this.shapes, outline, () => this.shapes.size),
      checks: groupChecks(arcs, (table) => this.addMargin(table)),
      latchDataPins,
    };
    this.writeColumns(model, groups);
    this.recipes.push([values, cuts]);
    return this.list.push(model) - 1;
  }

  private writeColumns({ master, firstArc }: CellModel, groups: ArcGroup[]): void {
    const { columns } = this;
    const firstRow = this.rowCount;
    this.rowCount += master.pins.length + 1;
    this.arcCount += groups.length;
    columns.firstRow = grown(columns.firstRow, this.list.length + 1);
    columns.capacitance = grown(columns.capacitance, this.rowCount * 4);
    columns.limits = grown(columns.limits, this.rowCount * Limit.size);
    columns.firstArcInto = grown(columns.firstArcInto, this.rowCount);
    columns.firstArcOut = grown(columns.firstArcOut, this.rowCount);
    columns.arcsOut = grown(columns.arcsOut, this.arcCount);
    columns.arcs = grown(columns.arcs, this.arcCount * Arc.size);

    columns.firstRow[this.list.length] = firstRow;
    master.pins.forEach((pin, index) => columns.capacitance.set(pin.capacitance, (firstRow + index) * 4));
    const slewScale = master.hasTiming ? this.library.slewSpan / master.slewSpan : 1;
    master.pins.forEach(({ maxSlew, maxCapacitance, maxFanout, fanoutLoad, safeSlew }, index) =>
      columns.limits.set(
        [maxSlew, maxCapacitance, maxFanout, fanoutLoad, slewScale, safeSlew],
        (firstRow + index) * Limit.size,
      ),
    );
    groups.forEach(({ from, to, inEdge, outEdge, role, pairs }, index) => {
      columns.arcs.set([from, to, inEdge, outEdge, role, ...this.envelopesOf(pairs)], (firstArc + index) * Arc.size);
    });
    const byInput = [...groups.keys()].sort((a, b) => groups[a].from - groups[b].from || a - b);
    byInput.forEach((group, index) => (columns.arcsOut[firstArc + index] = firstArc + group));
    for (let pin = 0, into = 0, out = 0; pin <= master.pins.length; pin++) {
      while (into < groups.length && groups[into].to < pin) into++;
      while (out < groups.length && groups[byInput[out]].from < pin) out++;
      columns.firstArcInto[firstRow + pin] = firstArc + into;
      columns.firstArcOut[firstRow + pin] = firstArc + out;
    }
    columns.tables = this.tables.data;
  }

  private addMargin(table: number): number {
    this.columns.margins = grown(this.columns.margins, this.marginCount + 1);
    this.columns.margins[this.marginCount] = table;
    return this.marginCount++;
  }

  private envelopesOf(pairs: TablePair[]): [late: number, early: number] {
    const key = pairs.join();
    let found = this.envelopes.get(key);
    if (!found) {
      const late = this.tables.addEnvelope(this.library.tables, pairs, Math.max);
      found = [late, pairs.length === 1 ? late : this.tables.addEnvelope(this.library.tables, pairs, Math.min)];
      this.envelopes.set(key, found);
    }
    return found;
  }
}

/** By output pin. A latch's data arcs lead, because its launching arcs build on them. */
function groupArcs(cell: PinValues, arcs: TimingArc[]): ArcGroup[] {
  const groups = new Map<string, ArcGroup>();
  for (const arc of arcs) {
    const usualRole = roleOfArc(cell.master, arc);
    const role = usualRole === ArcRole.latchData && isHeldOpen(cell) ? ArcRole.through : usualRole;
    if (role === NONE || arc.from === arc.to) continue;
    for (const outEdge of [RISE, FALL]) {
      if (arc.delay[outEdge] === NONE) continue;
      for (const inEdge of inputEdges(arc, outEdge)) {
        const key = [arc.from, arc.to, inEdge, outEdge, role].join();
        if (!groups.has(key)) groups.set(key, { from: arc.from, to: arc.to, inEdge, outEdge, role, pairs: [] });
        groups.get(key)?.pairs.push([arc.delay[outEdge], arc.slew[outEdge]]);
      }
    }
  }
  return [...groups.values()].sort((a, b) => a.to - b.to || b.role - a.role || a.from - b.from);
}

function groupChecks(arcs: TimingArc[], idOf: (table: number) => number): ModelCheck[] {
  const checks = new Map<string, ModelCheck>();
  for (const { kind, from, to, delay } of arcs) {
    const found = CHECKS[kind];
    if (!found) continue;
    const [name, side, clockEdge] = found;
    const key = [kind, from, to].join();
    const check = checks.get(key) ?? { name, side, dataPin: to, clockPin: from, clockEdge, margins: [[], []] };
    checks.set(key, check);
    for (const edge of [RISE, FALL]) if (delay[edge] !== NONE) check.margins[edge].push(idOf(delay[edge]));
  }
  return [...checks.values()];
}
