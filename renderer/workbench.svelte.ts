import { tick } from 'svelte';
import type { TimingSummary } from '../app/timing/report-types.ts';
import { patched } from '../app/view/layout-patch.ts';
import { unpackColumns } from '../app/view/packing.ts';
import { hasScenario, hasSeveralScenarios, type Lens, withSeen } from '../app/view/scenarios.ts';
import type { Answers, CallName, CallRequest, EditResult, HostInfo, JobCall } from '../main/api/contract.ts';
import type { JobName, JobResult, LayoutView, Outcome, ProjectView } from '../main/api/contract.ts';
import { call, failureOf } from './api.ts';
import { frameDrawn } from './frames.ts';
import { type Job, jobs } from './jobs.svelte.ts';
import { CellIndex } from './layout/cell-index.ts';
import { lens } from './lens.svelte.ts';
import { preferences } from './preferences.svelte.ts';

/** A project and its current revision. They are replaced together, so that no two panels disagree. */
export interface Shown {
  project: ProjectView;
  summary: TimingSummary;
  layout: LayoutView;
  index: CellIndex;
}

/** A request about the shown revision, which need not name it. */
export type Question<Name extends CallName> = Omit<CallRequest<Name>, 'project' | 'revision'>;

const PREPARE_DELAY_MS = 100;

/** The page's address remembers the open project, so that a reload comes back to it. */
const remember = (project: string): void => history.replaceState(null, '', `#project=${encodeURIComponent(project)}`);

const figuresOf = ({ revisions, current }: ProjectView): TimingSummary =>
  (revisions.find(({ id }) => id === current) ?? revisions[0]).figures;

/** The open project, and the ways from one of its revisions to another. */
class Workbench {
  host = $state.raw<HostInfo | null>(null);
  shown = $state.raw<Shown | null>(null);
  /** The library's buffers, smallest first. Null until the project is ready to be edited. */
  buffers = $state.raw<string[] | null>(null);
  loading = $state<string | null>(null);
  status = $state('');
  error = $state<string | null>(null);
  dialog = $state<
    'import' | 'update' | 'export' | 'resize' | 'palette' | 'shortcuts' | 'manual' | 'constraints' | 'clockBuild' | null
  >(null);
  readonly path = $derived(this.shown?.project.path ?? null);
  readonly revision = $derived(this.shown?.project.current ?? null);
  readonly current = $derived(this.shown?.project.revisions.find(({ id }) => id === this.revision) ?? null);
  /** The revision that brought the shown one's inputs. No id means the same under another. */
  readonly inputSet = $derived(this.current?.inputs ?? null);
  readonly baseline = $derived(this.shown?.project.revisions.find(({ id }) => id === this.inputSet) ?? null);
  readonly hasScenarios = $derived(this.current !== null && hasSeveralScenarios(this.current.figures));
  /** False while only the first picture of the project is there. */
  isTimed = $state(false);
  /** Ends when every change that was asked for is shown and saved. It never fails. */
  settled: Promise<unknown> = Promise.resolve();
  /** The revisions that were undone, the latest last. */
  private undone: number[] = [];
  /** The changes that are waiting or under way. */
  private turns = 0;

  /** The job that the user is waiting for. Optimisers run in the background, so any other comes first. */
  get job(): Job | null {
    return jobs.active.findLast((job) => !job.isBackground) ?? jobs.active[0] ?? null;
  }

  get isBusy(): boolean {
    return this.job !== null || this.loading !== null;
  }

  /** The shown revision, as requests name it. */
  get at(): { project: string; revision: number } {
    if (!this.shown) throw new Error('No project is open.');
    return { project: this.shown.project.path, revision: this.shown.project.current };
  }

  get undoTarget(): number | null {
    return this.shown?.project.revisions.find(({ id }) => id === this.revision)?.parent ?? null;
  }

  /** The way back after an undo, or else the latest revision that was made from this one. */
  get redoTarget(): number | null {
    const children = this.shown?.project.revisions.filter(({ parent }) => parent === this.revision) ?? [];
    return (children.find(({ id }) => id === this.undone.at(-1)) ?? children.at(-1))?.id ?? null;
  }

