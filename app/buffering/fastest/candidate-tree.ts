/**
 * Predictive pruning makes a repeater's best candidate the last of a balanced tree. Wires and merges change the tree
 * lazily, and an expiration list finds what they make redundant: O(b²n log² n), with a tree for each resistance.
 * Li, "Fast Interconnect Optimization", II.C.
 */
import { beginProgramme, releaseSides, startSides, takeList, type Sides } from '../candidates.ts';
import { climb, type Programme } from '../climb.ts';
import { allows, idealGate, typesBy } from '../model.ts';
import { NEGATIVE, POSITIVE, type NetProblem } from '../problem.ts';
import { traces } from '../trace.ts';
import { LazyForest } from './lazy-forest.ts';
import { fastestAtDriver, type Fastest } from './result.ts';
import { TreeOfCandidates } from './tree-of-candidates.ts';

/** A tree for each resistance in rising order, and then the same again for the negative polarity if it can occur. */
type Trees = TreeOfCandidates[];

export function candidateTree(problem: NetProblem): Fastest {
  beginProgramme(problem);
  const root = takeList();
  // The first tree is pruned for the strongest gate of all, so it holds the best candidate of every driver.
  climb(problem.tree, new CandidateTreeProgramme(problem))[0].drainInto(root);
  return fastestAtDriver(problem, root);
}

class CandidateTreeProgramme implements Programme<Trees> {
  private readonly problem: NetProblem;
  private readonly forest = new LazyForest();
  private readonly resistances: number[];
  private readonly treeOfType: number[];
  private readonly typesByLoad: Int32Array;
  private readonly polarities: number;
  private readonly fresh: Sides = [takeList(), takeList()];

  constructor(problem: NetProblem) {
    const ofRepeaters = problem.repeaters.map(({ resistance }) => resistance);
    this.problem = problem;
    this.resistances = [...new Set([idealGate(problem).resistance, ...ofRepeaters])].sort((a, b) => a - b);
    this.treeOfType = ofRepeaters.map((resistance) => this.resistances.indexOf(resistance));
    this.typesByLoad = typesBy(problem, 'inputLoad');
    this.polarities = problem.repeaters.some(({ inverting }) => inverting) ? 2 : 1;
  }

  start(node: number): Trees {
    const sides = startSides(this.problem, node);
    const trees: Trees = [];
    for (let polarity = POSITIVE; polarity < this.polarities; polarity++) {
      for (const resistance of this.resistances) {
        const tree = new TreeOfCandidates(this.forest, resistance);
        if (sides[polarity].size > 0) tree.add(sides[polarity], 0);
        trees.push(tree);
      }
    }
    releaseSides(sides);
    return trees;
  }

  merge(first: Trees, second: Trees): Trees {
    for (let i = 0; i < first.length; i++) first[i] = first[i].mergeWith(second[i]);
    return first;
  }

  addRepeaters(trees: Trees, node: number): void {
    const { problem, fresh, resistances, typesByLoad } = this;
    for (let rank = 0; rank < typesByLoad.length; rank++) {
      const type = typesByLoad[rank];
      if (!allows(problem, problem.tree.site[node], type)) continue;
      const { inputLoad, intrinsicDelay, inverting } = problem.repeaters[type];
      for (let polarity = POSITIVE; polarity < this.polarities; polarity++) {
        const tree = trees[polarity * resistances.length + this.treeOfType[type]];
        if (tree.size === 0) continue;
        const requiredTime = tree.bestTime() - intrinsicDelay;
        const trace = traces.join(tree.bestTrace(), traces.repeater(node, type));
        fresh[inverting ? 1 - polarity : polarity].push(inputLoad, requiredTime, trace);
      }
    }
    for (let i = 0; i < trees.length; i++) {
      const list = fresh[i < resistances.length ? POSITIVE : NEGATIVE];
      const resistance = resistances[i % resistances.length];
      let best = -Infinity;
      for (let k = 0; k < list.size; k++) {
        const score = list.requiredTime[k] - resistance * list.load[k];
        if (score <= best) continue;
        best = score;
        trees[i].add(list, k);
      }
    }
    fresh[POSITIVE].size = fresh[NEGATIVE].size = 0;
  }

  addWire(trees: Trees, node: number): void {
    const { resistance, capacitance } = this.problem.tree;
    for (let i = 0; i < trees.length; i++) {
      trees[i].addWire(resistance[node], capacitance[node]);
      trees[i].expire();
    }
    this.forest.collectTraces();
  }
}
