import { NONE } from '../../common/columns.ts';
import { type Design, initNet, NetUse } from '../../design/design.ts';
import { addName, findLoosely } from '../../design/names.ts';
import { IntList, lastAtMost } from '../text/int-list.ts';
import { HIGH, LOW, type Module } from './module.ts';

/** One instance of a module. Its bit `b` is the wire `base + b`. */
export interface Scope {
  module: Module;
  base: number;
  /** The path to it, with a closing `/`. */
  prefix: string;
}

const isLow = (use: number): boolean => use === NetUse.tiedLow || use === NetUse.ground;

/** Every bit of every module instance, merged into nets through ports and assignments. */
export class Wires {
  private readonly design: Design;
  /** A set's root is its lowest wire, which lies in the outermost module and so gives the net its name. */
  private readonly parent = new IntList();
  private readonly uses = new Map<number, number>();
  private readonly scopes: Scope[] = [];
  private readonly bases: number[] = [];
  private nets = new Int32Array(0);
  private readonly constantNets = new Map<number, number>();

  constructor(design: Design) {
    this.design = design;
  }

  addScope(module: Module, prefix: string): Scope {
    const scope = { module, prefix, base: this.parent.length };
    for (let bit = 0; bit < module.bitCount; bit++) this.parent.push(scope.base + bit);
    this.scopes.push(scope);
    this.bases.push(scope.base);
    return scope;
  }

  /** `other` may be a constant. Returns false if the wire would be both high and low. */
  join(wire: number, other: number): boolean {
    if (other === LOW || other === HIGH) return this.tie(wire, other === LOW ? NetUse.tiedLow : NetUse.tiedHigh);
    if (other < 0) return true;
    const [a, b] = [this.rootOf(wire), this.rootOf(other)];
    const use = this.uses.get(Math.max(a, b));
    this.parent.values[Math.max(a, b)] = Math.min(a, b);
    return use === undefined || this.tie(wire, use);
  }

  tie(wire: number, use: number): boolean {
    const root = this.rootOf(wire);
    const earlier = this.uses.get(root);
    if (earlier === undefined) this.uses.set(root, use);
    return earlier === undefined || isLow(earlier) === isLow(use);
  }

  nameOf(wire: number): string {
    const { module, base, prefix } = this.scopes[lastAtMost(this.bases, this.bases.length, wire)];
    return prefix + module.bitName(wire - base);
  }

  /** Ends the merging. */
  close(): void {
    this.nets = new Int32Array(this.parent.length).fill(NONE);
  }

  /** The wire's net, which is made on first request, as `name` if one is given. */
  netOf(wire: number, name?: string): number {
    const root = this.rootOf(wire);
    if (this.nets[root] === NONE) {
      this.nets[root] = this.addNet(name ?? this.nameOf(root), this.uses.get(root) ?? NetUse.signal);
    }
    return this.nets[root];
  }

  existingNetOf(wire: number): number {
    return this.nets[this.rootOf(wire)];
  }

  /** The one net of all the pins that are given LOW, or HIGH, directly. Ask for it last, so that its name is free. */
  constantNet(value: number): number {
    let net = this.constantNets.get(value);
    if (net === undefined) {
      let name = value === LOW ? 'tied_low' : 'tied_high';
      while (findLoosely(this.design.nets.names, name) !== NONE) name += '_';
      this.constantNets.set(value, (net = this.addNet(name, value === LOW ? NetUse.tiedLow : NetUse.tiedHigh)));
    }
    return net;
  }

  private addNet(name: string, use: number): number {
    const net = addName(this.design.nets.names, name);
    initNet(this.design, net);
    this.design.nets.use[net] = use;
    return net;
  }

  private rootOf(wire: number): number {
    const parent = this.parent.values;
    while (parent[wire] !== wire) wire = parent[wire] = parent[parent[wire]];
    return wire;
  }
}
