import { extended } from '../app/view/curve.ts';
import { tnsOf } from '../app/view/figures.ts';
import type { JobCall, JobResult, JobTicket } from '../main/api/contract.ts';
import { call } from './api.ts';
import { counted, decimal, duration } from './format.ts';
import { type Job, jobs } from './jobs.svelte.ts';
import { sweeping } from './sweep/sweeping.svelte.ts';
import { view } from './view.svelte.ts';
import { workbench } from './workbench.svelte.ts';

/** The revisions that optimisers made and that the window went to by itself, each with the one that it came from. */
const followed = new Map<string, number>();

/** Goes to the result, unless the user has moved on since the job was started. */
async function finish(job: Job): Promise<void> {
  const result = workbench.resultOf(await job.follow<JobResult<'optimize'>>());
  if (!result) return;
  const { revision, parent, editCount, seconds, before, after } = result;
  job.samples = extended(job.samples, { ...after.setup, areaUm2: after.areaUm2, seconds });
  await workbench.inTurn(null, async () => {
    const { project } = job.ticket;
    if (workbench.path !== project) return;
    const hasStayed = workbench.revision === parent || followed.get(`${workbench.revision} ${project}`) === parent;
    if (revision !== null && hasStayed) {
      followed.set(`${revision} ${project}`, parent);
      await call('checkOut', { project, revision });
      await workbench.refresh();
    } else if (revision !== null) {
      workbench.list(await call('checkOut', workbench.at));
    }
    const outcome =
      revision === null
        ? 'The optimiser found nothing better, so no revision was made.'
        : `Revision ${revision}: ${counted(editCount, 'edit')} in ${decimal(seconds, 1)} s. ` +
          `TNS went from ${duration(tnsOf(before.setup))} to ${duration(tnsOf(after.setup))}.`;
    workbench.status = [outcome, ...result.notes, ...result.warnings].join(' ');
  });
}

type Choices = Omit<JobCall<'optimize'>, 'project' | 'revision'>;

export function titleOfRun(
  { algorithm, effort, fix, preset, regionUm, endpoints }: Choices,
  from: number | null,
): string {
  const scope = regionUm ? 'region' : endpoints && counted(endpoints.length, 'path');
  return [algorithm, effort, fix, preset, scope, `from revision ${from}`].flat().filter(Boolean).join(', ');
}

/** Queues a run from the shown revision. */
export async function optimise(options: Choices): Promise<void> {
  await workbench.settled;
  const { at } = workbench;
  const job = await jobs.start('optimize', { ...at, ...options }, titleOfRun(options, at.revision));
  view.tab = 'jobs';
  await finish(job);
}

/** Picks up a job that was started before the page was loaded. */
export async function resume(ticket: JobTicket): Promise<void> {
  if (ticket.name === 'sweep') {
    view.tab = 'sweep';
    return sweeping.finish(jobs.add(ticket));
  }
  const run = workbench.host?.optimisations.find(({ job }) => job === ticket.job);
  if (run) {
    view.tab = 'jobs';
    const job = jobs.add(ticket, titleOfRun(run.request, run.request.revision));
    job.samples = run.curve;
    return finish(job);
  }
  if (workbench.resultOf(await jobs.add(ticket).follow())) await workbench.open(ticket.project);
}
