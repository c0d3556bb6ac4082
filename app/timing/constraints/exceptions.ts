import { LATE } from '../../common/lanes.ts';
import { append } from '../../common/maps.ts';
import type { PathException, PathPoint } from './constraints.ts';
import { mergeExceptions, pointsOf } from './merge-exceptions.ts';

/** For each exception that a path may still match, how many of its `-through` lists the path has passed. */
export type Progress = ReadonlyMap<number, number>;
export const NO_PROGRESS: Progress = new Map();

/** Where a path starts or ends: a pin with the signal's edge there, and a clock with its own edge. */
export interface PathEnd {
  pin: number;
  edge: number;
  clock: number;
  clockEdge: number;
}

const hasEdge = ({ edges }: PathPoint, edge: number): boolean => ((edges >> edge) & 1) === 1;

const KIND_RANKS = { multicycle: 0, delay: 1, false: 2 };

/** Matches paths against false, multicycle and delay exceptions, a pin at a time. */
export class Exceptions {
  readonly list: PathException[];
  readonly fromPins = new Map<number, number[]>();
  readonly throughPins = new Map<number, [exception: number, position: number][]>();
  readonly toPins = new Map<number, number[]>();
  private readonly fromClocks = new Map<number, number[]>();
  private readonly toClocks = new Map<number, number[]>();
  private readonly toAnywhere: number[] = [];

  constructor(given: PathException[]) {
    this.list = mergeExceptions(given);
    this.list.forEach(({ from, through, to }, id) => {
      for (const pin of from?.pins ?? []) append(this.fromPins, pin, id);
      for (const clock of from?.clocks ?? []) append(this.fromClocks, clock, id);
      through.forEach(({ pins }, position) => pins.forEach((pin) => append(this.throughPins, pin, [id, position])));
      for (const pin of to?.pins ?? []) append(this.toPins, pin, id);
      for (const clock of to?.clocks ?? []) append(this.toClocks, clock, id);
      if (!to) this.toAnywhere.push(id);
    });
  }

  /** Adds the exceptions whose `-from` names this start. */
  start(progress: Progress, { pin, edge, clock, clockEdge }: PathEnd): Progress {
    const matching = (ids: number[] = [], at: number): number[] =>
      ids.filter((id) => hasEdge(this.list[id].from as PathPoint, at));
    const started = [...matching(this.fromPins.get(pin), edge), ...matching(this.fromClocks.get(clock), clockEdge)];
    return started.length === 0 ? progress : new Map([...progress, ...started.map((id) => [id, 0] as const)]);
  }

  pass(progress: Progress, pin: number, edge: number): Progress {
    const advanced = (this.throughPins.get(pin) ?? []).filter(
      ([id, position]) => this.passed(progress, id) === position && hasEdge(this.list[id].through[position], edge),
    );
    if (advanced.length === 0) return progress;
    return new Map([...progress, ...advanced.map(([id, position]) => [id, position + 1] as const)]);
  }

  /** Whether the path is false wherever it ends. */
  excludes(progress: Progress): boolean {
    for (const [id, passed] of progress) {
      const { kind, setup, hold, through, to, endEdges } = this.list[id];
      if (kind === 'false' && setup && hold && !to && endEdges === 3 && passed === through.length) return true;
    }
    return false;
  }

  /** Every exception that the path matches if it ends here, the strongest first. */
  matching(progress: Progress, { pin, edge, clock, clockEdge }: PathEnd): PathException[] {
    const byPoint = (ids: number[] = [], at: number): number[] =>
      ids.filter((id) => hasEdge(this.list[id].to as PathPoint, at));
    return [...byPoint(this.toPins.get(pin), edge), ...byPoint(this.toClocks.get(clock), clockEdge), ...this.toAnywhere]
      .filter(
        (id) => this.passed(progress, id) === this.list[id].through.length && (this.list[id].endEdges >> edge) & 1,
      )
      .sort((a, b) => rank(this.list[b]) - rank(this.list[a]) || this.breakTie(a, b))
      .map((id) => this.list[id]);
  }

  /** -1 if the path did not start where the exception does. */
  private passed(progress: Progress, id: number): number {
    return progress.get(id) ?? (this.list[id].from ? -1 : 0);
  }

  /** A command replaces an earlier one for the same points. Otherwise the tighter one wins. */
  private breakTie(a: number, b: number): number {
    const [first, second] = [this.list[a], this.list[b]];
    if (first.kind === 'false' || first.value === second.value || pointsOf(first) === pointsOf(second)) return b - a;
    return first.kind === 'delay' && !first.setup ? second.value - first.value : first.value - second.value;
  }
}

/** SDC's precedence: by kind, and then by how specific the points are. */
function rank({ kind, from, through, to }: PathException): number {
  const features = [from?.pins, to?.pins, through, from?.clocks, to?.clocks];
  return features.reduce((sum, list) => sum * 2 + (list?.length ? 1 : 0), KIND_RANKS[kind]);
}

export const appliesTo = (exception: PathException, side: number): boolean =>
  side === LATE ? exception.setup : exception.hold;
