/** Lays a schematic out with ELK's layered algorithm. ELK runs in a worker, which is fetched on first use. */
import ElkClient, { type ELK, type ElkNode, type ElkPoint } from 'elkjs/lib/elk-api.js';
import workerUrl from 'elkjs/lib/elk-worker.min.js?url';
import type { Gate, Schematic, SchematicNet } from '../../app/view/schematic.ts';
import { shortMaster } from '../format.ts';

export interface PlacedGate extends Gate, ElkPoint {
  width: number;
  height: number;
  /** Of each pin, from the top. */
  pinYs: number[];
  caption: string;
  kind: string;
}

export interface Drawing {
  width: number;
  height: number;
  gates: PlacedGate[];
  nets: (SchematicNet & { lines: { points: string; isFailing: boolean }[]; junctions: ElkPoint[] })[];
  omitted: number;
}

const PIN_PITCH = 14;
const LETTER_WIDTH = 6;
const LINE_HEIGHT = 13;
const LONGEST_CAPTION = 18;
/** The length of the line by which a pin stands out of its symbol. */
export const STUB = 6;

const OPTIONS = {
  'elk.algorithm': 'layered',
  'elk.direction': 'RIGHT',
  'elk.edgeRouting': 'ORTHOGONAL',
  'elk.padding': '[top=8,left=16,bottom=8,right=16]',
  'elk.spacing.nodeNode': '10',
  'elk.spacing.edgeEdge': '6',
  'elk.spacing.labelNode': '2',
  'elk.layered.spacing.nodeNodeBetweenLayers': '14',
  'elk.layered.spacing.edgeEdgeBetweenLayers': '6',
};

let elk: ELK | undefined;

/** Hierarchical names differ at the end. */
const shortened = (name: string): string =>
  name.length > LONGEST_CAPTION ? `…${name.slice(1 - LONGEST_CAPTION)}` : name;

function sized(gate: Gate): PlacedGate {
  const { pins, shape, name, master } = gate;
  const sides = [false, true].map((isOutput) => pins.filter((pin) => pin.isOutput === isOutput));
  const letters = sides.reduce((sum, side) => sum + Math.max(0, ...side.map((pin) => pin.name.length)), 0);
  const isBox = shape === 'logic' || shape === 'register';
  const width = isBox ? letters * LETTER_WIDTH + 24 + 2 * STUB : 40;
  const height = isBox ? Math.max(2, ...sides.map((side) => side.length)) * PIN_PITCH + 4 : shape === 'port' ? 14 : 24;
  const pinYs = pins.map((pin) => {
    const side = sides[Number(pin.isOutput)];
    return height / 2 + (side.indexOf(pin) - (side.length - 1) / 2) * PIN_PITCH;
  });
  return {
    ...gate,
    x: 0,
    y: 0,
    width,
    height,
    pinYs,
    caption: shortened(name),
    kind: shortened(shortMaster(master ?? '')),
  };
}

function nodeOf({ width, height, pins, pinYs, caption, kind }: PlacedGate, index: number): ElkNode {
  const label = (text: string, lines: number, side: string): NonNullable<ElkNode['labels']>[number] => ({
    text: text || ' ',
    width: Math.max(text.length, 10) * LETTER_WIDTH,
    height: lines * LINE_HEIGHT,
    layoutOptions: { 'elk.nodeLabels.placement': `OUTSIDE H_CENTER ${side}` },
  });
  return {
    id: `gate${index}`,
    width,
    height,
    layoutOptions: { 'elk.portConstraints': 'FIXED_POS' },
    labels: [label(caption, 1, 'V_TOP'), label(kind, kind ? 2 : 1, 'V_BOTTOM')],
    ports: pins.map(({ id, isOutput }, place) => ({
      id: `pin${id}`,
      x: isOutput ? width : 0,
      y: pinYs[place],
      width: 0,
      height: 0,
      layoutOptions: { 'elk.port.side': isOutput ? 'EAST' : 'WEST' },
    })),
  };
}

export async function arrange({ gates, nets, omitted }: Schematic): Promise<Drawing> {
  const placed = gates.map(sized);
  elk ??= new ElkClient({ workerUrl });
  const graph: ElkNode = await elk.layout({
    id: 'schematic',
    layoutOptions: OPTIONS,
    children: placed.map(nodeOf),
    edges: nets.flatMap(({ links }) =>
      links.map(({ from, to }) => ({ id: `${from} ${to}`, sources: [`pin${from}`], targets: [`pin${to}`] })),
    ),
  });
  const edges = new Map(graph.edges?.map((edge) => [edge.id, edge]));
  return {
    width: graph.width ?? 0,
    height: graph.height ?? 0,
    gates: placed.map((gate, index) => ({
      ...gate,
      x: graph.children?.[index].x ?? 0,
      y: graph.children?.[index].y ?? 0,
    })),
    nets: nets.map((net) => {
      const routed = net.links.map(({ from, to, isFailing }) => ({ ...edges.get(`${from} ${to}`), isFailing }));
      const lines = routed.flatMap(({ sections = [], isFailing }) =>
        sections.map(({ startPoint, bendPoints = [], endPoint }) => ({
          points: [startPoint, ...bendPoints, endPoint].map(({ x, y }) => `${x},${y}`).join(' '),
          isFailing,
        })),
      );
      // Where two lines share a stretch, the failing one is drawn last.
      lines.sort((a, b) => Number(a.isFailing) - Number(b.isFailing));
      return { ...net, lines, junctions: routed.flatMap(({ junctionPoints = [] }) => junctionPoints) };
    }),
    omitted,
  };
}
