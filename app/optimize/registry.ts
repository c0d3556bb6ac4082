import { UserError } from '../common/errors.ts';
import { auto } from './auto/auto.ts';
import { differentiable } from './differentiable/differentiable.ts';
import { eco } from './eco/eco.ts';
import { handingOverToEco } from './eco/hand-over.ts';
import { exact } from './exact/exact.ts';
import { lab } from './lab/lab.ts';
import { netBased } from './net-based/net-based.ts';
import type { Optimizer } from './optimizer.ts';
import { pbbi } from './pbbi/pbbi.ts';
import { guarded } from './rules/guard.ts';
import { mindingGates } from './rules/gating.ts';

/** Every circuit-wide algorithm. The command line, the workbench and the benchmark all read this list. */
export const OPTIMIZERS: Optimizer[] = [handingOverToEco(auto), eco, netBased, pbbi, lab, exact, differentiable]
  .map(mindingGates)
  .map(guarded);

export function findOptimizer(name: string): Optimizer {
  const found = OPTIMIZERS.find((optimizer) => optimizer.name === name);
  if (found) return found;
  throw new UserError(
    `There is no algorithm ${name}. Choose from: ${OPTIMIZERS.map((known) => known.name).join(', ')}.`,
  );
}
