/** The experiments of the papers on whole circuits. `node bench/circuit-papers.ts SECTION...` runs only some of them. */
import { driverSizing, realDesigns } from './circuit-papers/designs.ts';
import { lowerBound, optimum } from './circuit-papers/optimum.ts';
import { constraints, gateSizing, levels, netOrders, tightest } from './circuit-papers/iscas.ts';

const SECTIONS: Record<string, () => void> = {
  tightest,
  constraints,
  sizing: gateSizing,
  orders: netOrders,
  levels,
  optimum,
  bound: lowerBound,
  penalty: driverSizing,
  designs: () => realDesigns(['gcd', 'c432', 'c880', 'c1908']),
};

/** These take several minutes more, and run only by name. */
const LONG_SECTIONS: Record<string, () => void> = {
  'all-designs': () => realDesigns(),
};

export async function run(sections = Object.keys(SECTIONS)): Promise<void> {
  const all = { ...SECTIONS, ...LONG_SECTIONS };
  const unknown = sections.find((name) => !Object.hasOwn(all, name));
  if (unknown) throw new Error(`There is no section ${unknown}. Choose from ${Object.keys(all).join(', ')}.`);
  for (const name of sections) all[name]();
}

if (import.meta.main) await run(process.argv.length > 2 ? process.argv.slice(2) : undefined);
