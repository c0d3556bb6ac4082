/** A clock tree while it is being made: the design's own cells and pins, and the repeaters that are planned between them. */
import { NONE } from '../../common/columns.ts';
import type { Placement } from '../../design/edits.ts';
import type { Gate, Repeater } from './kit.ts';

export interface Point {
  x: number;
  y: number;
}

/** A net of the design. Planned repeaters divide it, and its loads may hang on any part. */
export interface Domain {
  net: number;
  isFrozen: boolean;
}

/** The net that a node drives. The lists are by child. */
export interface Wire {
  fF: number;
  load: number;
  farShare: number;
  farTime: number;
  elmore: number[];
  spread: number[];
  /** How much later the child is on the shortest wire, which another router might draw. */
  doubt: number[];
}

/** Of all that hangs on a node, from its output. */
export interface Subtree {
  slew: number;
  /** The soft maximum and minimum of the delays to the sinks. Infinite where there is none. */
  late: number;
  early: number;
  fF: number;
  /** The shares by which nets exceed their limits: the node's own, and the sum of all. */
  ownExcess: number;
  excess: number;
}

/** A sink, a cell that passes the clock on, or a source. Its own point is its input's. */
export interface TreeNode extends Point {
  out: Point;
  parent: TreeNode | null;
  children: readonly TreeNode[];
  /** The design's pin that is its input, or NONE for a source or a planned repeater. */
  pin: number;
  inputFF: number;
  maxSlew: number;
  /** Whether it is a register's, which must be balanced. Other ends need only a good slew. */
  isSink: boolean;
  /** Whether it must stay on the design's net. */
  isPinned: boolean;
  gate: Gate | null;
  /** Null at an end. */
  domain: Domain | null;
  /** The edge of its output that is timed. Within a domain, that also tells the polarity. */
  edge: number;
  repeater: Repeater | null;
  at: Placement | null;
  /** For a driver of a mesh: the sinks nearest to it. Its one child stands for them and their part of the mesh. */
  meshed: readonly number[] | null;
  // What `TreeTimer` keeps. A change sets the first two to null.
  wire: Wire | null;
  below: Subtree | null;
  inputSlew: number;
  delay: number;
}

export function createNode(fields: Partial<TreeNode>): TreeNode {
  const node: TreeNode = {
    x: 0,
    y: 0,
    out: { x: 0, y: 0 },
    parent: null,
    children: [],
    pin: NONE,
    inputFF: 0,
    maxSlew: Infinity,
    isSink: false,
    isPinned: false,
    gate: null,
    domain: null,
    edge: 0,
    repeater: null,
    at: null,
    meshed: null,
    wire: null,
    below: null,
    inputSlew: 0,
    delay: 0,
  };
  return Object.assign(node, fields);
}

export const distance = (a: Point, b: Point): number => Math.abs(a.x - b.x) + Math.abs(a.y - b.y);

/** Makes a node that repeater, standing there. */
export function seat(node: TreeNode, repeater: Repeater, at: Placement): TreeNode {
  const { master, input, output } = repeater;
  const pointOf = ({ x, y }: Point): Point => ({
    x: at.x + (at.orientation === 'S' || at.orientation === 'FN' ? master.width - x : x),
    y: at.y + (at.orientation === 'S' || at.orientation === 'FS' ? master.height - y : y),
  });
  ({ x: node.x, y: node.y } = pointOf(input));
  node.out = pointOf(output);
  node.gate = node.repeater = repeater;
  node.at = at;
  node.inputFF = input.capacitance[repeater.inverts ? 1 - node.edge : node.edge];
  node.maxSlew = input.safeSlew;
  node.wire = node.below = null;
  return node;
}

export function adopt(node: TreeNode, children: readonly TreeNode[]): TreeNode {
  node.children = children;
  node.wire = node.below = null;
  for (const child of children) child.parent = node;
  return node;
}

/** The nodes that drive a net, parents first. */
export function driversUnder(roots: readonly TreeNode[]): TreeNode[] {
  const found = [...roots];
  for (const { children } of found) for (const child of children) if (child.domain) found.push(child);
  return found;
}

export const copyOfTree = (node: TreeNode): TreeNode => adopt(createNode(node), node.children.map(copyOfTree));

/** The point whose greatest distance to any of these is least. */
export function centreOf(points: readonly Point[]): Point {
  let [leastSum, mostSum, leastGap, mostGap] = [Infinity, -Infinity, Infinity, -Infinity];
  for (const { x, y } of points) {
    leastSum = Math.min(leastSum, x + y);
    mostSum = Math.max(mostSum, x + y);
    leastGap = Math.min(leastGap, x - y);
    mostGap = Math.max(mostGap, x - y);
  }
  const [rising, falling] = [(leastSum + mostSum) / 2, (leastGap + mostGap) / 2];
  return { x: (rising + falling) / 2, y: (rising - falling) / 2 };
}
