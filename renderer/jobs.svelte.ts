import { extended, type Sample } from '../app/view/curve.ts';
import type { JobCall, JobName, JobTicket, Outcome, Progress } from '../main/api/contract.ts';
import { call, failureOf, followJob, startJob } from './api.ts';
import { transcript } from './console/transcript.svelte.ts';

/** A long operation on the host, from the queue to its outcome. */
export class Job {
  readonly ticket: JobTicket;
  readonly title: string;
  progress = $state.raw<Progress>({ stage: 'Waiting', fraction: 0 });
  /** An optimiser's figures over time. */
  samples = $state.raw<readonly Sample[]>([]);
  outcome = $state.raw<Outcome<unknown> | null>(null);
  isCancelling = $state(false);
  isStopping = $state(false);

  /** Ends when this job and all before it have. */
  readonly ended: Promise<unknown>;
  private readonly ahead: Promise<unknown>;
  private readonly ending = Promise.withResolvers<void>();
  private readonly cancelled = Promise.withResolvers<void>();

  constructor(ticket: JobTicket, title: string, ahead: Promise<unknown> = Promise.resolve()) {
    this.ahead = ahead;
    this.ended = Promise.all([ahead, this.ending.promise]);
    this.ticket = ticket;
    this.title = title;
  }

  /** The user goes on working while these run. */
  get isBackground(): boolean {
    return this.ticket.name === 'optimize' || this.ticket.name === 'sweep';
  }

  get isWaiting(): boolean {
    return this.outcome === null && this.progress.stage === 'Waiting';
  }

  async follow<Result>(): Promise<Outcome<Result>> {
    // A browser has only six connections to a host, so a queued job must not hold one.
    await Promise.race([this.ahead, this.cancelled.promise]);
    const outcome = await followJob<Result>(this.ticket.job, (progress) => this.note(progress)).catch(
      (error): Outcome<Result> => ({ state: 'failed', failure: failureOf(error) }),
    );
    this.ending.resolve();
    return (this.outcome = outcome);
  }

  async cancel(): Promise<void> {
    this.isCancelling = true;
    await call('cancelJob', { job: this.ticket.job });
    this.cancelled.resolve();
  }

  async stopAndKeep(): Promise<void> {
    this.isStopping = true;
    await call('stopJob', { job: this.ticket.job });
  }

  private note(progress: Progress): void {
    // A stage without figures of its own keeps the last ones.
    this.progress = { ...this.progress, ...progress };
    this.samples = extended(this.samples, progress);
  }
}

/** The jobs that this window has started or picked up, oldest first. The host runs them one after another. */
class Jobs {
  list = $state.raw<Job[]>([]);
  readonly active = $derived(this.list.filter(({ outcome }) => outcome === null));

  add(ticket: JobTicket, title: string = ticket.name): Job {
    const job = new Job(ticket, title, this.list.at(-1)?.ended);
    this.list = [...this.list, job];
    return job;
  }

  async start<Name extends JobName>(name: Name, request: JobCall<Name>, title?: string): Promise<Job> {
    const job = this.add(await startJob(name, request), title);
    transcript.addJob(name, request);
    return job;
  }
}

export const jobs = new Jobs();
