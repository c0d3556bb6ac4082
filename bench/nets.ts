/** The experiments of the papers on one net. `node bench/nets.ts SECTION...` runs only some of them. */
import { bounded } from './nets/bounded.ts';
import { approximations, predictivePruning } from './nets/cost.ts';
import { crossovers } from './nets/crossovers.ts';
import { candidateTree, convexHull, fewSinks } from './nets/fastest.ts';
import { boosters, capDp, delayPenalty, slews } from './nets/models.ts';

const SECTIONS: Record<string, () => void | Promise<void>> = {
  convex: convexHull,
  'candidate-tree': candidateTree,
  'few-sinks': fewSinks,
  predictive: predictivePruning,
  approximate: approximations,
  crossovers,
  bounded,
  capdp: capDp,
  'slew-aware': slews,
  penalty: delayPenalty,
  booster: boosters,
};

export async function run(sections = Object.keys(SECTIONS)): Promise<void> {
  const unknown = sections.find((name) => !Object.hasOwn(SECTIONS, name));
  if (unknown) throw new Error(`There is no section ${unknown}. Choose from ${Object.keys(SECTIONS).join(', ')}.`);
  for (const name of sections) await SECTIONS[name]();
}

if (import.meta.main) await run(process.argv.length > 2 ? process.argv.slice(2) : undefined);
