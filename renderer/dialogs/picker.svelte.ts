import type { CallRequest } from '../../main/api/contract.ts';
import { call } from '../api.ts';
import { workbench } from '../workbench.svelte.ts';

export interface FileQuestion extends CallRequest<'pickFiles'> {
  answer(paths: string[]): void;
}

/** The stand-in for a native dialog in a browser, which cannot see the host's files. */
class FilePicker {
  question = $state.raw<FileQuestion | null>(null);
  /** Where the last question was left. */
  folder: string | undefined;
}

export const filePicker = new FilePicker();

/** Asks the user for files on the host. Gives none if they cancel. */
export async function pickFiles(request: CallRequest<'pickFiles'>): Promise<string[]> {
  if (workbench.host?.isDesktop) return call('pickFiles', request);
  const paths = await new Promise<string[]>((answer) => (filePicker.question = { ...request, answer }));
  filePicker.question = null;
  return paths;
}

export async function openProject(): Promise<void> {
  const [path] = await pickFiles({ title: 'Open a project', several: false, extension: 'slackline' });
  if (path) await workbench.open(path);
}
