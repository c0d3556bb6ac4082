import { NONE } from '../../common/columns.ts';
import { sameLanes } from '../../common/lanes.ts';
import type { Design } from '../../design/design.ts';
import type { Clock } from '../../timing/constraints/constraints.ts';
import type { Budget } from '../tcl/budget.ts';
import { walk } from './netlist-walk.ts';

/** The clocks while a script runs. A removed clock keeps its id until the script ends. */
export class ClockTable {
  readonly all: Clock[] = [];
  private readonly byName = new Map<string, number>();
  private readonly bySource = new Map<number, number[]>();

  live(): number[] {
    return [...this.byName.values()];
  }

  find(name: string): number {
    return this.byName.get(name) ?? NONE;
  }

  isLive(id: number): boolean {
    return this.find(this.all[id].name) === id;
  }

  definedAt(pin: number): readonly number[] {
    return this.bySource.get(pin) ?? [];
  }

  /** The clock of this name, new if there is none. Defining a clock again keeps what was said about it. */
  named(name: string): number {
    if (this.byName.has(name)) return this.find(name);
    this.byName.set(name, this.all.length);
    this.all.push({
      name,
      period: NaN,
      waveform: [NaN, NaN],
      sources: [],
      isPropagated: false,
      generated: null,
      transition: sameLanes(NaN),
      latency: sameLanes(NaN),
      sourceLatency: sameLanes(NaN),
      uncertainty: { setup: NaN, hold: NaN },
    });
    return this.all.length - 1;
  }

  setSources(id: number, sources: number[]): void {
    for (const pin of this.all[id].sources)
      this.bySource.set(
        pin,
        this.definedAt(pin).filter((other) => other !== id),
      );
    for (const pin of sources) this.bySource.set(pin, [...this.definedAt(pin), id]);
    this.all[id].sources = sources;
  }

  remove(id: number): void {
    this.setSources(id, []);
    if (this.isLive(id)) this.byName.delete(this.all[id].name);
  }

  /** The clocks that arrive at a pin, with their senses there. A clock's source hides the clocks behind it. */
  reaching(design: Design, pin: number, budget: Budget, except = NONE): Map<number, number> {
    const othersAt = (at: number): number[] => this.definedAt(at).filter((id) => id !== except);
    const found = new Map<number, number>();
    for (const [at, sense] of walk(design, [pin], 'backward', budget, (next) => othersAt(next).length > 0)) {
      for (const id of othersAt(at)) found.set(id, (found.get(id) ?? 0) | sense);
    }
    return found;
  }
}
