import type { InputError } from '../../common/errors.ts';
import type { Direction } from '../../design/library.ts';
import { createNameTable, nameOf, type NameTable } from '../../design/names.ts';
import type { SourceFile } from '../source.ts';
import { IntList, lastAtMost } from '../text/int-list.ts';

/** A module's wires are numbered bit by bit from 0. These stand where a wire's number could. */
export const OPEN = -1;
export const LOW = -2;
export const HIGH = -3;

/** The `left` and `right` of a signal that has no range. */
export const SCALAR = -(2 ** 31);

export interface Port {
  name: string;
  direction: Direction;
  /** From left to right. */
  bits: number[];
  /** Null for a scalar. */
  range: [left: number, right: number] | null;
}

/** One Verilog module in columns, since a flat netlist is a single module with millions of items. */
export class Module {
  readonly name: string;
  readonly file: SourceFile;
  readonly from: number;
  /** A port without a name of its own is here as its parts. */
  readonly ports: Port[] = [];
  /** The bits that an instance connects to, by port and in the header's order. */
  readonly connections = new Map<string, number[]>();
  /** Why it is not a netlist. That matters only if the design uses it. */
  fault: InputError | null = null;

  readonly signals: NameTable = createNameTable();
  readonly left = new IntList();
  readonly right = new IntList();
  readonly firstBit = new IntList();
  bitCount = 0;
  /** Pairs of a bit of a `supply0` or `supply1` net, and LOW or HIGH. */
  readonly supplies = new IntList();
  /** Pairs of bits that are one wire, and the offset of each pair's statement. */
  readonly joined = new IntList();
  readonly joinOffsets: number[] = [];

  readonly instances: NameTable = createNameTable();
  readonly types: string[] = [];
  readonly offsets: number[] = [];
  /** An instance's connections end where the next one's begin, and so do a connection's bits. */
  readonly firstConnection = new IntList();
  /** Empty for a connection by position. */
  readonly pinNames: string[] = [];
  readonly firstConnectedBit = new IntList();
  readonly connectedBits = new IntList();
  /** The connections to constants that ones extend. */
  readonly negatives = new Set<number>();
  /** Instance arrays, by instance. */
  readonly arrays = new Map<number, [left: number, right: number]>();

  constructor(name: string, file: SourceFile, from: number) {
    this.name = name;
    this.file = file;
    this.from = from;
    this.firstConnection.push(0);
    this.firstConnectedBit.push(0);
  }

  widthOf(signal: number): number {
    return Math.abs(this.left.values[signal] - this.right.values[signal]) + 1;
  }

  /** The name of a bit as DEF would spell it. */
  bitName(bit: number): string {
    const signal = lastAtMost(this.firstBit.values, this.firstBit.length, bit);
    const name = escaped(nameOf(this.signals, signal));
    const [left, right] = [this.left.values[signal], this.right.values[signal]];
    return left === SCALAR ? name : `${name}[${indexAt(left, right, bit - this.firstBit.values[signal])}]`;
  }
}

/** The index that lies `step` places from the left of a range. */
const indexAt = (left: number, right: number, step: number): number => (left < right ? left + step : left - step);

/** In a Verilog name, brackets and slashes are ordinary characters. */
export const escaped = (name: string): string => (/[[\]/\\]/.test(name) ? name.replace(/[[\]/\\]/g, '\\$&') : name);

export function portBitName({ name, range }: Port, step: number): string {
  return range ? `${escaped(name)}[${indexAt(range[0], range[1], step)}]` : escaped(name);
}
