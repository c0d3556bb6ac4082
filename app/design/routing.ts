import { NONE } from '../common/columns.ts';

/** What a DEF says of a net's wiring, as bits. */
export const Wiring = {
  /** Drawn by hand or by the power planner, in SPECIALNETS. Patches of fill metal alone do not make a net special. */
  special: 1,
  analog: 2,
  /** Some of its wire is FIXED or COVER. */
  fixed: 4,
} as const;

/** What the router was told of a net. The nets that are split from it are told the same. */
export interface NetRule {
  /** The NONDEFAULTRULE, or null. */
  nonDefault: string | null;
  /** The nets that shield it. */
  shields: string[];
}

/** The centre lines of wires, grouped by net. A via is a segment without length, on the layer that it starts from. */
export interface Segments {
  /** A net's segments are those from `first[net]` up to `first[net + 1]`. */
  first: Int32Array;
  fromX: Int32Array;
  fromY: Int32Array;
  toX: Int32Array;
  toY: Int32Array;
  /** An index into the library's layers. NONE if no LEF has the layer, or where a path goes on past a via. */
  layer: Int8Array;
}

/** The metal of SPECIALNETS as rectangles, without vias and DRCFILL patches. */
export interface SpecialShapes {
  count: number;
  net: Int32Array;
  layer: Int8Array;
  left: Int32Array;
  bottom: Int32Array;
  right: Int32Array;
  top: Int32Array;
}

/** The wires of the imported DEF, for the nets that it had. Edits never change it. */
export interface Routing {
  /** Whether any net but the special ones has wires. */
  isRouted: boolean;
  /** By net: bits of `Wiring`. */
  wiring: Uint8Array;
  /** For the nets that have one. */
  rules: Record<number, NetRule>;
  segments: Segments;
  specialShapes: SpecialShapes;
}

/** A net's bits of `Wiring`. A new net has none. */
export const wiringOf = ({ routing }: { routing?: Routing }, net: number): number =>
  routing && net !== NONE && net < routing.wiring.length ? routing.wiring[net] : 0;

/** Whether the imported DEF had any wire for the net. */
export const wasRouted = ({ routing }: { routing?: Routing }, net: number): boolean =>
  routing !== undefined && net < routing.wiring.length && routing.segments.first[net + 1] > routing.segments.first[net];
