/** What sizing may change in a whole clock, and those changes made in its model. */
import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import { haveSamePins } from '../../design/changer.ts';
import { masterOf } from '../../design/queries.ts';
import { ruleOfNet } from '../../design/rerouting.ts';
import { repeaterOf } from '../../design/signals.ts';
import { replacementsFor } from '../../optimize/rules/masters.ts';
import { Ban, isBanned, isFrozen, type Permissions } from '../../optimize/rules/permissions.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { Arc } from '../../timing/state.ts';
import { drawingOfNet } from '../../wires/drawing.ts';
import type { ClockModel, Sides } from '../model/model.ts';
import { chosenWires } from '../model/view.ts';

/** Wires that have one width: a link, a line of a mesh, or all of a net that the router draws. */
export interface WidthKnob {
  stage: number;
  /** Counted within the stage. */
  wires: number[];
  /** What one more default width adds to their capacitance. */
  fFPerWidth: number;
  first: number;
  width: number;
}

export interface BufferSize {
  master: number;
  areaUm2: number;
  maxLoad: number;
  /** The input's four lanes. */
  load: Float32Array;
  /** By the output's edge. */
  tables: Sides[];
}

export interface SizeKnob {
  stage: number;
  /** Counted within the stage. */
  driver: number;
  cell: number;
  inputTap: number;
  sizes: BufferSize[];
  size: BufferSize;
}

export function widthKnobsOf({ design }: ScenarioTimer, model: ClockModel, permissions: Permissions): WidthKnob[] {
  return model.stages.flatMap(({ net, activeEdges, areaCapacitance }, stage) => {
    // The extraction of a net with a rule of its own is already that of a wider wire.
    if (activeEdges.length === 0 || isFrozen(permissions, net) || ruleOfNet(design, net)?.nonDefault) return [];
    const drawn = chosenWires(design, net);
    const { points } = drawingOfNet(design, net);
    const keyOf = (wire: number): string => {
      if (drawn[wire]?.kind !== 'mesh') return drawn[wire]?.kind ? `link ${wire}` : `routed ${drawn[wire]?.width}`;
      const [a, b] = [points[drawn[wire].from], points[drawn[wire].to]];
      return `${a.y === b.y ? `row ${a.y}` : `column ${b.x}`} ${drawn[wire].width}`;
    };
    return Array.from(Map.groupBy(areaCapacitance.keys(), keyOf).values(), (wires): WidthKnob => {
      const width = drawn[wires[0]]?.width ?? 1;
      return {
        stage,
        wires,
        fFPerWidth: wires.reduce((sum, wire) => sum + areaCapacitance[wire], 0) / width,
        first: width,
        width,
      };
    });
  });
}

/** Compiles the other sizes, so the model's tables are taken afresh. */
export function sizeKnobsOf(
  { design, state, graph }: ScenarioTimer,
  model: ClockModel,
  permissions: Permissions,
): SizeKnob[] {
  const known = new Map<string, BufferSize[]>();
  const sizesOf = (cell: number): BufferSize[] =>
    replacementsFor(permissions, design.library, design.cells.master[cell], true)
      .filter((master) => haveSamePins(masterOf(design, cell), design.library.masters[master]))
      .map((master) => {
        const { input, output } = repeaterOf(design, cell) as { input: number; output: number };
        const sibling = graph.models.sibling(state.cells.model[cell], master);
        const { firstRow, firstArcInto, arcs, capacitance } = state.models;
        const row = firstRow[sibling];
        const tables: Sides[] = [];
        for (
          let at = firstArcInto[row + output] * Arc.size;
          at < firstArcInto[row + output + 1] * Arc.size;
          at += Arc.size
        ) {
          tables[arcs[at + Arc.outEdge]] = [arcs[at + Arc.lateTable], arcs[at + Arc.earlyTable]];
        }
        const { areaUm2, pins } = design.library.masters[master];
        const load = capacitance.slice((row + input) * 4, (row + input + 1) * 4);
        return { master, areaUm2, maxLoad: pins[output].maxCapacitance, load, tables };
      })
      .filter(({ tables }) => tables[0] && tables[1]);
  const knobs = model.stages.flatMap(({ drivers, activeEdges }, stage) =>
    drivers.flatMap(({ cell, arcs }, driver): SizeKnob[] => {
      const inputTap = arcs[0][0]?.input ?? NONE;
      if (
        activeEdges.length === 0 ||
        inputTap === NONE ||
        !repeaterOf(design, cell) ||
        isBanned(permissions, cell, Ban.resize)
      )
        return [];
      const sizes = remembered(known, `${state.cells.model[cell]}`, () => sizesOf(cell));
      const size = sizes.find(({ master }) => master === design.cells.master[cell]);
      return size && sizes.length > 1 ? [{ stage, driver, cell, inputTap, sizes, size }] : [];
    }),
  );
  model.tables = state.models.tables;
  return knobs;
}

export function setSize(model: ClockModel, knob: SizeKnob, size: BufferSize): void {
  knob.size = size;
  model.taps.load.set(size.load, knob.inputTap * 4);
  model.stages[knob.stage].drivers[knob.driver].arcs.forEach(([arc], edge) => (arc.table = size.tables[edge]));
}
