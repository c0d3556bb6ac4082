import { receiveMessageOnPort } from 'node:worker_threads';
import { OPTIMIZER_KERNELS } from '../app/optimize/kernels.ts';
import { type Kernel, KernelShelf, type KernelState } from '../app/parallel/team.ts';
import { backwardKernel } from '../app/timing/numbers/backward.ts';
import { checksKernel } from '../app/timing/numbers/checks.ts';
import { forwardKernel } from '../app/timing/numbers/forward.ts';
import { overLimitKernel } from '../app/timing/reports/limits.ts';
import { parasiticsKernel } from '../app/timing/numbers/parasitics.ts';
import { allowSparseArrays } from '../main/threads/compiler.ts';
import { PartKeeper } from '../main/threads/standing-parts.ts';
import { type Job, type MemberTask, reportFailure, takePieces } from '../main/threads/team-protocol.ts';

const KERNELS = [
  parasiticsKernel,
  forwardKernel,
  checksKernel,
  backwardKernel,
  overLimitKernel,
  ...OPTIMIZER_KERNELS,
] as Kernel<KernelState, unknown>[];

/** A helper's whole life is one task: it runs its share of each job that the team's leader posts. */
export default function serveTeam({ port, bell }: MemberTask): void {
  allowSparseArrays();
  const parts = new PartKeeper();
  const shelf = new KernelShelf();
  for (let heard = 0; ; heard++) {
    while (Atomics.load(bell, 0) === heard) Atomics.wait(bell, 0, heard);
    const job = receiveMessageOnPort(port)?.message as Job | null;
    if (!job) return port.close();
    try {
      parts.complete(job.state, job.parts);
      if (job.kernel === null) continue;
      const kernel = KERNELS.find(({ name }) => name === job.kernel);
      if (!kernel) throw new Error(`the kernel ${job.kernel} is not listed for the team's helpers`);
      takePieces(job, shelf.prepare(kernel, job.state), (piece, result) => port.postMessage({ piece, result }));
    } catch (error) {
      port.postMessage({ error });
      reportFailure(job.progress);
    }
  }
}
