import { execFile } from 'node:child_process';
import { mkdtemp, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { RcGraph } from '../../app/design/clock/rc-graph.ts';
import { readSpiceDelays, writeSpiceDeck } from '../../app/clock/spice/deck.ts';
import { UserError } from '../../app/common/errors.ts';
import { Cancelled } from '../jobs/control.ts';

const MAX_OUTPUT_BYTES = 2 ** 28;
const CANCEL_POLL_MS = 100;

function run(folder: string, isCancelled: () => boolean): Promise<string> {
  return new Promise((resolve, reject) => {
    // -n leaves out the user's start-up file, whose commands could change what is printed.
    const options = { cwd: folder, maxBuffer: MAX_OUTPUT_BYTES };
    const child = execFile('ngspice', ['-n', '-b', 'clock.sp'], options, (error, stdout, stderr) => {
      clearInterval(watch);
      if (isCancelled()) reject(new Cancelled());
      else if (error?.code !== 'ENOENT') resolve(`${stdout}\n${stderr}`);
      else reject(new UserError('ngspice is not installed, or not on the PATH. The SPICE export works without it.'));
    });
    const watch = setInterval(() => isCancelled() && child.kill('SIGKILL'), CANCEL_POLL_MS);
  });
}

/** What ngspice prints for a deck. */
export async function runNgspice(deck: string, isCancelled = (): boolean => false): Promise<string> {
  const folder = await mkdtemp(join(tmpdir(), 'slackline-spice-'));
  try {
    await writeFile(join(folder, 'clock.sp'), deck);
    return await run(folder, isCancelled);
  } finally {
    await rm(folder, { recursive: true, force: true });
  }
}

/** Each sink's 50% delay in a transient simulation. */
export async function simulateDelays(graph: RcGraph, isCancelled?: () => boolean): Promise<Float64Array> {
  return readSpiceDelays(graph, await runNgspice(writeSpiceDeck(graph, 'check', String), isCancelled));
}
