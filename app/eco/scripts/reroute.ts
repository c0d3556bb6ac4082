/** The companion of the `openroad` script: it refills, routes and extracts the changed design. */
import { NONE } from '../../common/columns.ts';
import { CellStatus, type Design } from '../../design/design.ts';
import { standsInRows } from '../../design/library.ts';
import { nameOf } from '../../design/names.ts';
import { cellCount, findCell, masterOf, netCount } from '../../design/queries.ts';
import { Wiring, wiringOf } from '../../design/routing.ts';
import { summarizeSupplies, type Supplies } from '../../design/supplies.ts';
import { type ChangeList, layoutWarnings, wiringChanges } from '../change-list.ts';
import { REROUTE_PROCEDURES } from './reroute-procedures.ts';
import { tclWord } from './tcl.ts';

const HELP = `# Source this in OpenROAD after the openroad script. It fills gaps, routes, extracts each corner, and prints the
# slackline update command for its files. It reads these variables, of which only the first must be set:
#   sl_rules       The OpenRCX rules file, or a list of corners and their files
#   sl_folder      Where to write (slackline-routed)
#   sl_layers      The signal layers, such as met1-met4 (as set in the session, or else those that the design uses)
#   sl_adjustment  The share of the tracks that global routing keeps free (0.15)
#   sl_iterations  The most rounds of detailed routing (64)
#   sl_extraction  More flags for extract_parasitics, such as -lef_res: use those of your flow
#   sl_program     The openroad that works on copies of the design (this one)
`;

/** A layer with less of the wire than this is used only to reach pins. */
const LEAST_SHARE = 0.01;

/** The lowest and highest layer on which the design's own router ran signal wires. */
function usedLayers({ routing, library }: Design): string {
  if (!routing) return '';
  const { first, fromX, fromY, toX, toY, layer } = routing.segments;
  const lengths = library.layers.map(() => 0);
  routing.wiring.forEach((wiring, net) => {
    if (wiring & Wiring.special) return;
    for (let at = first[net]; at < first[net + 1]; at++) {
      if (layer[at] !== NONE) lengths[layer[at]] += Math.abs(toX[at] - fromX[at]) + Math.abs(toY[at] - fromY[at]);
    }
  });
  const total = lengths.reduce((sum, length) => sum + length, 0);
  const low = lengths.findIndex((length) => length > total * LEAST_SHARE);
  const high = lengths.findLastIndex((length) => length > 0);
  return low < high ? `${library.layers[low].name}-${library.layers[high].name}` : '';
}

/**
 * The fillers and decaps that the flow scattered, as against those that it fixed in chosen places. None where rows
 * are on several supplies, since the script cannot tell which one a gap is on.
 */
function ownFillers(design: Design, supplies: Supplies, usual: Map<string, string>): string[] {
  const names = new Set<string>();
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] === NONE) continue;
    const master = masterOf(design, cell);
    if (standsInRows(master) && supplies.of(cell).some(([pin, net]) => usual.get(pin) !== net)) return [];
    const isFixed = design.cells.status[cell] === CellStatus.fixed;
    if (master.kind === 'filler' || (master.kind === 'decap' && !isFixed)) names.add(master.name);
  }
  return [...names].sort();
}

/** Each added, resized or removed cell with its master afterwards, by which the script knows that the ECO is in. */
function changedCells({ after, edits }: ChangeList): string[] {
  return edits.flatMap((edit) => {
    if (edit.kind !== 'addCell' && edit.kind !== 'removeCell' && edit.kind !== 'resize') return [];
    const cell = findCell(after, edit.cell);
    return [edit.cell, cell === NONE ? '' : masterOf(after, cell).name];
  });
}

export function writeRerouteScript(
  list: ChangeList,
  supplies: Supplies,
  project: string,
): { chunks: Uint8Array[]; warnings: string[] } {
  const { after } = list;
  const fixed = [...Array(netCount(after)).keys()].filter(
    (net) => wiringOf(after, net) & (Wiring.fixed | Wiring.analog),
  );
  const { usual } = summarizeSupplies(after, supplies);
  const facts = {
    project,
    corners: after.corners.map(({ name }) => name),
    layers: usedLayers(after),
    fillers: ownFillers(after, supplies, usual),
    supplies: [...usual].flat(),
    fixed: fixed.map((net) => nameOf(after.nets.names, net)),
    cells: changedCells(list),
  };
  const lines = Object.entries(facts).map(([name, value]) => {
    const word = typeof value === 'string' ? tclWord(value) : `[${['list', ...value.map(tclWord)].join(' ')}]`;
    return `dict set ::sl_design ${name} ${word}\n`;
  });
  const warnings = layoutWarnings(after, wiringChanges(list.edits)[1]);
  const script = `# Slackline routing for ${tclWord(after.name)}, after the ECO from revision ${list.from} to revision ${list.to}.
${HELP}${warnings.map((warning) => `# WARNING: ${warning}\n`).join('')}
${lines.join('')}
${REROUTE_PROCEDURES}
sl_reroute
`;
  return { chunks: [new TextEncoder().encode(script)], warnings };
}
