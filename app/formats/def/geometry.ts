import type { Rect } from '../../design/floorplan.ts';

// Points are flat lists: x, y, x, y…

/** A vector turned and mirrored to one of `ORIENTATIONS`. */
export function oriented(x: number, y: number, orientation: number): [number, number] {
  const xs = [x, -x, -x, x, -y, y, y, -y];
  const ys = [y, -y, y, -y, x, -x, x, -x];
  return [xs[orientation], ys[orientation]];
}

export function boundsOf(points: number[]): Rect {
  const xs = points.filter((_, index) => index % 2 === 0);
  const ys = points.filter((_, index) => index % 2 === 1);
  return { left: Math.min(...xs), bottom: Math.min(...ys), right: Math.max(...xs), top: Math.max(...ys) };
}

/**
 * Covers the inside of a polygon, or the rest of its bounding box, with rectangles: one band between each two
 * heights at which it has corners. Along a slanted edge they cover too much rather than too little.
 */
export function coverPolygon(points: number[], side: 'inside' | 'outside'): Rect[] {
  const bounds = boundsOf(points);
  if (points.length === 4) return side === 'inside' ? [bounds] : [];
  const heights = [...new Set(points.filter((_, index) => index % 2 === 1))].sort((a, b) => a - b);
  const rects: Rect[] = [];
  let below = new Map<string, Rect>();
  for (let band = 1; band < heights.length; band++) {
    const [bottom, top] = [heights[band - 1], heights[band]];
    const edges = crossings(points, bottom, top);
    if (side === 'outside') edges.push([bounds.right, bounds.right]);
    if (side === 'outside') edges.unshift([bounds.left, bounds.left]);
    const here = new Map<string, Rect>();
    for (let index = 0; index + 1 < edges.length; index += 2) {
      const [left, right] = [Math.floor(edges[index][0]), Math.ceil(edges[index + 1][1])];
      if (left >= right) continue;
      const key = `${left} ${right}`;
      const rect = below.get(key) ?? { left, bottom, right, top };
      if (rect.bottom === bottom) rects.push(rect);
      rect.top = top;
      here.set(key, rect);
    }
    below = here;
  }
  return rects;
}

/** The least and greatest x of each edge that crosses a band, from left to right. */
function crossings(points: number[], bottom: number, top: number): [number, number][] {
  const found: [number, number][] = [];
  for (let at = 0; at < points.length; at += 2) {
    const next = (at + 2) % points.length;
    const [y0, y1] = [points[at + 1], points[next + 1]];
    if (Math.min(y0, y1) > bottom || Math.max(y0, y1) < top) continue;
    const xAt = (y: number): number => points[at] + ((points[next] - points[at]) * (y - y0)) / (y1 - y0);
    found.push([Math.min(xAt(bottom), xAt(top)), Math.max(xAt(bottom), xAt(top))]);
  }
  return found.sort((a, b) => a[0] + a[1] - b[0] - b[1]);
}
