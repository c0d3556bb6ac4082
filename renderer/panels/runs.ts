/** The optimisers' runs in a project: the jobs of this window, and before them those that its revisions remember. */
import { extended, type Sample } from '../../app/view/curve.ts';
import type { JobCall, JobResult, KeptOutcome, ListedRevision, ProjectView } from '../../main/api/contract.ts';
import { decimal } from '../format.ts';
import { type Job, jobs } from '../jobs.svelte.ts';
import { titleOfRun } from '../optimising.ts';

export interface Run {
  key: string;
  title: string;
  state: string;
  samples: readonly Sample[];
  /** Null until it is done, and for a revision that was saved without one. */
  outcome: Omit<KeptOutcome, 'curve'> | null;
  job: Job | null;
}

const resultOf = ({ outcome }: Job): JobResult<'optimize'> | null =>
  outcome?.state === 'done' ? (outcome.result as JobResult<'optimize'>) : null;

const describeEnd = (revision: number | null, seconds?: number): string =>
  (revision === null ? 'Found nothing better' : `Made revision ${revision}`) +
  (seconds === undefined ? '' : ` in ${decimal(seconds, 1)} s`);

function stateOf(job: Job): string {
  const { outcome, progress, isCancelling, isStopping, isWaiting } = job;
  const result = resultOf(job);
  if (result) return describeEnd(result.revision, result.seconds);
  if (outcome) return outcome.state === 'failed' ? outcome.failure.message : 'Cancelled';
  if (isWaiting && !isCancelling) return 'Queued';
  return `${isCancelling ? 'Cancelling' : isStopping ? 'Stopping' : progress.stage}…`;
}

function keptRun({ id, parent, origin, figures }: ListedRevision): Run {
  const { outcome, ...choices } = origin as unknown as JobCall<'optimize'> & { outcome?: KeptOutcome };
  const end = { ...figures.setup, areaUm2: figures.areaUm2, seconds: outcome?.seconds };
  return {
    key: `revision ${id}`,
    title: titleOfRun(choices, parent),
    state: describeEnd(id, outcome?.seconds),
    samples: extended(outcome?.curve ?? [], end),
    outcome: outcome ?? null,
    job: null,
  };
}

/** Oldest first. */
export function runsIn({ path, revisions }: ProjectView): Run[] {
  const own = jobs.list.filter(({ ticket }) => ticket.name === 'optimize' && ticket.project === path);
  const made = new Set(own.map((job) => resultOf(job)?.revision));
  return [
    ...revisions.filter(({ id, origin }) => origin.command === 'optimize' && !made.has(id)).map(keptRun),
    ...own.map((job) => {
      const { ticket, title, samples } = job;
      return { key: `job ${ticket.job}`, title, state: stateOf(job), samples, outcome: resultOf(job), job };
    }),
  ];
}
