import { MessageChannel, type MessagePort, receiveMessageOnPort } from 'node:worker_threads';
import { Piscina } from 'piscina';
import type { Completion } from '../../app/shell/complete.ts';
import { createFlag, type Progress, requestCancel } from '../jobs/control.ts';
import { failureOf, type Outcome } from '../jobs/outcome.ts';
import { endPool } from '../threads/end-pool.ts';
import { workerFile } from '../threads/entry.ts';
import type { Script, ScriptResult } from './runner.ts';

export interface ShellPlace {
  project: string;
  /** The current one if left out. */
  revision?: number;
}

export interface ShellOptions {
  threads?: number;
  runsPrograms: boolean;
}

export type ShellEvent = { stream: 'out' | 'error'; text: string } | { progress: Progress };

export interface ShellTask extends ShellPlace, ShellOptions {
  work: { script: Script } | { line: string } | 'close';
  flag: Int32Array;
  port: MessagePort;
}

/** A shell in a worker. Its variables and procedures last until it is asked about another project. */
export class ShellClient {
  private readonly options: ShellOptions;
  private readonly flags = new Set<Int32Array>();
  private pool: Piscina | undefined;

  constructor(options: ShellOptions) {
    this.options = options;
  }

  run(place: ShellPlace, script: Script, onEvent: (event: ShellEvent) => void): Promise<Outcome<ScriptResult>> {
    return this.send(place, { script }, onEvent);
  }

  async complete(place: ShellPlace, line: string): Promise<Completion> {
    const outcome = await this.send<Completion>(place, { line }, () => {});
    return outcome.state === 'done' ? outcome.result : { word: '', choices: [] };
  }

  /** False if nothing is running, or it is already saving its changes. */
  interrupt(): boolean {
    return [...this.flags].map(requestCancel).includes(true);
  }

  /** Ends the shell and lets go of its project. The next command starts another. */
  async close(): Promise<void> {
    const { pool } = this;
    if (!pool) return;
    this.interrupt();
    const closed = this.send({ project: '' }, 'close', () => {});
    this.pool = undefined;
    await closed;
    await endPool(pool);
  }

  private async send<Result>(
    place: ShellPlace,
    work: ShellTask['work'],
    onEvent: (event: ShellEvent) => void,
  ): Promise<Outcome<Result>> {
    this.pool ??= new Piscina({ filename: workerFile('shell'), minThreads: 1, maxThreads: 1, atomics: 'disabled' });
    const { port1, port2 } = new MessageChannel();
    const task: ShellTask = { ...this.options, ...place, work, flag: createFlag(), port: port2 };
    port1.on('message', onEvent);
    this.flags.add(task.flag);
    try {
      return await this.pool.run(task, { transferList: [port2] as never });
    } catch (error) {
      return { state: 'failed', failure: failureOf(error) };
    } finally {
      this.flags.delete(task.flag);
      // The answer travels on another port, and may overtake the last of the output.
      for (let next = receiveMessageOnPort(port1); next; next = receiveMessageOnPort(port1)) onEvent(next.message);
      port1.close();
    }
  }
}
