/** Liberty's power groups and supply voltages. */
import { NONE } from '../../common/columns.ts';
import { TablePool } from '../../design/tables.ts';
import type { CellPower, EnergyGroup, LeakageGroup, PowerLibrary } from '../../power/library.ts';
import { readAs } from '../file-kind.ts';
import type { SourceFile } from '../source.ts';
import { type Context, readLogic } from './context.ts';
import { pinSpelling } from './expression.ts';
import { createHeader, readHeaderStatement, readTemplate } from './header.ts';
import { Statements } from './statements.ts';
import { readTable } from './table.ts';

interface Draft extends CellPower {
  /** By pin, its supply pin; and by that, the name of its voltage. */
  supplyOf: Map<string, string>;
  voltageOf: Map<string, string>;
}

function readEnergy(context: Context, pins: string[], into: EnergyGroup[]): void {
  const { input } = context;
  let [causes, supply, rise, fall] = ['', '', NONE, NONE];
  let when: EnergyGroup['when'] = null;
  for (input.enter(); input.next();) {
    const { name } = input;
    if (name === 'related_pin' || name === 'related_bus_pins') causes = input.value();
    else if (name === 'related_pg_pin') supply = input.value();
    else if (name === 'when') when = readLogic(context);
    else if (name === 'rise_power') rise = readTable(context);
    else if (name === 'fall_power') fall = readTable(context);
    else if (name === 'power') rise = fall = readTable(context);
  }
  for (const related of causes.split(/\s+/).map(pinSpelling))
    for (const pin of pins) into.push({ pin, related, supply, when, rise, fall });
}

function readLeakage(context: Context): LeakageGroup {
  const { input } = context;
  const group: LeakageGroup = { supply: '', when: null, nW: 0 };
  for (input.enter(); input.next();) {
    if (input.name === 'related_pg_pin') group.supply = input.value();
    else if (input.name === 'when') group.when = readLogic(context);
    else if (input.name === 'value') group.nW = input.number();
  }
  return group;
}

function readSupply({ input }: Context, cell: Draft): void {
  const pin = input.value();
  for (input.enter(); input.next();) {
    if (input.name === 'voltage_name') cell.voltageOf.set(pin, input.value());
    else if (input.name === 'pg_type' && input.value() !== 'primary_power') cell.otherSupplies.push(pin);
  }
}

/** The inside of a cell, a bus or a pin. `pins` are those that the current group itself names. */
function readGroup(context: Context, pins: string[], cell: Draft): void {
  const { input } = context;
  for (input.enter(); input.next();) {
    const { name } = input;
    if (name === 'internal_power') readEnergy(context, pins, cell.energies);
    else if (name === 'leakage_power') cell.leakages.push(readLeakage(context));
    else if (name === 'cell_leakage_power') cell.leakageNw = input.number();
    else if (name === 'pg_pin') readSupply(context, cell);
    else if (name === 'related_power_pin') for (const pin of pins) cell.supplyOf.set(pin, input.value());
    else if (name === 'pin' || name === 'bus' || name === 'bundle')
      readGroup(context, input.arguments().map(pinSpelling), cell);
  }
}

function readLibrary(input: Statements, into: PowerLibrary): void {
  const header = createHeader(input.value());
  const context: Context = {
    input,
    header,
    pool: new TablePool(),
    expressions: new Map(),
    items: 0,
    caveats: new Set(),
  };
  const pool: CellPower['pool'] = { tables: new Float32Array(0), fJ: 0 };
  const voltages = new Map<string, number>();
  const drafts: [name: string, cell: Draft][] = [];
  for (input.enter(); input.next();) {
    if (input.name === 'cell') {
      const names = { volts: new Map(), supplyOf: new Map(), voltageOf: new Map() };
      const cell: Draft = { energies: [], leakages: [], leakageNw: null, otherSupplies: [], pool, ...names };
      drafts.push([input.value(), cell]);
      readGroup(context, [], cell);
    } else if (input.name === 'voltage_map') voltages.set(input.arguments()[0], Number(input.arguments()[1]));
    else if (input.name === 'power_lut_template') header.templates.set(input.value(), readTemplate(input));
    else if (input.name !== 'lu_table_template' || !header.templates.has(input.value()))
      readHeaderStatement(input, header);
  }
  // An energy is in units of capacitance times voltage squared, and `readTable` has taken it for a time.
  Object.assign(pool, { tables: context.pool.finish(), fJ: (header.fF * header.volts ** 2) / header.ps });
  for (const [name, { supplyOf, voltageOf, ...cell }] of drafts) {
    for (const group of cell.leakages) group.nW *= header.nW;
    if (cell.leakageNw !== null) cell.leakageNw *= header.nW;
    for (const [pin, supply] of supplyOf) {
      const volts = voltages.get(voltageOf.get(supply) ?? supply);
      if (volts) cell.volts.set(pin, volts * header.volts);
    }
    if (!into.has(name)) into.set(name, cell);
  }
}

export function readPowerLibrary(file: SourceFile): PowerLibrary {
  return readAs('Liberty', file, () => {
    const input = new Statements(file);
    const library: PowerLibrary = new Map();
    while (input.next()) readLibrary(input, library);
    return library;
  });
}
