import { grown } from '../../common/columns.ts';
import { type Lanes, sameLanes } from '../../common/lanes.ts';
import { append, remembered } from '../../common/maps.ts';
import type { Derate } from '../constraints/constraints.ts';
import { NetFlag, type TimingState } from '../state.ts';

/** Resolves `set_timing_derate` to a group of factors for each cell and net. */
export class Derates {
  private readonly state: TimingState;
  private readonly byScope = new Map<string, Derate[]>();
  private readonly offsets = new Map<string, number>();
  private used = 0;

  constructor(state: TimingState, derates: Derate[]) {
    this.state = state;
    for (const derate of derates) append(this.byScope, `${derate.scope.kind} ${derate.scope.id}`, derate);
    this.store([], [() => false, () => false, () => false]);
  }

  get isUsed(): boolean {
    return this.byScope.size > 0;
  }

  bindCell(cell: number): void {
    const scopes = this.present(`master ${this.state.design.cells.master[cell]}`, `cell ${cell}`);
    this.state.cells.derate[cell] = remembered(this.offsets, `cell ${scopes.join()}`, () =>
      this.store(scopes, [(d) => d.cellDelay && d.data, (d) => d.cellDelay && d.clock, (d) => d.cellCheck]),
    );
  }

  bindNet(net: number): void {
    const scopes = this.present(`net ${net}`);
    const offset = remembered(this.offsets, `net ${scopes.join()}`, () =>
      this.store(scopes, [(d) => d.netDelay && d.data, (d) => d.netDelay && d.clock]),
    );
    this.state.nets.wireDerate[net] = offset + (this.state.nets.flags[net] & NetFlag.carriesClock ? 4 : 0);
  }

  private present(...scopes: string[]): string[] {
    return ['design 0', ...scopes].filter((scope) => this.byScope.has(scope));
  }

  /** Stores a group for each of `uses`. The scopes run from the widest to the narrowest. */
  private store(scopes: string[], uses: ((derate: Derate) => boolean)[]): number {
    const derates = scopes.flatMap((scope) => this.byScope.get(scope) ?? []);
    const factors = uses.flatMap((applies) =>
      derates.filter(applies).reduce((group, { factor }) => overridden(group, factor), sameLanes(1)),
    );
    this.state.derates = grown(this.state.derates, this.used + factors.length);
    this.state.derates.set(factors, this.used);
    return (this.used += factors.length) - factors.length;
  }
}

/** `base` with the lanes that `given` has. */
export const overridden = (base: Lanes, given: Lanes): Lanes =>
  base.map((value, lane) => (Number.isNaN(given[lane]) ? value : given[lane])) as Lanes;
