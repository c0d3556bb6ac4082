import { DESKTOP_BRIDGE, type DesktopBridge } from '../../app/view/desktop-bridge.ts';
import type { DetectedFile, Failure } from '../../main/api/contract.ts';
import { call, failureOf, upload } from '../api.ts';
import { baseName, counted } from '../format.ts';
import { workbench } from '../workbench.svelte.ts';
import { pickFiles } from './picker.svelte.ts';

export type InputKind = Exclude<DetectedFile['kind'], 'project' | null>;

const DEEPEST_FOLDER = 3;
/** Of a dropped folder, only what may be an input is worth sending to the host. */
const LIKELY_INPUT = /\.(t?lef|lib|def|vg?|sdc|spef|tcl)(\.gz|\.bz2)?$/i;

async function filesIn(entry: FileSystemEntry, depth: number): Promise<File[]> {
  if (entry.isFile) {
    if (depth > 0 && !LIKELY_INPUT.test(entry.name)) return [];
    return [await new Promise<File>((resolve, reject) => (entry as FileSystemFileEntry).file(resolve, reject))];
  }
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const files: File[] = [];
  while (depth <= DEEPEST_FOLDER) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) break;
    for (const child of batch) files.push(...(await filesIn(child, depth + 1)));
  }
  return files;
}

/** On the desktop a file or folder is read where it is, so that an SDC finds what it sources. A browser uploads copies. */
function droppedAs(item: DataTransferItem): string | FileSystemEntry | File | null {
  const bridge: DesktopBridge<File> | undefined = Reflect.get(window, DESKTOP_BRIDGE);
  const file = item.getAsFile();
  return (file && bridge?.pathOf(file)) || (item.webkitGetAsEntry() ?? file);
}

const none = (): Record<InputKind, string[]> => ({
  lef: [],
  lib: [],
  def: [],
  verilog: [],
  sdc: [],
  sourced: [],
  spef: [],
});

/** The files of the next import. They stay while the dialog is closed. */
class Inputs {
  files = $state(none());
  /** What became of the files that were last added together. */
  verdict = $state('');
  isSorting = $state(false);
  isWorking = $state(false);
  failure = $state.raw<Failure | null>(null);

  /** Runs a step, and has the dialog show its failure. */
  readonly perform = async (step: () => Promise<void>): Promise<void> => {
    this.isWorking = true;
    try {
      await step();
    } catch (error) {
      this.failure = failureOf(error);
    }
    this.isWorking = false;
  };

  clear(): void {
    [this.files, this.verdict, this.failure] = [none(), '', null];
  }

  async pick(isFolder: boolean): Promise<void> {
    const title = isFolder ? 'Choose a folder' : 'Choose files';
    const paths = await pickFiles({ title, several: !isFolder, isFolder });
    if (paths.length > 0) await this.sort(async () => paths);
  }

  /** Call within the drop event, after which the browser lets go of what was dropped. */
  drop({ items }: DataTransfer): Promise<void> {
    const dropped = [...items].map(droppedAs);
    return this.sort(async () => {
      const paths: string[] = [];
      for (const one of dropped) {
        if (typeof one === 'string') paths.push(one);
        else if (one instanceof File) paths.push(await upload(one));
        else if (one) for (const file of await filesIn(one, 0)) paths.push(await upload(file));
      }
      return paths;
    });
  }

  private async sort(gather: () => Promise<string[]>): Promise<void> {
    workbench.dialog = 'import';
    [this.isSorting, this.failure] = [true, null];
    try {
      this.add(await call('detectFiles', { paths: await gather() }));
    } finally {
      this.isSorting = false;
    }
  }

  private add(detected: DetectedFile[]): void {
    const { files } = this;
    const left: string[] = [];
    const hasDef = files.def.length > 0 || detected.some(({ kind }) => kind === 'def');
    const firstDef = detected.find(({ kind }) => kind === 'def');
    for (const file of detected) {
      const { kind, path } = file;
      if (file === firstDef) files.def = [path];
      else if (!kind || kind === 'project' || kind === 'def' || (kind === 'verilog' && hasDef))
        left.push(baseName(path));
      else files[kind] = [...files[kind].filter((old) => baseName(old) !== baseName(path)), path];
    }
    // The technology comes before the cells that use it.
    const isTechnology = (path: string): number => Number(/tech|\.tlef/i.test(baseName(path)));
    files.lef.sort((a, b) => isTechnology(b) - isTechnology(a));
    const names = left.slice(0, 4).join(', ') + (left.length > 4 ? ` and ${left.length - 4} more` : '');
    const hint = detected.some(({ kind }) => kind === 'project') ? ' To open a project, use File › Open.' : '';
    this.verdict = `Sorted ${counted(detected.length - left.length, 'file')}.${left.length > 0 ? ` Left out: ${names}.` : ''}${hint}`;
  }
}

export const inputs = new Inputs();
