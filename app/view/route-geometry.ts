/** A node of a route. Parents come first, and an edge runs horizontally from the parent, then vertically. */
export interface RoutePoint {
  x: number;
  y: number;
  parent: number;
}

export interface RouteSpot {
  /** The node below the edge. */
  node: number;
  x: number;
  y: number;
  distance: number;
}

const between = (value: number, a: number, b: number): number =>
  Math.min(Math.max(value, Math.min(a, b)), Math.max(a, b));

/** Null for a route without edges. */
export function nearestOnRoute(route: readonly RoutePoint[], x: number, y: number): RouteSpot | null {
  let best: RouteSpot | null = null;
  for (let node = 1; node < route.length; node++) {
    const [to, from] = [route[node], route[route[node].parent]];
    for (const [atX, atY] of [
      [between(x, from.x, to.x), from.y],
      [to.x, between(y, from.y, to.y)],
    ]) {
      const distance = Math.hypot(atX - x, atY - y);
      if (!best || distance < best.distance) best = { node, x: atX, y: atY, distance };
    }
  }
  return best;
}
