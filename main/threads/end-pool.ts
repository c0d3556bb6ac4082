import type { EventEmitter } from 'node:events';

/** Stops a Piscina pool. An answer that was already on its way is then reported as an error, which would end the process. */
export function endPool(pool: Pick<EventEmitter, 'on'> & { destroy(): Promise<void> }): Promise<void> {
  pool.on('error', () => {});
  return pool.destroy();
}
