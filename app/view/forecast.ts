/** What a change would do, measured by making it and taking it back. */
import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { type Edit, invertEdits } from '../design/edits.ts';
import { isFillEdit } from '../design/legalize/legal-edits.ts';
import { findName } from '../design/names.ts';
import { findNet, netCount, pinName, pinsOfCell } from '../design/queries.ts';
import { findMaster } from '../design/library.ts';
import { Baseline, type Regression } from '../optimize/campaign/baseline.ts';
import type { Check } from '../timing/report-types.ts';
import { type Excess, excessesOn, worstExcesses } from '../timing/reports/limits.ts';
import { slackSummary } from '../timing/reports/summary.ts';
import type { ScenarioTimer } from '../timing/scenario.ts';
import type { Timer } from '../timing/timer.ts';
import { type Lens, timerIn } from './scenarios.ts';

export interface SlackChange {
  worstSlackPs: number;
  tnsPs: number;
}

/** Legalised and fully timed. Changes are those seen through the lens, and more slack is positive. */
export interface Effect extends SlackChange {
  /** The change of the worst slack at the watched pins, and what it becomes. Null if no timed path crosses them. */
  slackPs: number | null;
  newSlackPs: number | null;
  hold: SlackChange;
  /** How many more limits are exceeded. */
  limits: number;
  areaUm2: number;
  /** The scenario that is left with the least slack, whichever is looked at. Null where there is only one. */
  worst: { scenario: string; slackPs: number } | null;
  /** What passed and would fail, and the failing hold checks that would get worse, in any scenario. */
  breaks: { kind: Regression['kind']; count: number; pin: string; scenario: string }[];
  /** The cells that would make room. */
  pushed: number[];
}

export interface Trial {
  /** The cells that are meant to change. Any other that moves is pushed. */
  cells: readonly number[];
  /** Asked for before and after, since a resize may renumber pins. */
  watchedPins(): number[];
  /** Returns all that it applied. If it throws, nothing has changed. */
  apply(): Edit[];
  /** Sees the design while it is changed. */
  look?(applied: Edit[]): void;
  onUndone?(inverse: Edit[]): void;
}

/** The timing before any trial. */
interface Rest {
  baseline: Baseline;
  /** The net of each of the baseline's excesses. */
  excessNets: number[];
  columns: Map<ScenarioTimer, Float32Array[]>;
  figures?: { key: string; values: number[] };
}

/** Removed ones too. */
export const cellsNamedBy = (design: Design, edits: readonly Edit[]): number[] => [
  ...new Set(edits.flatMap((edit) => ('cell' in edit ? [findName(design.cells.names, edit.cell)] : []))),
];

/** For applied edits. */
export function pushedBy(design: Design, edits: readonly Edit[], meant: readonly number[]): number[] {
  const named = (wanted: Edit['kind']): number[] =>
    cellsNamedBy(
      design,
      edits.filter(({ kind }) => kind === wanted),
    );
  const own = new Set([...meant, ...named('addCell'), ...named('resize')]);
  return named('move').filter((cell) => !own.has(cell));
}

function areaChange(design: Design, edits: readonly Edit[]): number {
  const area = (name: string): number => design.library.masters[findMaster(design.library, name)].areaUm2;
  return edits.reduce((sum, edit) => {
    if (edit.kind === 'resize') return sum + area(edit.to) - area(edit.from);
    if ((edit.kind !== 'addCell' && edit.kind !== 'removeCell') || isFillEdit(design, edit)) return sum;
    return sum + (edit.kind === 'addCell' ? 1 : -1) * area(edit.master);
  }, 0);
}

function netsTouchedBy(design: Design, edits: readonly Edit[]): number[] {
  const names = edits.flatMap((edit) => {
    if (edit.kind === 'reconnect') return [edit.from, edit.to];
    return 'connections' in edit ? edit.connections.map(([, net]) => net) : 'net' in edit ? [edit.net] : [];
  });
  const cells = cellsNamedBy(design, edits).filter((cell) => cell !== NONE && design.cells.master[cell] !== NONE);
  return [
    ...names.map((name) => (name === null ? NONE : findNet(design, name))),
    ...cells.flatMap((cell) => pinsOfCell(design, cell).map((pin) => design.pins.net[pin])),
  ].filter((net) => net !== NONE);
}

/** All that a limit depends on, beside the cells and wires of the net itself. */
const limitedColumns = ({ state, design }: ScenarioTimer): Float32Array[] =>
  [state.nets.slew, state.nets.load].map((column) => column.subarray(0, 4 * netCount(design)));

