import { grown, NONE } from '../../common/columns.ts';
import { type Lanes, sameLanes } from '../../common/lanes.ts';
import { append, remembered } from '../../common/maps.ts';
import type { Derate } from '../constraints/constraints.ts';
import { NetFlag, type TimingState } from '../state.ts';

/** Resolves `set_timing_derate` to a group of factors for each cell and net. */
export class Derates {
  private readonly state: TimingState;
  private readonly byScope = new Map<string, Derate[]>();
  private readonly offsets = new Map<string, number>();
  /** Most designs derate everything alike, and then the groups of the first cell and net serve all. */
  private readonly isUniform: boolean;
  private cellGroup = NONE;
  private netGroup = NONE;
  private used = 0;

  constructor(state: TimingState, derates: Derate[]) {
    this.state = state;
    for (const derate of derates) append(this.byScope, `${derate.scope.kind} ${derate.scope.id}`, derate);
    this.isUniform = derates.every(({ scope }) => scope.kind === 'design');
    this.store([], [() => false, () => false, () => false]);
  }

  get isUsed(): boolean {
    return this.byScope.size > 0;
  }

  bindCell(cell: number): void {
    if (!this.isUniform || this.cellGroup === NONE) this.cellGroup = this.groupOfCell(cell);
    this.state.cells.derate[cell] = this.cellGroup;
  }

  bindNet(net: number): void {
    if (!this.isUniform || this.netGroup === NONE) this.netGroup = this.groupOfNet(net);
    this.state.nets.wireDerate[net] = this.netGroup + (this.state.nets.flags[net] & NetFlag.carriesClock ? 4 : 0);
  }

  private groupOfCell(cell: number): number {
    const scopes = this.present(`master ${this.state.design.cells.master[cell]}`, `cell ${cell}`);
    return remembered(this.offsets, `cell ${scopes.join()}`, () =>
      this.store(scopes, [(d) => d.cellDelay && d.data, (d) => d.cellDelay && d.clock, (d) => d.cellCheck]),
    );
  }

  private groupOfNet(net: number): number {
    const scopes = this.present(`net ${net}`);
    return remembered(this.offsets, `net ${scopes.join()}`, () =>
      this.store(scopes, [(d) => d.netDelay && d.data, (d) => d.netDelay && d.clock]),
    );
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
