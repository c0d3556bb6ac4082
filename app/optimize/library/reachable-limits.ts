// A limit that nothing can meet is still reported, but is not worked on: trying would cost every other repair.
import { NONE } from '../../common/columns.ts';
import { RISE } from '../../common/lanes.ts';
import { remembered } from '../../common/maps.ts';
import { DRIVES } from '../../design/design.ts';
import { equivalentsOf } from '../../design/equivalents.ts';
import { netCount } from '../../design/queries.ts';
import { givenLimit, LimitChecker, type LimitKind, type LimitRules } from '../../timing/reports/limits.ts';
import { pinCapacitance, type TimingState } from '../../timing/state.ts';
import type { UsableMasters } from '../rules/masters.ts';
import { inputLoadOf, slewOf } from './repeaters.ts';

/** The best that the usable cells could do, with no wire and a step at their inputs. */
export class LimitBounds {
  private readonly state: TimingState;
  private readonly usable: UsableMasters;
  private readonly lightest: number;
  private readonly slews = new Map<string, number>();

  constructor(state: TimingState, usable: UsableMasters) {
    this.state = state;
    this.usable = usable;
    const loads = usable.repeaters.map((master) => inputLoadOf(state.design, master));
    this.lightest = loads.length > 0 ? Math.min(...loads) : 0;
  }

  /** For a repeater that drives two others, without which there can be no tree. */
  ofTrees(kind: LimitKind): number {
    if (kind === 'slew') return this.leastSlew(this.usable.repeaters, 2 * this.lightest);
    return kind === 'fanout' ? 2 : 2 * this.lightest;
  }

  ofPin(kind: LimitKind, pin: number): number {
    const { state, usable } = this;
    const { pins, cells, library } = state.design;
    if (kind !== 'slew') return kind === 'fanout' ? 1 : this.lightest;
    if (!(pins.role[pin] & DRIVES)) return this.leastSlew(usable.repeaters, pinCapacitance(state, pin, RISE));
    if (pins.cell[pin] === NONE) return 0;
    const own = cells.master[pins.cell[pin]];
    const sizes = equivalentsOf(library, own).filter((master) => master === own || usable.isUsable[master]);
    return this.leastSlew(sizes, this.lightest);
  }

  private leastSlew(masters: number[], load: number): number {
    const key = `${masters} ${load}`;
    const slews = (): number[] => masters.map((master) => slewOf(this.state.design, master, 0, load));
    return remembered(this.slews, key, () => (masters.length > 0 ? Math.min(...slews()) : 0));
  }
}

/** Takes the constraints' limits out of `rules` where they cannot be met. The library's stay. */
export function dropUnreachable(state: TimingState, usable: UsableMasters, rules: LimitRules): LimitRules {
  const bounds = new LimitBounds(state, usable);
  const kinds = Object.keys(rules) as LimitKind[];
  for (const kind of kinds) if (rules[kind].design < bounds.ofTrees(kind)) rules[kind].design = Infinity;
  if (kinds.every((kind) => rules[kind].design === Infinity && rules[kind].byScope.size === 0)) return rules;
  const checker = new LimitChecker(state, rules);
  const judge = (kind: LimitKind, pin: number): void => {
    if (givenLimit(state, rules, kind, pin) < bounds.ofPin(kind, pin)) rules[kind].waived.add(pin);
  };
  for (let net = 0; net < netCount(state.design); net++) {
    checker.check(net, judge);
    checker.checkFanout(net, judge);
  }
  return rules;
}
