import { describeValues } from '../../app/sweep/results.ts';
import type { JobResult } from '../../main/api/contract.ts';
import { call } from '../api.ts';
import { transcript } from '../console/transcript.svelte.ts';
import { counted } from '../format.ts';
import { type Job, jobs } from '../jobs.svelte.ts';
import { workbench } from '../workbench.svelte.ts';

const quoted = (text: string): string => (/^[\w./:=,+-]+$/.test(text) ? text : `'${text.replaceAll("'", "'\\''")}'`);

/** The sweep panel's form and choices, which last while other tabs are shown. */
class Sweeping {
  rows = $state([
    { option: 'effort', values: 'quick' },
    { option: 'area-limit', values: '1, 2, 5, 10' },
  ]);
  fastestClock = $state(false);
  /** The number of the sweep that is shown. Null is the latest. */
  chosen = $state<number | null>(null);
  up = $state<'timing' | 'tns'>('timing');
  across = $state<'area' | 'power' | 'changes'>('area');

  async start(): Promise<void> {
    await workbench.settled;
    const { at } = workbench;
    const { fastestClock } = this;
    const vary = this.rows
      .filter(({ values }) => values.trim() !== '')
      .map(
        ({ option, values }) =>
          `${option}=${values
            .trim()
            .split(/[\s,]+/)
            .filter(Boolean)
            .join(',')}`,
      );
    const choices = { algorithm: 'auto', effort: 'normal', seed: 1 } as const;
    const job = await jobs.start('sweep', { ...at, choices, vary, fastestClock });
    const flags = [...vary.flatMap((one) => ['--vary', one]), ...(fastestClock ? ['--fastest-clock'] : [])];
    const words = ['slackline', 'sweep', at.project, '--revision', `${at.revision}`, ...flags];
    transcript.add('action', `# ${words.map(quoted).join(' ')}`);
    await this.finish(job);
  }

  async finish(job: Job): Promise<void> {
    const report = workbench.resultOf(await job.follow<JobResult<'sweep'>>());
    if (!report) return;
    await workbench.inTurn(null, async () => {
      if (workbench.path !== job.ticket.project) return;
      workbench.list(await call('checkOut', workbench.at));
      this.chosen = null;
      workbench.status = [`The sweep saved ${counted(report.points.length, 'revision')}.`, ...report.warnings].join(
        ' ',
      );
      const [first] = report.failed;
      if (first)
        workbench.error = `${counted(report.failed.length, 'point')} failed. ${describeValues(first.values)}: ${first.reason}`;
    });
  }
}

export const sweeping = new Sweeping();
