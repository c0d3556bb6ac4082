import { type JobControl, type Progress, UNWATCHED } from '../jobs/control.ts';
import { ps } from './text.ts';

const BAR_WIDTH = 20;
const LOG_INTERVAL_MS = 2000;
const CLEAR_LINE = '\r\x1b[K';

function describe({ stage, fraction, worstSlackPs, tnsPs }: Progress): string {
  const figures =
    tnsPs === undefined || worstSlackPs === null
      ? ''
      : `: worst slack ${ps(worstSlackPs ?? null)} ps, TNS ${ps(tnsPs)} ps`;
  return `${String(Math.round(fraction * 100)).padStart(3)}% ${stage}${figures}`;
}

/** A bar that redraws itself on a terminal, and a line now and then in a log. */
export function progressPrinter(): (progress: Progress) => void {
  const { stderr } = process;
  let last = { stage: '', time: 0 };
  return (progress) => {
    if (stderr.isTTY) {
      const bar = '#'.repeat(Math.round(progress.fraction * BAR_WIDTH)).padEnd(BAR_WIDTH, '.');
      stderr.write(CLEAR_LINE + `[${bar}] ${describe(progress)}`.slice(0, (stderr.columns || 80) - 1));
    } else if (progress.stage !== last.stage || performance.now() - last.time > LOG_INTERVAL_MS) {
      last = { stage: progress.stage, time: performance.now() };
      stderr.write(`${describe(progress)}\n`);
    }
  };
}

export function clearBar(): void {
  if (process.stderr.isTTY) process.stderr.write(CLEAR_LINE);
}

/** For work on this thread, which Ctrl-C simply ends. Logs are spared its few stages. */
export async function runWithBar<Result>(work: (control: JobControl) => Promise<Result>): Promise<Result> {
  try {
    return await work(process.stderr.isTTY ? { ...UNWATCHED, report: progressPrinter() } : UNWATCHED);
  } finally {
    clearBar();
  }
}
