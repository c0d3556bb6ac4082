// How much resistance and capacitance a net has once edits have touched it. The router will draw it afresh in the same
// surroundings, so for as long as it is no longer than the wires that it came from it keeps their values per length,
// detours and coupling included. What it has grown by is typical wire.
import { NONE } from '../common/columns.ts';
import { formerNetOf, originsOf } from '../design/baseline.ts';
import { type Design, DRIVES, type Extraction, type WireModel } from '../design/design.ts';

/** In `wireOfNet`, this much typical wire steadies the values of a very short net. */
const STEADYING_UM = 5;

/** The sums over the extracted nets that a net came from. */
export interface Inheritance {
  origins: number[];
  kOhm: number;
  fF: number;
  /** The length of their Steiner trees, or NaN if any was not placed. */
  span: number;
}

export function inheritanceFrom(extraction: Extraction, origins: number[]): Inheritance | null {
  const sums = { origins, kOhm: 0, fF: 0, span: 0 };
  for (const origin of origins) {
    if (extraction.nodeCount[origin] === 0) return null;
    sums.kOhm += extraction.totalResistance[origin];
    sums.fF += extraction.totalCapacitance[origin];
    sums.span += extraction.span[origin];
  }
  return origins.length > 0 ? sums : null;
}

/** Null for a net whose wire is estimated. */
export const inheritanceOf = (design: Design, net: number): Inheritance | null =>
  design.extraction && inheritanceFrom(design.extraction, originsOf(design, design.extraction.baseline, net));

/** For a net with several drivers, which links have made of several extracted ones. Otherwise null. */
export function joinedInheritance({ extraction, nets, pins }: Design, net: number): Inheritance | null {
  const origins = new Set<number>();
  for (let pin = nets.firstPin[net]; extraction && pin !== NONE && pins.role[pin] & DRIVES; pin = pins.next[pin]) {
    origins.add(formerNetOf(extraction.baseline, pin));
  }
  origins.delete(NONE);
  return extraction && origins.size > 1 ? inheritanceFrom(extraction, [...origins]) : null;
}

/** The totals of a net with this inheritance, whose Steiner tree is `span` long. */
export function totalsOf(
  { wire, floorplan }: Design,
  inherited: Inheritance,
  span: number,
): { kOhm: number; fF: number } {
  const kept = span < inherited.span ? span / inherited.span : 1;
  const grownUm = Math.max(span - inherited.span, 0) / floorplan.dbuPerUm;
  return {
    kOhm: kept * inherited.kOhm + (grownUm * wire.ohmPerUm) / 1000,
    fF: kept * inherited.fF + grownUm * wire.fFPerUm,
  };
}

/** The values per length of Steiner tree that the timer will give a net, and those that are split from it, in this corner. */
export function wireOfNet(design: Design, net: number): WireModel {
  const { wire } = design;
  const inherited = inheritanceOf(design, net);
  if (!inherited || Number.isNaN(inherited.span)) return wire;
  const um = inherited.span / design.floorplan.dbuPerUm + STEADYING_UM;
  return {
    ohmPerUm: (1000 * inherited.kOhm + STEADYING_UM * wire.ohmPerUm) / um,
    fFPerUm: (inherited.fF + STEADYING_UM * wire.fFPerUm) / um,
    areaShare: wire.areaShare,
    source: wire.source,
  };
}
