import { NONE } from '../../common/columns.ts';
import { findLoosely, nameOf, plainName } from '../../design/names.ts';
import { type Routing, Wiring } from '../../design/routing.ts';
import { LIMITS } from '../limits.ts';
import { CLOSE_PAREN, MINUS, OPEN_PAREN, PLUS, SEMICOLON, STAR } from '../text/ascii.ts';
import type { DefContext } from './context.ts';
import { coverPolygon } from './geometry.ts';
import { RoutingBuilder } from './routing-builder.ts';

/** A layer's index must fit its column. */
const MOST_LAYERS = 127;

/** Reads the attributes of a net's entry that concern its wires. A wire that it cannot read costs only a warning. */
export class WiringReader {
  readonly builder = new RoutingBuilder();
  private readonly context: DefContext;
  private readonly layers: Map<string, number>;
  /** These wait for the end, since the shielded net may come later. */
  private readonly shieldWires = new Map<string, { shield: number; shielded: string }>();
  private net = NONE;
  private isSpecial = false;
  // The path being read. `x` is NaN before its first point.
  private layer = NONE;
  private width = 0;
  private isPatch = false;
  private isAtVia = false;
  private x = NaN;
  private y = NaN;
  private extension = 0;

  constructor(context: DefContext) {
    this.context = context;
    this.layers = new Map(context.design.library.layers.slice(0, MOST_LAYERS).map(({ name }, index) => [name, index]));
  }

  startEntry(net: number, isSpecial: boolean): void {
    this.net = net;
    this.isSpecial = isSpecial;
    this.startPath(NONE);
  }

  /** From an attribute's keyword to the `+` or `;` after it. */
  readAttribute(): void {
    const { words } = this.context;
    const { builder, net } = this;
    const keyword = words.keyword();
    switch (keyword) {
      case 'FIXED':
      case 'COVER':
        builder.mark(net, Wiring.fixed);
        return this.readWiring();
      case 'SHIELD':
        words.nextName();
        // In NETS, the files before version 5.5 name the shield. In SPECIALNETS it is the shielded net.
        if (this.isSpecial) {
          this.shieldWires.set(`${net} ${words.name()}`, { shield: net, shielded: words.name() });
          return this.readWiring();
        }
        this.addShield(net, words.name());
        break;
      case 'ROUTED':
      case 'NOSHIELD':
        return this.readWiring();
      case 'SUBNET':
        return this.readSubnet();
      case 'SHAPE':
      case 'STYLE':
      case 'MASK':
        words.nextName();
        if (keyword === 'SHAPE') this.isPatch = words.is('DRCFILL');
        return this.readPaths();
      case 'RECT':
      case 'POLYGON':
        return this.readShape();
      case 'NONDEFAULTRULE':
        builder.ruleOf(net).nonDefault = words.nextText();
        break;
      case 'SHIELDNET':
        words.nextName();
        this.addShield(net, words.name());
    }
    words.skipAttribute();
  }

  finish(): Routing {
    const { names } = this.context.design.nets;
    for (const { shield, shielded } of this.shieldWires.values()) {
      const net = findLoosely(names, shielded);
      if (net !== NONE) this.addShield(net, nameOf(names, shield));
    }
    return this.builder.finish(names.count);
  }

  private addShield(net: number, name: string): void {
    const { shields } = this.builder.ruleOf(net);
    if (!shields.includes(name)) shields.push(name);
  }

  private startPath(layer: number): void {
    this.layer = layer;
    this.x = this.y = NaN;
    this.width = this.extension = 0;
    this.isPatch = false;
  }

  /** Moves on, and returns whether the attribute has another token. */
  private advance(): boolean {
    const { words } = this.context;
    const mark = words.next();
    if (mark === MINUS) words.fail('the entry before this one lacks its ";"');
    return mark !== PLUS && mark !== SEMICOLON;
  }

  private readWiring(): void {
    this.isPatch = false;
    if (this.readPathHead()) this.readPaths();
  }

  /** Reads a path's layer, and a special path's width. Returns false where the attribute ends instead. */
  private readPathHead(): boolean {
    const { words } = this.context;
    if (!this.advance()) return false;
    this.startPath(this.layers.get(words.symbol()) ?? NONE);
    if (!this.isSpecial) return true;
    if (!this.advance()) return false;
    this.width = this.coordinate(NaN) || 0;
    return true;
  }

