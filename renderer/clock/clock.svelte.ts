import type { ClockChoice } from '../../app/clock/model/probe.ts';
import type { HandChange } from '../../app/clock/edits/by-hand.ts';
import type { Variation } from '../../app/clock/variation/model.ts';
import type { DecompositionDrawing, NetworkDrawing } from '../../app/clock/view/drawing.ts';
import type { WholeClockDrawing } from '../../app/clock/view/whole-drawing.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import type { ClockOverview, DesignClock, JobCall, JobName, JobResult, RunView } from '../../main/api/contract.ts';
import { call } from '../api.ts';
import { decimal } from '../format.ts';
import { lens } from '../lens.svelte.ts';
import { preferences } from '../preferences.svelte.ts';
import { workbench } from '../workbench.svelte.ts';
import { CLOCK_PALETTES, type ClockPalette } from './colours.ts';
import { picoseconds } from './format.ts';
import type { Picked } from './picking.ts';

/** A network or the design's own clock in one revision, and the spread of its sinks in its latest run. They are replaced together. */
export interface ShownClock {
  overview: ClockOverview;
  /** Null while a network is shown. */
  design: DesignClock | null;
  drawing: NetworkDrawing | WholeClockDrawing | null;
  spreads: { run: number; spread: Float64Array; absolute: Float64Array } | null;
}

type Options<Name extends JobName> = Omit<JobCall<Name>, 'project' | 'revision' | 'net' | keyof ClockChoice>;
type Change = 'clockSize' | 'clockLinks' | 'clockEdit' | 'clockRetune';

export type Subject = 'design' | 'network';

const COMPARED_AT_FIRST = 3;

/** All that the clock workspace shows, and the actions that change it. */
class ClockWorkspace {
  shown = $state.raw<ShownClock | null>(null);
  decomposition = $state.raw<DecompositionDrawing | null>(null);
  wantsDecomposition = $state(false);
  picked = $state.raw<Picked | null>(null);
  /** While a link is being drawn, the name of the sink that it starts at. */
  linkStart = $state<string | null>(null);
  tab = $state<'layout' | 'tree' | 'scenarios' | 'risks'>('layout');
  colouring = $state<'delay' | 'spread'>('delay');
  skewLimitPs = $state<number | undefined>();
  /** For new runs and for direct sizing. */
  variation = $state<Partial<Variation>>({});
  compared = $state.raw<RunView[]>([]);
  check = $state.raw<JobResult<'clockCheck'> | null>(null);
  private project = '';
  private net: string | undefined;
  private choice: ClockChoice = {};
  /** Until the user says, a revision with a network shows that. */
  private subject: Subject | undefined;
  private comparedIds: number[] | null = null;

  /** Answers to any but the latest of these requests are dropped. */
  private lastLoad = 0;
  private lastCompare = 0;

  get palette(): ClockPalette {
    return CLOCK_PALETTES[preferences.theme];
  }

  /** What is shown, as requests name it. */
  private get at(): { project: string; revision: number; net?: string } & ClockChoice {
    const { clock, scenario } = this.shown?.design ?? {};
    if (clock !== undefined) return { ...workbench.at, clock, scenario };
    return { ...workbench.at, net: this.shown?.overview.network?.net };
  }

  async load(chosen?: string): Promise<void> {
    const number = ++this.lastLoad;
    const { at } = workbench;
    this.enter(at.project);
    const net = chosen ?? this.net;
    const overview = await call('clockOverview', { ...at, net });
    const shownNet = overview.network?.net;
    const isOfDesign =
      overview.clocks.length > 0 && (this.subject ?? (overview.network ? 'network' : 'design')) === 'design';
    const design = isOfDesign
      ? await call('designClock', { ...at, ...this.choice, scenario: lens.scenario ?? this.choice.scenario })
      : null;
    const isShown = (known: ClockOverview['runs'][0]): boolean =>
      'clock' in known
        ? known.clock === design?.clock && known.sinks === design.sinks
        : !design && known.net === shownNet;
    const run = overview.runs.findLast((known) => known.revision === at.revision && isShown(known))?.run;
    const ofNetwork = (): Promise<ArrayBuffer> | null =>
      shownNet === undefined ? null : call('clockDrawing', { ...at, net: shownNet });
    const [drawing, spreads] = await Promise.all([
      design ? call('designClockDrawing', { ...at, clock: design.clock, scenario: design.scenario }) : ofNetwork(),
      run === undefined ? null : call('clockSpreads', { project: at.project, run }),
    ]);
    if (number !== this.lastLoad) return;
    this.net = net;
    this.picked = this.linkStart = this.decomposition = null;
    if (this.check?.revision !== at.revision || this.check.net !== shownNet) this.check = null;
    this.shown = {
      overview,
      design,
      drawing: drawing && unpackColumns(drawing),
      spreads: spreads && unpackColumns(spreads),
    };
    const stored = overview.runs.map((known) => known.run);
    const compared = this.comparedIds?.filter((id) => stored.includes(id)) ?? stored.slice(-COMPARED_AT_FIRST);
    await Promise.all([this.compare(compared), this.showDecomposition(this.wantsDecomposition)]);
  }

