import { NONE } from '../../common/columns.ts';
import { plainName } from '../../design/names.ts';
import { cellCount, masterOf, pinsOfCell } from '../../design/queries.ts';
import { matchesPattern, regionOf } from '../../design/regions.ts';
import type { Rewrite } from './rewrite.ts';

/** One entry of NETS or SPECIALNETS, and what is to be added to it. */
export interface Listing {
  net: number;
  /** The offset after its last connection. */
  end: number;
  isFirst: boolean;
  pins: number[];
  /** Connections of supply pins, as text, since the design has no ids for those. */
  pairs: string[];
  /** Whether it must be kept for additions although its net has not changed. */
  isNeeded: boolean;
}

/** The entries that list one supply pin, such as VDD. */
interface PinListings {
  byCell: Map<number, Listing>;
  counts: Map<Listing, number>;
  patterns: string[];
}

/** Enough to find a net's driver or a first load. */
const NEIGHBOURS_TRIED = 8;

/** Puts new cells on the supply nets, where these name their cells one by one or by a pattern that misses them. */
export class SupplyListings {
  private readonly rewrite: Rewrite;
  private readonly byPin = new Map<string, PinListings>();

  constructor(rewrite: Rewrite) {
    this.rewrite = rewrite;
  }

  noteCell(listing: Listing, cell: number, pin: string): void {
    this.note(listing, pin).byCell.set(cell, listing);
  }

  notePattern(listing: Listing, pattern: string, pin: string): void {
    this.note(listing, pin).patterns.push(pattern);
  }

  private note(listing: Listing, pin: string): PinListings {
    let found = this.byPin.get(pin);
    if (!found) this.byPin.set(pin, (found = { byCell: new Map(), counts: new Map(), patterns: [] }));
    found.counts.set(listing, (found.counts.get(listing) ?? 0) + 1);
    listing.isNeeded = true;
    return found;
  }

  joinNewCells(): void {
    const { imported, current, isCellChanged } = this.rewrite;
    for (let cell = 0; cell < cellCount(current); cell++) {
      if (!isCellChanged[cell] || current.cells.master[cell] === NONE) continue;
      const had = cell < cellCount(imported) ? masterOf(imported, cell).supplyPins : [];
      for (const pin of masterOf(current, cell).supplyPins) {
        const listings = this.byPin.get(pin);
        const listing = listings && !had.includes(pin) ? this.listingFor(cell, listings) : undefined;
        if (!listing) continue;
        listing.pairs.push(`( ${this.rewrite.spell(current.cells.names, cell)} ${pin} )`);
        listings?.byCell.set(cell, listing);
      }
    }
  }

  /** With several supplies, a cell takes that of a cell of its region, best one that it is wired to, or else the commonest. */
  private listingFor(cell: number, { byCell, counts, patterns }: PinListings): Listing | undefined {
    const { current } = this.rewrite;
    const { pins, nets } = current;
    const region = regionOf(current, cell);
    for (const own of pinsOfCell(current, cell)) {
      let pin = pins.net[own] === NONE ? NONE : nets.firstPin[pins.net[own]];
      for (let tried = 0; pin !== NONE && tried < NEIGHBOURS_TRIED; tried++, pin = pins.next[pin]) {
        if (byCell.has(pins.cell[pin]) && regionOf(current, pins.cell[pin]) === region)
          return byCell.get(pins.cell[pin]);
      }
    }
    const name = plainName(current.cells.names, cell);
    if (patterns.some((pattern) => matchesPattern(pattern, name))) return undefined;
    const regionOfCell = current.floorplan.grouping?.regionOfCell;
    for (const [other, listing] of regionOfCell ? byCell : []) if (regionOfCell?.[other] === region) return listing;
    return [...counts].reduce((best, other) => (other[1] > best[1] ? other : best))[0];
  }
}