  /** Runs an action, and shows its failure if it has one. */
  async attempt(action: () => unknown): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.error = failureOf(error).message;
    }
  }

  /** Asks about the shown revision, once it is settled which that is. */
  async ask<Name extends CallName>(name: Name, question: Question<Name>): Promise<Answers[Name]> {
    await this.settled;
    return call(name, { ...this.at, ...question } as CallRequest<Name>);
  }

  /** Ends when no change is under way, and all that follows from the last has been worked out. */
  async idle(): Promise<void> {
    while (this.turns > 0) {
      await this.settled;
      await tick();
    }
  }

  /** Changes take turns, so that each starts from the revision that the last one made. */
  inTurn<T>(label: string | null, change: () => Promise<T>): Promise<T> {
    this.turns++;
    const turn = this.settled.then(() => {
      this.error = null;
      this.loading = label;
      return change().finally(() => (this.loading = null));
    });
    this.settled = turn.catch(() => {}).then(() => this.turns--);
    return turn;
  }

  async loadHost(): Promise<HostInfo> {
    const host = await call('host', {});
    preferences.load(host.preferences);
    return (this.host = host);
  }

  /** Shows the project's current revision. Its picture and figures come first, and the rest once it is timed. */
  open(path: string): Promise<void> {
    return this.inTurn('Opening the project', async () => {
      const project = await call('openProject', { project: path });
      if (project.path === this.path) return this.show(project);
      const glance = await call('glance', { project: project.path, revision: project.current });
      lens.set({});
      this.present(project, unpackColumns(glance));
      this.loading = 'Timing the design';
      [this.buffers, this.status, this.undone, this.isTimed] = [null, '', [], false];
      remember(project.path);
      preferences.noteOpened(project);
      // Timing takes a core, which the picture needs first.
      await frameDrawn(500);
      await this.show(project);
      this.isTimed = true;
      this.prepareSoon();
    });
  }

  close(): Promise<void> {
    return this.inTurn(null, async () => {
      await this.loadHost();
      this.shown = null;
      remember('');
    });
  }

  async openExample({ name, project }: HostInfo['examples'][number]): Promise<void> {
    if (!(await call('fileExists', { path: project }))) {
      if (!this.resultOf(await this.run('example', { name, project }))) return;
    }
    await this.open(project);
  }

  checkOut(revision: number): Promise<void> {
    return this.inTurn(`Checking out revision ${revision}`, async () => {
      await this.goTo(revision);
      this.status = `Checked out revision ${revision}.`;
    });
  }

  undo(): Promise<void> {
    return this.inTurn(null, async () => {
      const [undone, target] = [this.at.revision, this.undoTarget];
      if (target === null) return;
      await this.goTo(target);
      this.undone.push(undone);
      this.status = `Undid: ${this.labelOf(undone)}.`;
    });
  }

  redo(): Promise<void> {
    return this.inTurn(null, async () => {
      const target = this.redoTarget;
      if (target === null) return;
      await this.goTo(target);
      this.undone.pop();
      this.status = `Redid: ${this.labelOf(target)}.`;
    });
  }

  /** Turns to another scenario or check. What is left out stays; an undefined scenario is the worst of all. */
  look(change: Lens): Promise<void> {
    return this.inTurn(null, async () => {
      const seen = { ...lens.asked, ...change };
      const { slack } = unpackColumns<Pick<LayoutView, 'slack'>>(await call('slacks', { ...this.at, ...seen }));
      lens.set(seen);
      this.shown &&= { ...this.shown, layout: { ...this.shown.layout, slack } };
    });
  }

  /** In a turn: shows the revision that is current in the file, after a change has made a new one. */
  async refresh(): Promise<void> {
    await this.show(await call('openProject', { project: this.at.project }));
  }

  /** In a turn: shows the project at the revision that this view of it has as current. */
  async show(project: ProjectView): Promise<void> {
    const { inputSet } = this;
    const { scenario, check } = lens;
    const seen = {
      check,
      scenario: scenario !== undefined && hasScenario(figuresOf(project), scenario) ? scenario : undefined,
    };
    const layout = await call('layout', { project: project.path, revision: project.current, ...seen });
    lens.set(seen);
    this.present(project, unpackColumns(layout));
    if (this.inputSet !== inputSet) this.prepareSoon();
  }

  /** In a turn: shows an edit that is not saved yet. */
  showEdit(result: EditResult): void {
    if (!this.shown) return;
    const { project, summary, index } = this.shown;
    const layout = patched(this.shown.layout, result);
    index.update(
      layout,
      result.cells.map(([cell]) => cell),
    );
    this.shown = {
      project,
      layout,
      index,
      summary: withSeen({ ...summary, setup: result.setup }, lens.asked, result.seen),
    };
  }

  /** Takes new names, notes and revisions for the layout that is shown. */
  list(project: ProjectView): void {
    this.shown &&= { ...this.shown, project, summary: figuresOf(project) };
  }

  async run<Name extends JobName>(name: Name, request: JobCall<Name>): Promise<Outcome<JobResult<Name>>> {
    this.error = null;
    return (await jobs.start(name, request)).follow();
  }

  async cancel(): Promise<void> {
    await this.job?.cancel();
  }

  /** The result of a job that is done. Any other outcome is told to the user. */
  resultOf<Result>(outcome: Outcome<Result>): Result | null {
    if (outcome.state === 'done') return outcome.result;
    if (outcome.state === 'failed') this.error = outcome.failure.message;
    else this.status = 'Cancelled. Nothing was changed.';
    return null;
  }

  /** After the tables' questions, which are asked as soon as this turn ends. */
  private prepareSoon(): void {
    setTimeout(
      () => this.shown && this.attempt(async () => (this.buffers = await this.ask('prepare', {}))),
      PREPARE_DELAY_MS,
    );
  }

  private labelOf(revision: number): string {
    return this.shown?.project.revisions.find(({ id }) => id === revision)?.label ?? `revision ${revision}`;
  }

  private async goTo(revision: number): Promise<void> {
    await this.show(await call('checkOut', { ...this.at, revision }));
  }

  private present(project: ProjectView, layout: LayoutView): void {
    this.shown = { project, layout, summary: figuresOf(project), index: new CellIndex(layout) };
  }
}

export const workbench = new Workbench();
