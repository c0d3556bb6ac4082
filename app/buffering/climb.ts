import { BLOCKED, NO_SINK, type RcTree } from './problem.ts';

/** The steps of a bottom-up dynamic programme. A `State` stands for the candidates of one subtree. */
export interface Programme<State> {
  /** The sink at a node, or the bare end of a wire if the node has none. */
  start(node: number): State;
  /** Uses up both states. */
  merge(first: State, second: State): State;
  addRepeaters(state: State, node: number): void;
  /** Adds the edge from `node` up to its parent. */
  addWire(state: State, node: number): void;
}

/** Runs a programme from the sinks to the driver. It is a loop, so the depth of the tree does not matter. */
export function climb<State>(tree: RcTree, programme: Programme<State>): State {
  const { parent, polarity, site } = tree;
  const waiting: (State | undefined)[] = new Array(tree.nodeCount);
  for (let node = tree.nodeCount - 1; ; node--) {
    let state = waiting[node];
    waiting[node] = undefined;
    if (state === undefined) state = programme.start(node);
    else if (polarity[node] !== NO_SINK) state = programme.merge(state, programme.start(node));
    if (site[node] !== BLOCKED) programme.addRepeaters(state, node);
    if (node === 0) return state;
    programme.addWire(state, node);
    const sibling = waiting[parent[node]];
    waiting[parent[node]] = sibling === undefined ? state : programme.merge(sibling, state);
  }
}
