import type { Rect } from '../app/design/floorplan.ts';
import type { Inspection, Target } from '../app/view/inspect.ts';
import { enclosing, type Layout, pointBox } from '../app/view/layout.ts';
import { unpackColumns } from '../app/view/packing.ts';
import type { HostInfo, JobCall, JobName, JobResult, JobTicket, Outcome } from '../main/api/contract.ts';
import type { PathView, Progress, ProjectView, TimingView } from '../main/api/contract.ts';
import { call, failureOf, followJob, startJob } from './api.ts';
import { counted, decimal, duration } from './format.ts';

export type ReportTab = 'setup' | 'hold' | 'violations' | 'import';

/** A project and its current revision. They are replaced together, so that no two panels disagree. */
export interface Shown {
  project: ProjectView;
  layout: Layout;
  timing: TimingView;
}

interface RunningJob {
  ticket: JobTicket;
  progress: Progress;
  isCancelling: boolean;
}

/** The page's address remembers the open project, so that a reload comes back to it. */
const remember = (project: string): void => history.replaceState(null, '', `#project=${encodeURIComponent(project)}`);

/** All that the window shows, and the actions that change it. */
class Workbench {
  host = $state.raw<HostInfo | null>(null);
  shown = $state.raw<Shown | null>(null);
  selection = $state.raw<Inspection | null>(null);
  path = $state.raw<PathView | null>(null);
  /** The layout brings each new value into view. */
  focus = $state.raw<Rect | null>(null);
  job = $state.raw<RunningJob | null>(null);
  loading = $state<string | null>(null);
  status = $state('');
  error = $state<string | null>(null);
  dialog = $state<'import' | 'export' | null>(null);
  tab = $state<ReportTab>('setup');
  /** Answers to any but the latest of these requests are dropped. */
  private lastLoad = 0;
  private lastSelect = 0;

  get isBusy(): boolean {
    return this.job !== null || this.loading !== null;
  }

  /** The shown revision, as requests name it. */
  get at(): { project: string; revision: number } {
    if (!this.shown) throw new Error('No project is open.');
    return { project: this.shown.project.path, revision: this.shown.project.current };
  }

  /** Runs an action, and shows its failure if it has one. */
  async attempt(action: () => Promise<unknown>): Promise<void> {
    try {
      await action();
    } catch (error) {
      this.error = failureOf(error).message;
    }
  }

  async start(): Promise<void> {
    const host = (this.host = await call('host', {}));
    const remembered = new URLSearchParams(location.hash.slice(1)).get('project');
    const project = remembered ?? host.opening.project;
    const [running] = host.runningJobs;
    if (project) await this.open(project);
    if (running) await this.resume(running);
    else if (remembered === null && host.opening.example) await this.openExample(host.examples[0]);
  }

  async open(path: string): Promise<void> {
    await this.load('Opening the project', () => call('openProject', { project: path }));
    this.status = '';
  }

  async close(): Promise<void> {
    this.shown = null;
    remember('');
    this.host = await call('host', {});
  }

  async openExample({ name, project }: HostInfo['examples'][number]): Promise<void> {
    if (!(await call('fileExists', { path: project }))) {
      if (!this.resultOf(await this.run('example', { name, project }))) return;
    }
    await this.open(project);
  }

  async checkOut(revision: number): Promise<void> {
    await this.load(`Checking out revision ${revision}`, () => call('checkOut', { ...this.at, revision }));
    this.status = `Checked out revision ${revision}.`;
  }

  async optimize(options: Omit<JobCall<'optimize'>, 'project' | 'revision'>): Promise<void> {
    const { at } = this;
    const result = this.resultOf(await this.run('optimize', { ...at, ...options }));
    if (!result) return;
    await this.open(at.project);
    const { revision, editCount, seconds, before, after } = result;
    this.status =
      revision === null
        ? 'The optimiser found nothing better, so no revision was made.'
        : `Revision ${revision}: ${counted(editCount, 'edit')} in ${decimal(seconds, 1)} s. ` +
          `TNS went from ${duration(before.setup.tnsPs)} to ${duration(after.setup.tnsPs)}.`;
  }

  async run<Name extends JobName>(name: Name, request: JobCall<Name>): Promise<Outcome<JobResult<Name>>> {
    this.error = null;
    this.loading = 'Starting';
    return this.follow(await startJob(name, request).finally(() => (this.loading = null)));
  }

  async cancel(): Promise<void> {
    if (!this.job) return;
    this.job = { ...this.job, isCancelling: true };
    await call('cancelJob', { job: this.job.ticket.job });
  }

  /** With `reveal`, the layout also moves there. */
  async select(target: Target | null, reveal = false): Promise<void> {
    const number = ++this.lastSelect;
    const selection = target && (await call('inspect', { ...this.at, target }));
    if (number !== this.lastSelect) return;
    this.selection = selection;
    if (reveal) this.focus = selection?.bounds ?? null;
  }

  showPath(path: PathView): void {
    this.path = path;
    this.focus = enclosing(path.stages.flatMap(({ at }) => (at ? [pointBox(at.x, at.y)] : [])));
  }

  clearSelection(): void {
    this.lastSelect++;
    this.selection = this.path = this.focus = null;
  }

  private async load(label: string, ask: () => Promise<ProjectView>): Promise<void> {
    const number = ++this.lastLoad;
    this.loading = label;
    this.error = null;
    try {
      const project = await ask();
      const at = { project: project.path, revision: project.current };
      const [layout, timing] = await Promise.all([call('layout', at), call('timing', at)]);
      if (number !== this.lastLoad) return;
      this.clearSelection();
      this.shown = { project, layout: unpackColumns(layout), timing };
      remember(project.path);
    } finally {
      if (number === this.lastLoad) this.loading = null;
    }
  }

  private async follow<Result>(ticket: JobTicket): Promise<Outcome<Result>> {
    this.job = { ticket, progress: { stage: 'Starting', fraction: 0 }, isCancelling: false };
    try {
      return await followJob(ticket.job, (progress) => {
        // A stage without figures of its own keeps the last ones.
        this.job &&= { ...this.job, progress: { ...this.job.progress, ...progress } };
      });
    } finally {
      this.job = null;
    }
  }

  /** Picks up a job that was started before the page was loaded. */
  private async resume(ticket: JobTicket): Promise<void> {
    if (this.resultOf(await this.follow(ticket))) await this.open(ticket.project);
  }

  private resultOf<Result>(outcome: Outcome<Result>): Result | null {
    if (outcome.state === 'done') return outcome.result;
    if (outcome.state === 'failed') this.error = outcome.failure.message;
    else this.status = 'Cancelled. Nothing was changed.';
    return null;
  }
}

export const workbench = new Workbench();
