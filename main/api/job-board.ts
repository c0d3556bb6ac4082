import { extended, type Sample } from '../../app/view/curve.ts';
import type { JobName, JobRequest } from '../jobs/catalog.ts';
import { type Job, JobPool } from '../jobs/job-pool.ts';
import type { HostInfo, JobCall, JobEvent, JobTicket } from './contract.ts';

interface Entry {
  ticket: JobTicket;
  job: Job<unknown>;
  request: object;
  curve: readonly Sample[];
  latest: JobEvent;
  listeners: Set<(event: JobEvent) => void>;
}

/** Ended jobs are remembered for a while, for a page that asks late. */
const REMEMBERED_JOBS = 50;

/** The host's jobs by number. A job outlives the request that started it, and any number of pages may follow it. */
export class JobBoard {
  private readonly pool = new JobPool();
  private readonly entries = new Map<number, Entry>();
  private lastNumber = 0;

  start<Name extends JobName>(name: Name, request: JobRequest<Name>): JobTicket {
    const publish = (event: JobEvent): void => {
      // Progress travels apart from the outcome, and may arrive after it.
      if (entry.latest.state !== 'running') return;
      entry.latest = event;
      if (event.state === 'running') entry.curve = extended(entry.curve, event.progress);
      for (const listener of entry.listeners) listener(event);
    };
    const entry: Entry = {
      ticket: { job: ++this.lastNumber, name, project: request.project },
      job: this.pool.start(name, request, (progress) => publish({ state: 'running', progress })),
      request,
      curve: [],
      latest: { state: 'running', progress: { stage: 'Waiting', fraction: 0 } },
      listeners: new Set(),
    };
    void entry.job.outcome.then(publish);
    this.entries.set(entry.ticket.job, entry);
    for (const [number, { latest }] of this.entries) {
      if (number <= this.lastNumber - REMEMBERED_JOBS && latest.state !== 'running') this.entries.delete(number);
    }
    return entry.ticket;
  }

  running(): JobTicket[] {
    return [...this.entries.values()].filter(({ latest }) => latest.state === 'running').map(({ ticket }) => ticket);
  }

  optimisations(): HostInfo['optimisations'] {
    return [...this.entries.values()]
      .filter(({ ticket, latest }) => ticket.name === 'optimize' && latest.state === 'running')
      .map(({ ticket, request, curve }) => ({ job: ticket.job, request: request as JobCall<'optimize'>, curve }));
  }

  cancel(number: number): boolean {
    const entry = this.entries.get(number);
    return entry?.latest.state === 'running' && entry.job.cancel();
  }

  stop(number: number): boolean {
    this.entries.get(number)?.job.stop();
    return this.entries.get(number)?.latest.state === 'running';
  }

  /** The latest event and all that follow, as lines of JSON. Null for an unknown job. */
  events(number: number): ReadableStream<Uint8Array> | null {
    const entry = this.entries.get(number);
    if (!entry) return null;
    let listener: (event: JobEvent) => void;
    return new ReadableStream({
      start(stream) {
        listener = (event) => {
          stream.enqueue(new TextEncoder().encode(`${JSON.stringify(event)}\n`));
          if (event.state !== 'running') stream.close();
        };
        entry.listeners.add(listener);
        listener(entry.latest);
      },
      cancel: () => void entry.listeners.delete(listener),
    });
  }

  /** Cancels what can be cancelled, and lets what is being saved finish. */
  async close(): Promise<void> {
    for (const { job } of this.running()) this.cancel(job);
    await Promise.all([...this.entries.values()].map(({ job }) => job.outcome));
    await this.pool.close();
  }
}
