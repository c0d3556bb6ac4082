/** What the workbench remembers. The host keeps it, because a browser's storage is by port, and the port changes. */
import { existsSync, mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { z } from 'zod';
import { replaceContent } from '../files.ts';
import { dataFolder } from './host-files.ts';

const short = z.string().max(4096);

export const PREFERENCES = z
  .object({
    theme: z.enum(['dark', 'light']),
    /** The sizes of each group of panels. */
    panels: z.record(short, short),
    /** The latest first. */
    recent: z.array(z.object({ path: short, design: short, opened: short })).max(20),
  })
  .partial();

export type Preferences = z.infer<typeof PREFERENCES>;

const path = (): string => join(dataFolder(), 'workbench.json');

export function readPreferences(): Preferences {
  try {
    const preferences = PREFERENCES.parse(JSON.parse(readFileSync(path(), 'utf8')));
    return { ...preferences, recent: preferences.recent?.filter((project) => existsSync(project.path)) };
  } catch {
    return {};
  }
}

/** False if they could not be kept, which is no reason to interrupt the user. */
export function savePreferences(changes: Preferences): boolean {
  try {
    mkdirSync(dataFolder(), { recursive: true });
    replaceContent(path(), [Buffer.from(JSON.stringify({ ...readPreferences(), ...changes }))]);
    return true;
  } catch {
    return false;
  }
}
