/**
 * What a driver's input load costs the stage before it: the least delay of a repeater chain that starts with the
 * smallest repeater, keeps the polarity and drives that load. A query is O(1) from a logarithmic table.
 * Alpert et al., "Simultaneous Driver Sizing and Buffer Insertion Using a Delay Penalty Estimation Technique".
 */
import type { Repeater } from './problem.ts';

const TABLE_STEPS = 3000;
const TABLE_SPAN = 20_000;
const STEPS_PER_LOG = TABLE_STEPS / Math.log(TABLE_SPAN);

export interface PenaltyOptions {
  /** At the start of the chain. By default, the slew that the first repeater's delay assumes. */
  inputSlew?: number;
  /** In ps for each unit of driver area. */
  areaWeight?: number;
}

/** A chain, up to the input of its last repeater. */
interface Chain {
  last: Repeater;
  /** At the last repeater's output. */
  isInverted: boolean;
  delay: number;
  slew: number;
}

const delayThrough = ({ last, delay, slew }: Chain, load: number): number =>
  delay + Math.max(0, last.intrinsicDelay + last.resistance * load + last.slewSensitivity * (slew - last.nominalSlew));

/**
 * The chains that no other beats in both delay and slew. The paper lets sizes only rise along a chain; that loses
 * solutions once polarity and slew count (two equal inverters, for one), so any repeater may follow any other here.
 */
function usefulChains(repeaters: readonly Repeater[], firsts: Chain[]): Chain[] {
  let kept: Chain[] = [];
  const covers = (a: Chain, b: Chain): boolean =>
    a.last === b.last && a.isInverted === b.isInverted && a.delay <= b.delay && a.slew <= b.slew;
  for (let fresh = firsts; fresh.length > 0;) {
    for (const chain of fresh) {
      if (kept.some((other) => covers(other, chain))) continue;
      kept = [...kept.filter((other) => !covers(chain, other)), chain];
    }
    const alive = new Set(kept);
    fresh = fresh
      .filter((chain) => alive.has(chain))
      .flatMap((chain) =>
        repeaters.map((next) => ({
          last: next,
          isInverted: chain.isInverted !== next.inverting,
          delay: delayThrough(chain, next.inputLoad),
          slew: chain.last.intrinsicSlew + chain.last.slewResistance * next.inputLoad,
        })),
      );
  }
  return kept;
}

export class DelayPenalty {
  private readonly smallestLoad: number;
  private readonly areaWeight: number;
  private readonly chains: Chain[];
  private readonly table = new Float64Array(TABLE_STEPS + 1);

  constructor(repeaters: readonly Repeater[], { inputSlew, areaWeight = 0 }: PenaltyOptions = {}) {
    this.areaWeight = areaWeight;
    this.smallestLoad = Math.min(...repeaters.map(({ inputLoad }) => inputLoad));
    const firsts = repeaters
      .filter(({ inputLoad }) => inputLoad === this.smallestLoad)
      .map((last) => ({ last, isInverted: last.inverting, delay: 0, slew: inputSlew ?? last.nominalSlew }));
    this.chains = usefulChains(repeaters, firsts).filter(({ isInverted }) => !isInverted);
    for (let step = 0; step <= TABLE_STEPS; step++) {
      this.table[step] = this.fastestChain(this.smallestLoad * Math.exp(step / STEPS_PER_LOG));
    }
  }

  /** The whole penalty of a driver, in ps. */
  of(inputLoad: number, area = 0): number {
    return this.fromTable(inputLoad) + this.areaWeight * area;
  }

  /** The chain's delay without the table. A load no larger than the smallest repeater's needs no chain. */
  direct(load: number): number {
    return load <= this.smallestLoad ? 0 : this.fastestChain(load);
  }

  private fromTable(load: number): number {
    const position = Math.log(load / this.smallestLoad) * STEPS_PER_LOG;
    if (!(position > 0 && position < TABLE_STEPS)) return this.direct(load);
    const step = Math.floor(position);
    return this.table[step] + (position - step) * (this.table[step + 1] - this.table[step]);
  }

  private fastestChain(load: number): number {
    let least = Infinity;
    for (const chain of this.chains) least = Math.min(least, delayThrough(chain, load));
    return least;
  }
}
