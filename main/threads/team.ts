import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Design } from '../../app/design/design.ts';
import {
  cutIntoPieces,
  type Kernel,
  KernelShelf,
  type KernelState,
  soloTeam,
  type Team,
} from '../../app/parallel/team.ts';
import { KERNEL_HEAP } from './compiler.ts';
import { workerFile } from './entry.ts';
import { PartSender } from './standing-parts.ts';
import { newProgress, type Reply, reportFailure, takePieces, waitForPieces } from './team-protocol.ts';

export interface OpenTeam extends Team {
  close(): Promise<void>;
}

/** Below this many pieces, posting the state costs more than the help is worth. */
const FEWEST_SHARED_PIECES = 4;

class PoolTeam implements OpenTeam {
  readonly size: number;
  private readonly pool: Piscina;
  private readonly ports: MessagePort[] = [];
  private readonly tasks: Promise<unknown>[] = [];
  private readonly bell = new Int32Array(new SharedArrayBuffer(4));
  private readonly shelf = new KernelShelf();
  private readonly parts = new PartSender();

  constructor(size: number) {
    this.size = size;
    this.pool = new Piscina({
      filename: workerFile('team-member'),
      minThreads: size - 1,
      maxThreads: size - 1,
      resourceLimits: KERNEL_HEAP,
    });
    for (let helper = 1; helper < size; helper++) {
      const { port1, port2 } = new MessageChannel();
      this.ports.push(port1);
      this.tasks.push(this.pool.run({ port: port2, bell: this.bell }, { transferList: [port2] as never }));
    }
  }

  /** Piscina hands out tasks from the event loop, which will not turn once the engine runs. */
  async started(): Promise<void> {
    const failure = Promise.race(this.tasks);
    do await Promise.race([failure, new Promise((resolve) => setTimeout(resolve, 1))]);
    while (this.pool.queueSize > 0);
  }

  run<State extends KernelState, Result>(
    kernel: Kernel<State, Result>,
    state: State,
    stages: ArrayLike<number>,
    meanwhile?: () => void,
  ): Result[] {
    const pieces = cutIntoPieces(stages, kernel.grain);
    const count = pieces.length / 3;
    if (stages[stages.length - 1] - stages[0] < FEWEST_SHARED_PIECES * kernel.grain) {
      return soloTeam(this.shelf).run(kernel, state, stages, meanwhile);
    }
    const progress = newProgress();
    this.post({ kernel: kernel.name, ...this.parts.split(state), pieces, progress });

    const results = new Array<Result>(count);
    try {
      meanwhile?.();
      takePieces(
        { pieces, progress },
        this.shelf.prepare(kernel, state),
        (piece, result) => (results[piece] = result as Result),
      );
    } catch (error) {
      reportFailure(progress);
      throw error;
    }
    waitForPieces(progress, count);
    for (const port of this.ports) {
      for (let next = receiveMessageOnPort(port); next; next = receiveMessageOnPort(port)) {
        const reply = next.message as Reply;
        if ('error' in reply) throw reply.error;
        results[reply.piece] = reply.result as Result;
      }
    }
    return results;
  }

  introduce(design: Design): void {
    this.post({ kernel: null, ...this.parts.split({ design }), pieces: new Int32Array(0), progress: newProgress() });
  }

  async close(): Promise<void> {
    this.post(null);
    await Promise.allSettled(this.tasks);
    await this.pool.destroy();
  }

  private post(job: unknown): void {
    for (const port of this.ports) port.postMessage(job);
    Atomics.add(this.bell, 0, 1);
    Atomics.notify(this.bell, 0);
  }
}

/** The calling thread and `threads - 1` helpers. The caller blocks while they work, so it must not be answering requests. */
export async function openTeam(threads: number): Promise<OpenTeam> {
  if (threads <= 1) return { ...soloTeam(), close: async () => {} };
  const team = new PoolTeam(threads);
  await team.started();
  return team;
}
