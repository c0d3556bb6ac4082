import type { DetectedFile, Failure, FoundRun } from '../../main/api/contract.ts';
import { call, failureOf } from '../api.ts';
import { baseName } from '../format.ts';
import { workbench } from '../workbench.svelte.ts';
import { droppedPaths } from './dropped.ts';
import { InputForm } from './input-form.svelte.ts';
import { pickFiles } from './picker.svelte.ts';

/** Files that were added together. */
type Batch = { run: FoundRun } | { detected: DetectedFile[] };

async function batchOf(paths: string[]): Promise<Batch> {
  const run = paths.length === 1 && (await call('findRun', { run: paths[0] }));
  return run ? { run } : { detected: await call('detectFiles', { paths }) };
}

/** A whole design of another name is a new project. Anything else is more likely meant for the open one. */
function isAnotherDesign(batch: Batch, design: string): boolean {
  if ('run' in batch) return batch.run.design !== design;
  const netlist = batch.detected.find(({ kind }) => kind === 'def' || kind === 'verilog');
  const isWhole = netlist && batch.detected.some(({ kind }) => kind === 'lib');
  return Boolean(isWhole && !baseName(netlist.path).includes(design));
}

/** The files of the next import, which stay while its dialog is closed, and those of an update. */
class Inputs {
  isSorting = $state(false);
  isWorking = $state(false);
  failure = $state.raw<Failure | null>(null);
  private importing = $state.raw(new InputForm());
  private updating = $state.raw(new InputForm());
  private lastBatch: Batch | null = null;

  get form(): InputForm {
    return workbench.dialog === 'update' ? this.updating : this.importing;
  }

  get canUpdate(): boolean {
    const project = workbench.shown?.project;
    return project !== undefined && !project.isReadOnly && project.inputs.length > 0;
  }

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

  open(dialog: 'import' | 'update'): InputForm {
    [workbench.dialog, this.failure, this.lastBatch] = [dialog, null, null];
    if (dialog === 'update') this.clear();
    return this.form;
  }

  /** From an import to an update or back, with the files that were added last. */
  switchOver(): void {
    const { lastBatch } = this;
    this.open(workbench.dialog === 'update' ? 'import' : 'update');
    if (!lastBatch) return;
    this.clear();
    this.take(lastBatch);
  }

  clear(): void {
    if (workbench.dialog === 'update') this.updating = new InputForm(workbench.shown?.project);
    else this.importing = new InputForm();
    this.failure = null;
  }

  async pick(isFolder: boolean): Promise<void> {
    const title = isFolder ? 'Choose a folder' : 'Choose files';
    const paths = await pickFiles({ title, several: !isFolder, isFolder });
    if (paths.length > 0) await this.sort(Promise.resolve(paths));
  }

  /** Call within the drop event. */
  drop(transfer: DataTransfer): Promise<void> {
    return this.sort(droppedPaths(transfer));
  }

  /** Looks at the run again, with the user's word on where its PDK is. */
  async choosePdk(): Promise<void> {
    const [pdkRoot] = await pickFiles({ title: 'Choose the PDK folder', several: false, isFolder: true });
    const { run } = this.form;
    const again = pdkRoot && run && (await call('findRun', { run: run.folder, pdkRoot }));
    if (again) this.take({ run: again });
  }

  private async sort(paths: Promise<string[]>): Promise<void> {
    const isUndecided = workbench.dialog !== 'import' && workbench.dialog !== 'update';
    if (isUndecided) this.open(this.canUpdate ? 'update' : 'import');
    [this.isSorting, this.failure] = [true, null];
    try {
      const batch = await batchOf(await paths);
      const design = this.form.project?.design;
      if (isUndecided && design !== undefined && isAnotherDesign(batch, design)) this.open('import');
      this.take(batch);
    } finally {
      this.isSorting = false;
    }
  }

  private take(batch: Batch): void {
    this.lastBatch = batch;
    if ('run' in batch) this.form.takeRun(batch.run);
    else this.form.add(batch.detected);
  }
}

export const inputs = new Inputs();
