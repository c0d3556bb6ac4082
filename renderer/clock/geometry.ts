import type { NetworkDrawing } from '../../app/clock/view/drawing.ts';
import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
import type { Rect } from '../../app/design/floorplan.ts';

export type Drawing = NetworkDrawing | WholeClockDrawing;

export function boundsOf({ x, y }: NetworkDrawing): Rect {
  const [left, bottom] = [x, y].map((values) => values.reduce((a, b) => Math.min(a, b)));
  const [right, top] = [x, y].map((values) => values.reduce((a, b) => Math.max(a, b)));
  return { left, bottom, right, top };
}

export const spanOf = ({ x, y, from, to }: NetworkDrawing, wire: number): number =>
  Math.abs(x[to[wire]] - x[from[wire]]) + Math.abs(y[to[wire]] - y[from[wire]]);

/** A wire is drawn across from its first end, and then up or down. This is the point at a share of that way. */
export function pointAlong(
  drawing: NetworkDrawing,
  wire: number,
  share: number,
): { x: number; y: number; isAcross: boolean } {
  const { x, y } = drawing;
  const [a, b] = [drawing.from[wire], drawing.to[wire]];
  const [way, across] = [share * spanOf(drawing, wire), Math.abs(x[b] - x[a])];
  if (way <= across) return { x: x[a] + Math.sign(x[b] - x[a]) * way, y: y[a], isAcross: true };
  return { x: x[b], y: y[a] + Math.sign(y[b] - y[a]) * (way - across), isAcross: false };
}

/** As the command line names it. */
export function nodeName({ sinkNode, sinkNames }: NetworkDrawing, node: number): string {
  return sinkNames[sinkNode.indexOf(node)] ?? (node === 0 ? '@source' : `@${node}`);
}
