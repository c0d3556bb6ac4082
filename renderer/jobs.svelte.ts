import type { JobCall, JobName, JobTicket, Outcome, Progress } from '../main/api/contract.ts';
import { call, failureOf, followJob, startJob } from './api.ts';

export interface Sample {
  seconds: number;
  worstSlackPs: number | null;
  tnsPs: number;
  areaUm2: number;
}

/** A long operation on the host, from the queue to its outcome. */
export class Job {
  readonly ticket: JobTicket;
  readonly title: string;
  progress = $state.raw<Progress>({ stage: 'Waiting', fraction: 0 });
  /** An optimiser's figures over time. */
  samples = $state.raw<Sample[]>([]);
  outcome = $state.raw<Outcome<unknown> | null>(null);
  isCancelling = $state(false);
  isStopping = $state(false);
  private started: number | null = null;

  constructor(ticket: JobTicket, title: string) {
    this.ticket = ticket;
    this.title = title;
  }

  get isWaiting(): boolean {
    return this.outcome === null && this.progress.stage === 'Waiting';
  }

  async follow<Result>(): Promise<Outcome<Result>> {
    const outcome = await followJob<Result>(this.ticket.job, (progress) => this.note(progress)).catch(
      (error): Outcome<Result> => ({ state: 'failed', failure: failureOf(error) }),
    );
    return (this.outcome = outcome);
  }

  async cancel(): Promise<void> {
    this.isCancelling = true;
    await call('cancelJob', { job: this.ticket.job });
  }

  async stopAndKeep(): Promise<void> {
    this.isStopping = true;
    await call('stopJob', { job: this.ticket.job });
  }

  addSample(figures: Omit<Sample, 'seconds'>): void {
    this.started ??= performance.now();
    this.samples = [...this.samples, { ...figures, seconds: (performance.now() - this.started) / 1000 }];
  }

  private note(progress: Progress): void {
    // A stage without figures of its own keeps the last ones.
    this.progress = { ...this.progress, ...progress };
    const { worstSlackPs = null, tnsPs, areaUm2 } = progress;
    if (tnsPs !== undefined && areaUm2 !== undefined) this.addSample({ worstSlackPs, tnsPs, areaUm2 });
  }
}

/** The jobs that this window has started or picked up, oldest first. The host runs them one after another. */
class Jobs {
  list = $state.raw<Job[]>([]);
  readonly active = $derived(this.list.filter(({ outcome }) => outcome === null));

  add(ticket: JobTicket, title: string = ticket.name): Job {
    const job = new Job(ticket, title);
    this.list = [...this.list, job];
    return job;
  }

  async start<Name extends JobName>(name: Name, request: JobCall<Name>, title?: string): Promise<Job> {
    return this.add(await startJob(name, request), title);
  }
}

export const jobs = new Jobs();
