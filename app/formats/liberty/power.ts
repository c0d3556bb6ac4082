/** Liberty's `internal_power` groups. Only a power report needs them, so they are read apart from the timing. */
import type { Logic } from '../../design/logic.ts';
import { TablePool } from '../../design/tables.ts';
import { readAs } from '../file-kind.ts';
import type { SourceFile } from '../source.ts';
import { type Context, readLogic } from './context.ts';
import { pinSpelling } from './expression.ts';
import { createHeader, readHeaderStatement, readTemplate } from './header.ts';
import { Statements } from './statements.ts';
import { readTable } from './table.ts';

export interface EnergyGroup {
  /** The pin, or the bus, whose transitions take the energy. */
  pin: string;
  /** The input that causes them, or empty. */
  related: string;
  supply: string;
  when: Logic | null;
  /** By the pin's edge: a table over the related pin's slew, or the pin's own, and the load. */
  tables: [rise: number | null, fall: number | null];
}

export interface CellEnergies {
  groups: EnergyGroup[];
  /** The tables, and what their values must be multiplied by to give fJ. */
  pool: { tables: Float32Array; fJ: number };
}

function readGroup(context: Context): Omit<EnergyGroup, 'pin'>[] {
  const { input } = context;
  const group: Omit<EnergyGroup, 'pin'> = { related: '', supply: '', when: null, tables: [null, null] };
  for (input.enter(); input.next();) {
    if (input.name === 'related_pin') group.related = input.value();
    else if (input.name === 'related_pg_pin') group.supply = input.value();
    else if (input.name === 'when') group.when = readLogic(context);
    else if (input.name === 'rise_power') group.tables[0] = readTable(context);
    else if (input.name === 'fall_power') group.tables[1] = readTable(context);
    else if (input.name === 'power') group.tables.fill(readTable(context));
  }
  return group.related
    .trim()
    .split(/\s+/)
    .map((related) => ({ ...group, related: pinSpelling(related) }));
}

/** The groups of the pins inside a cell or a bus. `pins` are those that the current group itself names. */
function readPins(context: Context, pins: string[], into: EnergyGroup[]): EnergyGroup[] {
  const { input } = context;
  for (input.enter(); input.next();) {
    if (input.name === 'pin' || input.name === 'bus' || input.name === 'bundle')
      readPins(context, input.arguments().map(pinSpelling), into);
    else if (input.name === 'internal_power')
      for (const group of readGroup(context)) for (const pin of pins) into.push({ ...group, pin });
  }
  return into;
}

export function readEnergies(file: SourceFile): Map<string, CellEnergies> {
  return readAs('Liberty', file, () => {
    const input = new Statements(file);
    const cells = new Map<string, CellEnergies>();
    while (input.next()) {
      const header = createHeader(input.value());
      const context = {
        input,
        header,
        pool: new TablePool(),
        expressions: new Map(),
        items: 0,
        caveats: new Set<string>(),
      };
      const pool: CellEnergies['pool'] = { tables: new Float32Array(0), fJ: 0 };
      for (input.enter(); input.next();) {
        if (input.name === 'cell') cells.set(input.value(), { groups: readPins(context, [], []), pool });
        else if (input.name === 'power_lut_template') header.templates.set(input.value(), readTemplate(input));
        else if (input.name !== 'lu_table_template' || !header.templates.has(input.value()))
          readHeaderStatement(input, header);
      }
      // An energy is in units of capacitance times voltage squared, and `readTable` has taken it for a time.
      Object.assign(pool, { tables: context.pool.finish(), fJ: (header.fF * header.volts ** 2) / header.ps });
    }
    return cells;
  });
}
