import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { join } from 'node:path';

export const LAUNCHER = join(import.meta.dirname, '../bin/slackline.js');

export interface RunningHost {
  url: string;
  /** All that it printed up to its address. */
  output: string;
  stop(): Promise<void>;
}

/** Starts the built program as a user without a display would. It works in `folder`, and keeps its examples there. */
export async function startHost(folder: string, args: string[]): Promise<RunningHost> {
  const env = { ...process.env, SLACKLINE_HOME: folder, DISPLAY: '', WAYLAND_DISPLAY: '' };
  const child = spawn(process.execPath, [LAUNCHER, ...args], {
    cwd: folder,
    env,
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  let output = '';
  const url = await new Promise<string>((resolve, reject) => {
    child.stdout.on('data', (text) => {
      const [, found] = (output += text).match(/(http:\S+)\n/) ?? [];
      if (found) resolve(found);
    });
    exited.then(() => reject(new Error(`slackline ended without serving: ${output}`)), reject);
  });
  const stop = async (): Promise<void> => {
    child.kill('SIGINT');
    await exited;
  };
  return { url, output, stop };
}
