// Taking back some of what an algorithm did.
import type { Assignment } from './assignment.ts';
import { type Choice, freeNets } from './circuit.ts';
import { Menus } from './menus.ts';
import { shortfallAround } from './net-pass.ts';
import type { Search } from './net-solver.ts';
import { measure, sameChoice, TOLERANCE } from './option.ts';
import { netsBySlack } from './paths.ts';

/**
 * Brings the cost down to a budget. First go the repeaters that timing misses least. Then whole nets go back to how
 * they were, those with most slack first, which also gives up sizes and the repair of limits.
 */
export function keepWithinBudget(search: Search, initial: readonly Choice[], budget: number): void {
  const { assignment } = search;
  const { circuit, options } = assignment;
  const isOver = (): boolean => assignment.cost > budget + TOLERANCE;
  if (!isOver()) return;
  const nets = freeNets(circuit);
  const menus = new Menus(search);
  menus.refresh(nets, 0);
  menus.backOff(nets, -Infinity, budget);
  for (const net of netsBySlack(assignment, nets).reverse()) {
    if (!isOver()) return;
    const original = measure(circuit, net, initial[net]);
    if (original.cost < options[net].cost) assignment.take(net, original);
  }
}

/** Every change brings its own error of the model. This keeps only those that timing or a limit depends on. */
export function keepNeededChanges(assignment: Assignment, initial: readonly Choice[]): void {
  const { circuit, options } = assignment;
  let changed = freeNets(circuit).filter((net) => !sameChoice(options[net], initial[net]));
  const added = new Map(changed.map((net) => [net, options[net].cost - measure(circuit, net, initial[net]).cost]));
  changed.sort((a, b) => (added.get(a) as number) - (added.get(b) as number));
  const isNeeded = (net: number): boolean => {
    const [option, shortfall] = [options[net], shortfallAround(assignment, net)];
    assignment.choose(net, initial[net]);
    if (shortfallAround(assignment, net) <= shortfall + TOLERANCE && options[net].violation <= option.violation)
      return false;
    assignment.choose(net, option);
    return true;
  };
  for (let count = Infinity; changed.length < count; changed = changed.filter(isNeeded)) count = changed.length;
}
