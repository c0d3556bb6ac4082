/** Runs an ECO script in `tclsh` against a stand-in for a vendor's tool. */
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { NONE } from '../../app/common/columns.ts';
import type { Design } from '../../app/design/design.ts';
import { cellRecord } from '../../app/design/edits.ts';
import { isFill } from '../../app/design/library.ts';
import { nameOf, withoutEscapes } from '../../app/design/names.ts';
import { cellCount, masterOf, netCount, portCount } from '../../app/design/queries.ts';
import { equivalentsOf, repeaterPinsOf } from '../../app/design/equivalents.ts';
import { scratchFolder } from '../environment.ts';

export type Tool = 'openroad' | 'innovus' | 'primetime';

/** Every net, cell, place and connection, a line each. PrimeTime has read Verilog: no escapes, no fillers. */
export function recordsOf(design: Design, tool: Tool = 'openroad'): string[] {
  const { nets, cells, ports, pins } = design;
  const records: unknown[][] = [];
  for (let net = 0; net < netCount(design); net++)
    if (!nets.isRemoved[net]) records.push(['net', nameOf(nets.names, net)]);
  for (let port = 0; port < portCount(design); port++) {
    if (pins.net[port] !== NONE)
      records.push(['pin', '', nameOf(ports.names, port), nameOf(nets.names, pins.net[port])]);
  }
  for (let id = 0; id < cellCount(design); id++) {
    if (cells.master[id] === NONE || (tool === 'primetime' && isFill(masterOf(design, id)))) continue;
    const { cell, master, at, connections } = cellRecord(design, id);
    records.push(['cell', cell, master], ...connections.map((connection) => ['pin', cell, ...connection]));
    if (at) records.push(['place', cell, at.x, at.y, at.orientation]);
  }
  const lines = records.map((record) => record.join('\t'));
  return (tool === 'primetime' ? lines.map(withoutEscapes) : lines).sort();
}

function libraryRecords({ library, floorplan, ports }: Design): string[] {
  const masters = library.masters.flatMap((master, id) => {
    const [names, repeater] = [master.pins.map(({ name }) => name), repeaterPinsOf(master)];
    const buffer =
      repeater?.inverts === false ? [['buffer', master.name, names[repeater.input], names[repeater.output]]] : [];
    return [
      ['supplies', master.name, ...master.supplyPins],
      ['library', master.name, equivalentsOf(library, id)[0], ...names],
      ...buffer,
    ];
  });
  const portNames = Array.from({ length: ports.names.count }, (_, port) => ['port', nameOf(ports.names, port)]);
  return [['units', floorplan.dbuPerUm], ...masters, ...portNames].map((record) => record.join('\t'));
}

/** `extra` has records beyond the netlist: wires, rules, modules, dont_touch cells. `then` is Tcl to run afterwards. */
export function replay(
  tool: Tool,
  design: Design,
  script: Uint8Array[],
  { deaf = '', prefix = '', extra = [] as string[], then = '' } = {},
) {
  const folder = scratchFolder();
  const main = `source {${import.meta.dirname}/netlist.tcl}
source {${import.meta.dirname}/${tool}.tcl}
db_load before.txt
set deaf {${deaf}}; set prefix {${prefix}}
source_past_errors eco.tcl
${then}
db_save after.txt
puts [join $calls]`;
  writeFileSync(
    join(folder, 'before.txt'),
    [...libraryRecords(design), ...recordsOf(design, tool), ...extra].join('\n'),
  );
  writeFileSync(join(folder, 'eco.tcl'), Buffer.concat(script));
  writeFileSync(join(folder, 'main.tcl'), main);
  const log = execFileSync('tclsh', ['main.tcl'], { cwd: folder, encoding: 'utf8' }).split(/\r?\n/).slice(0, -1);
  const calls = [...log.pop()!.matchAll(/(\S+) (\d+)/g)].map(([, name, count]) => [name, Number(count)]);
  const records = readFileSync(join(folder, 'after.txt'), 'utf8').trimEnd().split(/\r?\n/).sort();
  return { log, calls: Object.fromEntries(calls) as Record<string, number>, records };
}
