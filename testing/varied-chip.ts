// One of Monte Carlo's chips as a design of its own, for the timer: each varied cell gets a master with its own tables
// and loads, and each wire a width.
import { floatColumn, NONE } from '../app/common/columns.ts';
import { fillFactors } from '../app/clock/model/draws.ts';
import { firstLoadItem, firstStrengthItem, itemCount } from '../app/clock/model/model.ts';
import { fillNormals } from '../app/clock/variation/normals.ts';
import type { WholeClockPlan } from '../app/clock/yield/plan.ts';
import { cloneDesign, type Design, inCorner } from '../app/design/design.ts';
import { applyEdits } from '../app/design/edits.ts';
import type { Master } from '../app/design/library.ts';
import { drawingEdits, drawingOfNet } from '../app/wires/drawing.ts';

/** `scenario` counts the plan's, each of which is a corner. */
export function variedChip(nominal: Design, plan: WholeClockPlan, scenario: number, trial: number): Design {
  const { model, draws } = plan.scenarios[scenario];
  const [normals, factor] = [new Float64Array(plan.mixing.normalCount), new Float64Array(itemCount(model))];
  fillNormals(normals, plan.seed, trial);
  fillFactors(factor, draws, plan.mixing, normals);

  const design = cloneDesign(inCorner(nominal, scenario));
  const [masters, tables] = [[...design.library.masters], [...design.library.tables]];
  const known = masters.length;
  design.library = { ...design.library, masters };
  const ownMaster = (cell: number): Master => {
    if (design.cells.master[cell] < known) {
      design.cells.master[cell] = masters.push(structuredClone(masters[design.cells.master[cell]])) - 1;
    }
    return masters[design.cells.master[cell]];
  };
  const hastened = (table: number, strength: number): number => {
    if (table === NONE) return NONE;
    const [rows, columns, start] = [tables[table], tables[table + 1], tables.length];
    const isTime = (at: number) => (at >= 2 && at < 2 + rows) || at >= 2 + rows + columns;
    tables.push(
      ...tables
        .slice(table, table + 2 + rows + columns + rows * columns)
        .map((value, at) => (isTime(at) ? value / strength : value)),
    );
    return start;
  };
  for (const { net, shape, drivers, firstWire, firstTap, firstDriver } of model.stages) {
    const drawing = drawingOfNet(design, net);
    drawing.wires.forEach((wire, index) => (wire.width *= factor[firstWire + index]));
    applyEdits(design, drawingEdits(design, [net], drawing));
    shape.pins.forEach((pin, index) => {
      const cell = design.pins.cell[pin];
      if (cell === NONE) return;
      const { capacitance } = ownMaster(cell).pins[pin - design.cells.firstPin[cell]];
      capacitance.forEach((fF, lane) => (capacitance[lane] = fF * factor[firstLoadItem(model) + firstTap + index]));
    });
    drivers.forEach(({ cell }, index) => {
      const strength = factor[firstStrengthItem(model) + firstDriver + index];
      for (const arc of cell === NONE ? [] : ownMaster(cell).arcs) {
        if (design.cells.firstPin[cell] + arc.to !== shape.pins[index]) continue;
        for (const pair of [arc.delay, arc.slew])
          pair.forEach((table, edge) => (pair[edge] = hastened(table, strength)));
      }
    });
  }
  const library = { ...design.library, masters, tables: floatColumn(tables.length) };
  library.tables.set(tables);
  return { ...design, library, corner: 0, corners: [{ name: 'chip', library, wire: design.wire, extraction: null }] };
}