function worstScenario({ scenarios }: Timer, check: Check): Effect['worst'] {
  if (scenarios.length === 1) return null;
  const timed = scenarios.flatMap((scenario) => {
    const slackPs = slackSummary(scenario, check).worstSlackPs;
    return slackPs === null ? [] : [{ scenario: scenario.name, slackPs }];
  });
  return timed.sort((a, b) => a.slackPs - b.slackPs)[0] ?? null;
}

/** Trials that follow each other share what is known of the design at rest, and check limits only where they reach. */
export class Forecaster {
  private readonly timer: Timer;
  private known: { editCount: number; rest: Rest } | null = null;

  constructor(timer: Timer) {
    this.timer = timer;
  }

  effectOf(trial: Trial, lens: Lens = {}): Effect {
    const { timer } = this;
    const { design } = timer;
    const rest = this.rest();
    // With the same figures wanted, taking one trial back and making the next share an update.
    const key = JSON.stringify([lens, trial.watchedPins()]);
    if (rest.figures?.key !== key) rest.figures = { key, values: this.figuresOf(trial, lens) };
    const before = rest.figures.values;
    const applied = trial.apply();
    try {
      const after = this.figuresOf(trial, lens);
      const [slackPs, worstSlackPs, tnsPs, worstHoldPs, holdTnsPs] = after.map((value, at) => value - before[at]);
      const effect: Effect = {
        slackPs: Number.isFinite(slackPs) ? slackPs : null,
        newSlackPs: Number.isFinite(after[0]) ? after[0] : null,
        worstSlackPs,
        tnsPs,
        hold: { worstSlackPs: worstHoldPs, tnsPs: holdTnsPs },
        ...this.failuresAfter(applied, rest, lens),
        areaUm2: areaChange(design, applied),
        worst: worstScenario(timer, lens.check ?? 'setup'),
        pushed: pushedBy(design, applied, trial.cells),
      };
      trial.look?.(applied);
      return effect;
    } finally {
      const inverse = invertEdits(applied);
      timer.apply(inverse);
      trial.onUndone?.(inverse);
      this.known = { editCount: timer.editCount, rest };
    }
  }

  private rest(): Rest {
    const { timer, known } = this;
    if (known?.editCount === timer.editCount) return known.rest;
    const baseline = new Baseline(timer);
    const rest = {
      baseline,
      excessNets: baseline.excesses.map(({ pin }) => timer.design.pins.net[pin]),
      columns: new Map(timer.scenarios.map((own) => [own, limitedColumns(own).map((column) => column.slice())])),
    };
    this.known = { editCount: timer.editCount, rest };
    return rest;
  }

  private figuresOf(trial: Trial, lens: Lens): number[] {
    const timer = timerIn(this.timer, lens);
    const slack = trial
      .watchedPins()
      .reduce((least, pin) => Math.min(least, timer.pinSlack(pin, lens.check)), Infinity);
    const [setup, hold] = [slackSummary(timer, 'setup'), slackSummary(timer, 'hold')];
    return [slack, setup.worstSlackPs ?? 0, setup.tnsPs, hold.worstSlackPs ?? 0, hold.tnsPs];
  }

  private failuresAfter(applied: Edit[], rest: Rest, lens: Lens): Pick<Effect, 'limits' | 'breaks'> {
    const { timer } = this;
    timer.updateArrivals();
    const reached = new Set(netsTouchedBy(timer.design, applied));
    for (const [scenario, old] of rest.columns) {
      limitedColumns(scenario).forEach((now, column) => {
        const before = old[column];
        for (let at = 0; at < before.length; at++) if (now[at] !== before[at]) reached.add(at >> 2);
      });
    }
    const nets = [...reached].filter((net) => timer.design.nets.pinCount[net] > 0);
    const found = new Map(timer.scenarios.map((scenario) => [scenario, excessesOn(scenario, nets)]));
    const { scenarios } = timerIn(timer, lens);
    const count = (excesses: Excess[]): number =>
      worstExcesses(excesses.filter(({ scenario }) => scenarios.includes(scenario))).length;
    const former = rest.baseline.excesses.filter((_, at) => reached.has(rest.excessNets[at]));
    const regressions = rest.baseline.regressions(undefined, (scenario) => found.get(scenario) ?? []);
    return {
      limits: count([...found.values()].flat()) - count(former),
      breaks: Array.from(
        Map.groupBy(regressions, ({ kind }) => kind),
        ([kind, all]) => ({
          kind,
          count: new Set(all.map(({ pin }) => pin)).size,
          pin: pinName(timer.design, all[0].pin),
          scenario: all[0].scenario.name,
        }),
      ),
    };
  }
}
