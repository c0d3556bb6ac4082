import { NONE } from '../../common/columns.ts';
import { DRIVES, LOADS } from '../../design/design.ts';
import { masterOf, masterPinOf, pinName, pinsOfNet, pinX, pinY } from '../../design/queries.ts';
import type { Call } from '../../formats/sdc/call.ts';
import type { SdcObject } from '../../formats/sdc/objects.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { pinCapacitance } from '../../timing/state.ts';
import { SCENARIO_FLAGS, Style, timerFor } from '../report.ts';
import type { Shell, ShellCommand } from '../shell.ts';

function netLines({ design, state }: ScenarioTimer, { id: net, text }: SdcObject, style: Style): string[] {
  const pins = pinsOfNet(design, net);
  const wire = state.nets.wireCapacitance[net];
  /** Over the edges and the sides, as one figure or as the least and the most. */
  const range = (some: number[], extra = 0): string => {
    const sums = [0, 1, 2, 3].map((lane) => some.reduce((sum, pin) => sum + pinCapacitance(state, pin, lane), extra));
    return [...new Set([Math.min(...sums), Math.max(...sums)].map((sum) => style.capacitance(sum)))].join('-');
  };
  const line = (pin: number): string => {
    const cell = design.pins.cell[pin];
    const drives = design.pins.role[pin] & DRIVES;
    const what =
      cell === NONE
        ? `${drives ? 'input' : 'output'} port`
        : `${masterPinOf(design, pin).direction} (${masterOf(design, cell).name})`;
    const { rows, dbuPerUm } = design.floorplan;
    const place = [pinX(design, pin), pinY(design, pin)].map((dbu) => (dbu / dbuPerUm).toFixed(2));
    const load = drives ? '' : ` ${range([pin])}`;
    return ` ${pinName(design, pin)} ${what}${load}${rows.length > 0 ? ` (${place.join(', ')})` : ''}`;
  };
  const [drivers, loads] = [DRIVES, LOADS].map((role) => pins.filter((pin) => design.pins.role[pin] & role));
  return [
    `Net ${text}`,
    ` Pin capacitance:   ${range(pins)}`,
    ` Wire capacitance:  ${style.capacitance(wire)}`,
    ` Total capacitance: ${range(pins, wire)}`,
    ` Number of drivers: ${drivers.length}`,
    ` Number of loads:   ${loads.length}`,
    ` Number of pins:    ${pins.length}`,
    ...['', 'Driver pins', ...drivers.map(line), '', 'Load pins', ...loads.map(line).sort(), ''],
  ];
}

function reportNet(call: Call, shell: Shell): void {
  const [scenario] = timerFor(call, shell).scenarios;
  if (shell.subject.timer.scenarios.length > 1) shell.print([`Corner: ${scenario.name}`]);
  for (const net of call.objects(0, 'net')) shell.print(netLines(scenario, net, new Style(call)));
}

export const REPORT_NET: ShellCommand = {
  usage: `report_net -connections -verbose -digits= ${SCENARIO_FLAGS} net`,
  summary: "Prints a net's capacitance and its pins.",
  run: reportNet,
};