  private readPaths(): void {
    const { words } = this.context;
    while (this.advance()) {
      if (words.mark === OPEN_PAREN) {
        if (!this.readStep()) return;
      } else if (words.is('NEW')) {
        if (!this.readPathHead()) return;
      } else if (words.is('RECT')) {
        do if (!this.advance()) return;
        while (words.mark !== CLOSE_PAREN);
      } else if (words.is('MASK') || words.is('STYLE') || words.is('TAPERRULE')) {
        if (!this.advance()) return;
      } else if (this.startsWiring()) {
        if (!this.readPathHead()) return;
      } else if (!Number.isNaN(this.x) && !words.is('VIRTUAL')) this.noteVia();
    }
  }

  /** Also called for the words that follow a via's name: its orientation, and the size of its array. */
  private noteVia(): void {
    const { net, layer, x, y } = this;
    if (!this.isSpecial && !this.isAtVia) this.builder.addSegment(net, layer, x, y, x, y);
    this.layer = NONE;
    this.isAtVia = true;
  }

  /** On a `(`: reads a point, and adds the wire that leads to it. */
  private readStep(): boolean {
    const { net, layer, x, y, extension, builder } = this;
    if (!this.readPoint()) return false;
    if (Number.isNaN(x + this.x)) return true;
    if (this.isSpecial && this.isPatch) return true;
    builder.addSegment(net, layer, x, y, this.x, this.y);
    if (!this.isSpecial) return true;
    builder.mark(net, Wiring.special);
    const half = Math.ceil(this.width / 2);
    const [lowEnd, highEnd] = x + y < this.x + this.y ? [extension, this.extension] : [this.extension, extension];
    const [isFlat, isUpright] = [y === this.y, x === this.x && y !== this.y];
    builder.addShape(net, layer, {
      left: Math.min(x, this.x) - (isFlat ? lowEnd : half),
      bottom: Math.min(y, this.y) - (isUpright ? lowEnd : half),
      right: Math.max(x, this.x) + (isFlat ? highEnd : half),
      top: Math.max(y, this.y) + (isUpright ? highEnd : half),
    });
    return true;
  }

  /** On a `(`: reads `x y [extension] )`. Returns false if the attribute ends first. */
  private readPoint(): boolean {
    const { words, design, log } = this.context;
    let count = 0;
    let isOpen: boolean;
    this.extension = 0;
    this.isAtVia = false;
    for (; (isOpen = this.advance()) && words.mark !== CLOSE_PAREN; count++) {
      if (count === 0) this.x = this.coordinate(this.x);
      else if (count === 1) this.y = this.coordinate(this.y);
      else this.extension = this.coordinate(0) || 0;
    }
    if (isOpen && count >= 2 && count <= 3 && !Number.isNaN(this.x + this.y)) return true;
    this.x = this.y = NaN;
    log.warn(words, 'Wires with a point that cannot be read are left out', plainName(design.nets.names, this.net));
    return isOpen;
  }

  /** The current token as a coordinate, or NaN. A `*` repeats the previous one. */
  private coordinate(previous: number): number {
    const { words } = this.context;
    if (words.mark === STAR) return previous;
    const value = Math.round(words.numberAt(words.from));
    return words.numberEnd === words.to && Math.abs(value) <= LIMITS.coordinate ? value : NaN;
  }

  private readShape(): void {
    const { words } = this.context;
    if (!this.advance()) return;
    const layer = this.layers.get(words.symbol()) ?? NONE;
    const points: number[] = [];
    this.x = this.y = NaN;
    while (this.advance() || this.entersMask(points.length)) {
      if (words.mark !== OPEN_PAREN) continue;
      if (!this.readPoint()) return;
      points.push(this.x, this.y);
    }
    if (this.isPatch || points.length < 4 || points.length > 2 * LIMITS.polygonPoints) return;
    if (points.some(Number.isNaN)) return;
    this.builder.mark(this.net, Wiring.special);
    for (const rect of coverPolygon(points, 'inside')) this.builder.addShape(this.net, layer, rect);
  }

  /** `+ MASK` may stand between a shape's layer and its points. */
  private entersMask(coordinatesRead: number): boolean {
    const { words } = this.context;
    return coordinatesRead === 0 && words.mark === PLUS && this.advance();
  }

  /** A subnet's wiring has no `+` before it. */
  private readSubnet(): void {
    const { words } = this.context;
    words.nextName();
    for (let isInPair = false; this.advance();) {
      if (words.mark === OPEN_PAREN || words.mark === CLOSE_PAREN) isInPair = words.mark === OPEN_PAREN;
      else if (!isInPair && this.startsWiring()) return this.readWiring();
    }
  }

  /** Whether the token is a wire's status. */
  private startsWiring(): boolean {
    const { words } = this.context;
    const isFixed = words.is('FIXED') || words.is('COVER');
    if (isFixed) this.builder.mark(this.net, Wiring.fixed);
    return isFixed || words.is('ROUTED') || words.is('NOSHIELD');
  }
}