  /** While the window looks at one scenario, the clock does too, and they change together. */
  async choose(choice: ClockChoice, subject: Subject = 'design'): Promise<void> {
    if (choice.scenario && lens.scenario) await workbench.look({ scenario: choice.scenario });
    [this.choice, this.subject] = [{ ...this.choice, ...choice }, subject];
    return this.load();
  }

  async showDecomposition(isShown: boolean): Promise<void> {
    this.wantsDecomposition = isShown;
    const { shown } = this;
    const packed = isShown && shown?.drawing && !shown.design ? await call('clockDecomposition', this.at) : null;
    if (shown === this.shown && isShown === this.wantsDecomposition)
      this.decomposition = packed && unpackColumns(packed);
  }

  /** Shows these runs side by side, each with its yield at the present limit. */
  async compare(runs = this.comparedIds ?? []): Promise<void> {
    const number = ++this.lastCompare;
    this.comparedIds = [...new Set(runs)].slice(-this.palette.runs.length);
    const request = { project: this.project, skewLimitPs: this.limit };
    const views = await Promise.all(this.comparedIds.map((run) => call('clockRun', { ...request, run })));
    if (number === this.lastCompare) this.compared = views.sort((a, b) => a.run - b.run);
  }

  /** Goes to the result of a build, which may be in a project that is not open yet. */
  async showBuilt(project: string, result: JobResult<'clockBuild'>): Promise<void> {
    this.enter(project);
    [this.net, this.subject] = [result.net, 'network'];
    await this.showChange(project, result);
  }

  async change<Name extends Change>(name: Name, options: Options<Name>): Promise<void> {
    const { at } = this;
    const result = await this.perform(name, { ...at, ...options } as JobCall<Name>);
    if (result) await this.showChange(at.project, result as JobResult<'clockEdit'>);
  }

  async synthesize(options: Options<'clockSynthesize'>): Promise<void> {
    const { project, revision, clock } = this.at;
    const result = await this.perform('clockSynthesize', { project, revision, clock, ...options });
    if (result) await this.showChange(project, result);
  }

  editByHand(change: HandChange): Promise<void> {
    this.linkStart = null;
    return this.change('clockEdit', { change });
  }

  async runTrials(options: Options<'clockMonteCarlo'>): Promise<void> {
    // A yield is over all scenarios.
    const target = options.extend === undefined ? { ...this.at, scenario: undefined } : { project: this.project };
    const result = await this.perform('clockMonteCarlo', { ...target, ...options, skewLimitPs: this.limit });
    if (!result) return;
    this.comparedIds = [...(this.comparedIds ?? []), result.run];
    this.colouring = 'spread';
    await this.load();
    const figures = `a mean of ${picoseconds(result.meanSkewPs)} and an SD of ${picoseconds(result.sdSkewPs)}`;
    const passes = 'timingYield' in result ? ` Timing passes in ${decimal(result.timingYield.share * 100, 2)}%.` : '';
    workbench.status = `Run ${result.run}: over ${decimal(result.trials)} trials the skew has ${figures}.${passes}`;
  }

  async checkWithNgspice(): Promise<void> {
    this.check = await this.perform('clockCheck', this.at);
  }

  /** Forgets what belongs to another project. */
  private enter(project: string): void {
    if (project === this.project) return;
    this.project = project;
    this.shown = this.comparedIds = this.check = null;
    this.net = this.skewLimitPs = this.subject = undefined;
    this.choice = {};
    this.compared = [];
  }

  private get limit(): number | undefined {
    return this.skewLimitPs !== undefined && this.skewLimitPs > 0 ? this.skewLimitPs : undefined;
  }

  private async perform<Name extends JobName>(name: Name, request: JobCall<Name>): Promise<JobResult<Name> | null> {
    return workbench.resultOf(await workbench.run(name, request));
  }

  private async showChange(
    project: string,
    { isSaved, revision, skewPs, warnings }: JobResult<'clockEdit'>,
  ): Promise<void> {
    await workbench.open(project);
    const outcome = isSaved ? `Revision ${revision}: the nominal skew is ${picoseconds(skewPs)}.` : 'Nothing changed.';
    workbench.status = [outcome, ...warnings].join(' ');
  }
}

export const clock = new ClockWorkspace();
