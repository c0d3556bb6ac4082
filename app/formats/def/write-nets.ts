import { NONE } from '../../common/columns.ts';
import { masterPinOf, netCount, pinsOfNet } from '../../design/queries.ts';
import { OPEN_PAREN } from '../text/ascii.ts';
import { respell, STANDARD } from '../text/spelling.ts';
import { Connections, SUPPLY } from './connections.ts';
import { portOfPin } from './pins.ts';
import type { Rewrite } from './rewrite.ts';
import { specialEntries } from './write-drawn.ts';
import { type Listing, SupplyListings } from './write-supplies.ts';
import { WiringRewriter } from './write-wiring.ts';

const PINS_PER_LINE = 8;

export function rewriteNets(rewrite: Rewrite): void {
  const { current, imported } = rewrite;
  const wiring = new WiringRewriter(rewrite);
  const nets = new NetRewriter(rewrite, wiring);
  // NETS goes first, so that a net in both sections gets its new pins there.
  const finishNets = rewrite.visitEntries('NETS', () => nets.visit(false));
  const finishSpecialNets = rewrite.visitEntries('SPECIALNETS', () => nets.visit(true));
  nets.finish();
  wiring.finish();
  const added: string[] = [];
  for (let net = 0; net < netCount(current); net++) {
    if (nets.isListed[net] || current.nets.isRemoved[net]) continue;
    if (net < netCount(imported) && !rewrite.isNetChanged[net]) continue;
    const pairs = pinsOfNet(current, net).map((pin) => pairOf(rewrite, pin));
    added.push(`${rewrite.spell(current.nets.names, net)}${wrapped(pairs)}${wiring.attributesOfNew(net)}`);
  }
  finishNets(added);
  finishSpecialNets(specialEntries(rewrite), 'NETS');
}

function pairOf(rewrite: Rewrite, pin: number): string {
  const { current, words } = rewrite;
  const cell = current.pins.cell[pin];
  if (cell === NONE) return `( PIN ${rewrite.spell(current.ports.names, pin)} )`;
  const pinName = respell(masterPinOf(current, pin).name, STANDARD, words.delimiters);
  return `( ${rewrite.spell(current.cells.names, cell)} ${pinName} )`;
}

const wrapped = (pairs: string[]): string =>
  pairs.map((pair, index) => (index > 0 && index % PINS_PER_LINE === 0 ? '\n      ' : ' ') + pair).join('');

/** Drops the connections of an entry that no longer hold, and adds the new ones after the rest. */
class NetRewriter {
  readonly isListed: Uint8Array;
  private readonly rewrite: Rewrite;
  private readonly wiring: WiringRewriter;
  private readonly connections: Connections;
  private readonly supplies: SupplyListings;
  /** By pin of the current design: whether some entry names it. */
  private readonly isNamed: Uint8Array;
  /** The entries that may have pins to add. */
  private readonly listings: Listing[] = [];

  constructor(rewrite: Rewrite, wiring: WiringRewriter) {
    this.wiring = wiring;
    this.rewrite = rewrite;
    this.connections = new Connections(rewrite.words, rewrite.imported);
    this.supplies = new SupplyListings(rewrite);
    this.isListed = new Uint8Array(netCount(rewrite.current));
    this.isNamed = new Uint8Array(rewrite.current.pins.count);
  }

  visit(isSpecial: boolean): boolean {
    const { words, splices, imported, current, isNetChanged } = this.rewrite;
    words.next();
    if (words.isMustJoin()) return this.keepsMustJoin();
    const net = words.findIn(imported.nets.names);
    if (!isSpecial) this.wiring.bequeath(net);
    if (current.nets.isRemoved[net]) return false;
    const listing: Listing = { net, end: 0, isFirst: !this.isListed[net], pins: [], pairs: [], isNeeded: false };
    this.isListed[net] = 1;
    while (words.next() === OPEN_PAREN) {
      const from = words.previousEnd;
      this.connections.read();
      if (!this.keepsConnection(listing)) splices.remove(from, words.to);
    }
    listing.end = words.previousEnd;
    if (listing.isNeeded || isNetChanged[net]) this.listings.push(listing);
    this.wiring.visit(net, isSpecial);
    return true;
  }

  finish(): void {
    const { imported, current, splices, isNetChanged } = this.rewrite;
    this.supplies.joinNewCells();
    const isNew = (pin: number): boolean =>
      pin >= imported.pins.count || imported.pins.net[pin] !== current.pins.net[pin];
    for (const { net, end, isFirst, pins, pairs } of this.listings) {
      const arrivals = isFirst && isNetChanged[net] ? pinsOfNet(current, net).filter(isNew) : [];
      for (const pin of [...pins, ...arrivals]) {
        if (!this.isNamed[pin]) pairs.push(pairOf(this.rewrite, pin));
        this.isNamed[pin] = 1;
      }
      if (pairs.length > 0) splices.insert(end, wrapped(pairs));
    }
  }

  private keepsMustJoin(): boolean {
    if (this.rewrite.words.next() !== OPEN_PAREN) return true;
    this.rewrite.words.next();
    return !this.rewrite.namesRemovedCell();
  }

  private keepsConnection(listing: Listing): boolean {
    const { connections } = this;
    const { current } = this.rewrite;
    if (connections.kind === 'pattern') return this.keepsPattern(listing);
    let pin: number;
    if (connections.kind === 'port') {
      pin = portOfPin(current, connections.name);
      if (pin === NONE) return true;
    } else {
      const { cell } = connections;
      const master = current.cells.master[cell];
      const index = master === NONE ? NONE : connections.pinIndex(master, connections.pin);
      if (index === SUPPLY) this.supplies.noteCell(listing, cell, connections.plainPin(connections.pin));
      if (index < 0) return index === SUPPLY;
      pin = current.cells.firstPin[cell] + index;
    }
    if (current.pins.net[pin] !== listing.net) return false;
    this.isNamed[pin] = 1;
    return true;
  }

  /** A pattern that would now catch a pin of another net gives way to a list of its own pins. */
  private keepsPattern(listing: Listing): boolean {
    const { connections } = this;
    const { imported, current } = this.rewrite;
    this.supplies.notePattern(listing, connections.name, connections.plainPin(connections.pin));
    const pins = connections.matchingPins(current, connections.name, connections.pin);
    const netOf = current.pins.net;
    const isOverridden = (pin: number): boolean => pin < imported.pins.count && imported.pins.net[pin] === netOf[pin];
    if (pins.every((pin) => netOf[pin] === listing.net || isOverridden(pin))) return true;
    for (const pin of pins) if (netOf[pin] === listing.net) listing.pins.push(pin);
    listing.isNeeded = true;
    return false;
  }
}
