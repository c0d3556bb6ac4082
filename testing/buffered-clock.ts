// Small designs with a buffered clock, built without the product's synthesis.
import { NONE } from '../app/common/columns.ts';
import type { Design } from '../app/design/design.ts';
import { applyEdits, type Edit } from '../app/design/edits.ts';
import { findMaster } from '../app/design/library.ts';
import { nameOf } from '../app/design/names.ts';
import { findNet, loadsOf, masterPinOf, netCount, pinRef, pinsOfNet, pinX, pinY } from '../app/design/queries.ts';
import { generateDesign } from '../app/examples/generate.ts';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import { sourceFromText } from '../app/formats/source.ts';
import { combined, drawingEdits, drawingOfNet, type DrawnWire } from '../app/wires/drawing.ts';
import { threeCorners } from './corners.ts';
import { loadDesign, type LoadedDesign } from './load-design.ts';

export const PROPAGATED = 'set_propagated_clock [all_clocks]';
export const DERATED = `${PROPAGATED}; set_timing_derate -early 0.95; set_timing_derate -late 1.05`;

function clusters(design: Design, pins: number[], most: number): number[][] {
  if (pins.length <= most) return [pins];
  const extent = (of: typeof pinX) =>
    Math.max(...pins.map((pin) => of(design, pin))) - Math.min(...pins.map((pin) => of(design, pin)));
  const along = extent(pinX) > extent(pinY) ? pinX : pinY;
  const sorted = pins.toSorted((a, b) => along(design, a) - along(design, b));
  return [sorted.slice(0, pins.length >> 1), sorted.slice(pins.length >> 1)].flatMap((half) =>
    clusters(design, half, most),
  );
}

/** Gives every net with clock pins a buffer for each cluster of loads, level by level. The buffers may overlap cells. */
export function bufferClock(design: Design, master: string, fanouts: number[]): Edit[] {
  const pins = design.library.masters[findMaster(design.library, master)].pins;
  const [input, output] = ['input', 'output'].map((way) => pins.find(({ direction }) => direction === way)!.name);
  const isClockPin = (pin: number) => design.pins.cell[pin] !== NONE && masterPinOf(design, pin).isClock;
  const nets = [...Array(netCount(design)).keys()].filter((net) => loadsOf(design, net).some(isClockPin));
  const all: Edit[] = [];
  for (const net of nets) {
    const from = nameOf(design.nets.names, net);
    fanouts.forEach((fanout, level) => {
      const edits = clusters(design, loadsOf(design, net), fanout).flatMap((loads, index): Edit[] => {
        const name = `ck${net}_${level}_${index}`;
        const [x, y] = [pinX, pinY].map((of) =>
          Math.round(loads.reduce((sum, pin) => sum + of(design, pin), 0) / loads.length),
        );
        const connections: [string, string][] = [
          [input, from],
          [output, name],
        ];
        return [
          { kind: 'addNet', net: name },
          { kind: 'addCell', cell: `${name}_buffer`, master, at: { x, y, orientation: 'N' }, connections },
          ...loads.map((pin): Edit => ({ kind: 'reconnect', pin: pinRef(design, pin), from, to: name })),
        ];
      });
      applyEdits(design, edits);
      all.push(...edits);
    });
  }
  return all;
}

export interface SampleClock {
  sdc?: string;
  cells?: number;
  hasCorners?: boolean;
  wire?: { ohmPerUm: number; fFPerUm: number };
  fanouts?: number[];
}

/** A generated design, with a clock gate. `leaves` are the nets that its free-running registers hang on. */
export function sampleClock(options: SampleClock = {}): LoadedDesign & { leaves: number[] } {
  const { sdc = PROPAGATED, cells = 330, hasCorners = false, wire, fanouts = [5, 4] } = options;
  const { lef, lib } = sampleLibrary();
  const generated = generateDesign({ cells, seed: 3 });
  const libraries = hasCorners ? { lib: [], corners: threeCorners(lib) } : { lib: [lib] };
  const more = sourceFromText('more.sdc', `# More\n${sdc}`);
  const loaded = loadDesign({ lef: [lef], ...libraries, def: generated.def, sdc: [generated.sdc, more], wire });
  const { design } = loaded;
  const prefix = `ck${findNet(design, 'clk')}_0_`;
  bufferClock(design, 'BUF_X4', fanouts);
  const leaves = [...Array(netCount(design)).keys()].filter((net) => nameOf(design.nets.names, net).startsWith(prefix));
  return { ...loaded, leaves };
}

/** Joins each net to the next, and the last to the first, by a link between their nearest points. */
export function ringEdits(design: Design, nets: number[], width = 1): Edit[] {
  const drawing = combined(nets.map((net) => drawingOfNet(design, net)));
  const points = drawing.points.map((point, index) => ({ ...point, index }));
  const on = (net: number) => points.filter(({ pin }) => pin !== NONE && design.pins.net[pin] === net);
  nets.slice(0, nets.length > 2 ? nets.length : 1).forEach((net, index) => {
    const pairs = on(net).flatMap((a) => on(nets[(index + 1) % nets.length]).map((b) => [a, b]));
    const length = ([a, b]: typeof points) => Math.abs(a.x - b.x) + Math.abs(a.y - b.y);
    const [a, b] = pairs.reduce((best, pair) => (length(pair) < length(best) ? pair : best));
    drawing.wires.push({ from: a.index, to: b.index, width, kind: 'link' });
  });
  return drawingEdits(design, nets, drawing);
}

/** Replaces the nets' wires by a grid of so many lines each way, with a stub from each pin to the nearest crossing. */
export function meshEdits(design: Design, nets: number[], lines: number): Edit[] {
  const pins = nets
    .flatMap((net) => pinsOfNet(design, net))
    .map((pin) => ({ x: pinX(design, pin), y: pinY(design, pin), pin }));
  const [xs, ys] = (['x', 'y'] as const).map((axis) => {
    const [low, high] = [Math.min, Math.max].map((end) => end(...pins.map((pin) => pin[axis])));
    return Array.from({ length: lines }, (_, line) => Math.round(low + ((line + 0.5) * (high - low)) / lines));
  });
  const crossings = ys.flatMap((y) => xs.map((x) => ({ x, y, pin: NONE })));
  const wires = crossings.flatMap((_, to): DrawnWire[] =>
    [to % lines > 0 ? to - 1 : -1, to - lines]
      .filter((from) => from >= 0)
      .map((from) => ({ from, to, width: 2, kind: 'mesh' })),
  );
  pins.forEach(({ x, y }, index) => {
    const distances = crossings.map((crossing) => Math.abs(crossing.x - x) + Math.abs(crossing.y - y));
    wires.push({ from: distances.indexOf(Math.min(...distances)), to: crossings.length + index, width: 1 });
  });
  return drawingEdits(design, nets, { points: [...crossings, ...pins], wires });
}
