import { remembered } from '../../app/common/maps.ts';
import type { Design } from '../../app/design/design.ts';
import type { Edit } from '../../app/design/edits.ts';
import { soloTeam, type Team } from '../../app/parallel/team.ts';
import type { PowerLibraries } from '../../app/power/library.ts';
import { hasGivenActivity, withPower } from '../../app/power/report.ts';
import type { Constraints, Mode } from '../../app/timing/constraints/constraints.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { Timer } from '../../app/timing/timer.ts';
import { defaultThreads } from '../threads/default-threads.ts';
import { openTeam } from '../threads/team.ts';
import type { Access } from './connect.ts';
import { type Loaded, loadImported, loadImportedNow } from './load.ts';
import { powerLibrariesOf } from './power-libraries.ts';
import { ProjectFile } from './project-file.ts';
import { type ModeScripts, modeScripts } from './read-inputs.ts';
import type { Origin, Revision } from './records.ts';
import { replay } from './replay.ts';

export interface Opening extends Access {
  /** The current one if left out. */
  revision?: number;
}

const KEPT_INPUT_SETS = 3;

/** An open project, with one of its revisions in memory. */
export class Workspace {
  readonly file: ProjectFile;
  private readonly team: Team;
  /** The sets of inputs that were used last, which a comparison goes back and forth between. */
  private recent: Loaded[];
  /** The design and the timer are made when first asked for. */
  private loaded: { revision: number; inputs: Loaded; design?: Design; timer?: Timer };
  /** By the Liberty files and their corners. */
  private readonly knownPower = new Map<string, PowerLibraries>();

  private constructor(file: ProjectFile, revision: number, inputs: Loaded, team: Team) {
    this.file = file;
    this.team = team;
    this.recent = [inputs];
    this.loaded = { revision, inputs };
  }

  /** The team may still be starting up meanwhile. */
  static async open(path: string, team: Team | Promise<Team> = soloTeam(), opening: Opening = {}): Promise<Workspace> {
    const file = ProjectFile.open(path, opening);
    try {
      const { id } = file.revision(opening.revision ?? file.currentRevision());
      return new Workspace(file, id, await loadImported(file, id), await team);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  get revision(): number {
    return this.loaded.revision;
  }

  /** The design as this revision's DEF or Verilog has it. It is never edited. */
  get imported(): Design {
    return this.loaded.inputs.design;
  }

  get modes(): readonly Mode[] {
    return this.loaded.inputs.modes;
  }

  /** Those of the first mode. */
  get constraints(): Constraints {
    return this.modes[0].constraints;
  }

  get design(): Design {
    return (this.loaded.design ??= this.designAt(this.revision));
  }

  get timer(): Timer {
    return (this.loaded.timer ??= new Timer(this.design, this.modes, this.team));
  }

  /** Looks at another revision. Which one is current in the file does not change. */
  goTo(revision: number): void {
    if (revision !== this.revision) this.loaded = { revision, inputs: this.inputsAt(revision) };
  }

  /** Goes to a revision whose inputs have just been read and timed. */
  arriveAt(inputs: Loaded, timer: Timer): void {
    this.recent = [inputs, ...this.recent].slice(0, KEPT_INPUT_SETS);
    this.loaded = { revision: inputs.inputSet, inputs, design: timer.design, timer };
  }

  /** Whether that revision has this one's inputs, so that edits alone lead there. */
  sharesInputs(revision: number): boolean {
    return this.file.inputSetOf(revision) === this.loaded.inputs.inputSet;
  }

  /** Goes to another revision by the edits that lead there. The timer is kept, and has only those to work on. */
  stepTo(revision: number, edits: readonly Edit[]): void {
    this.timer.apply(edits);
    this.loaded.revision = revision;
  }

  /** A copy of its own, replayed from the import, so that a revision's ids are the same whenever it is loaded. */
  designAt(revision: number): Design {
    const { start, cacheKey } = this.inputsAt(revision);
    return replay(this.file, start, cacheKey, revision);
  }

  /** A timer of its own, with that revision's corners and modes. */
  timerAt(revision: number, design = this.designAt(revision)): Timer {
    return new Timer(design, this.inputsAt(revision).modes, this.team);
  }

  /** Nothing is read until a corner's is asked for. */
  powerLibraries(revision = this.revision): PowerLibraries {
    const { file } = this;
    const libraries = file
      .inputList(revision)
      .flatMap(({ kind, scope, file: id }) => (kind === 'lib' ? [scope, id] : []));
    const read = (): PowerLibraries => powerLibrariesOf(() => file.inputs('lib', revision), !file.isLockless);
    return remembered(this.knownPower, libraries.join(), read);
  }

  /** The figures of a timer at `revision`. They have the full analysis of power if that is wanted, or activity is given. */
  summary(timer = this.timer, wantsPower = false, revision = this.revision): TimingSummary {
    const summary = timingSummary(timer);
    return wantsPower || hasGivenActivity(timer) ? withPower(summary, timer, this.powerLibraries(revision)) : summary;
  }

  /** The SDC files of this revision's modes. */
  modeScripts(): ModeScripts {
    const { file, revision } = this;
    const inputs = (['sdc', 'sourced'] as const).flatMap((kind) => file.inputs(kind, revision));
    return modeScripts(inputs, file.settings(revision));
  }

  /** Times the design under other constraints, until the workspace goes to another revision. Nothing is saved. */
  useModes(modes: Mode[]): void {
    this.loaded = { ...this.loaded, inputs: { ...this.loaded.inputs, modes }, timer: undefined };
  }

  /** Saves edits that were already applied through `timer` as a child of this revision, which becomes current. */
  commit(label: string, origin: Origin, edits: readonly Edit[], figures = timingSummary(this.timer)): Revision {
    const revision = this.file.addRevision({
      parent: this.revision,
      label: this.file.unusedLabel(label),
      origin,
      edits,
      figures,
    });
    this.loaded.revision = revision.id;
    return revision;
  }

  close(): void {
    this.file.close();
  }

  private inputsAt(revision: number): Loaded {
    const inputSet = this.file.inputSetOf(revision);
    const inputs = this.recent.find((one) => one.inputSet === inputSet) ?? loadImportedNow(this.file, inputSet);
    // This revision's stay, because its constraints have been given the marks that were set by hand.
    const own = this.recent.filter((one) => one.inputSet === this.loaded.inputs.inputSet);
    this.recent = [...new Set([inputs, ...own, ...this.recent])].slice(0, KEPT_INPUT_SETS);
    return inputs;
  }
}

/** Runs `work` with a team of threads, which starts up while `work` begins. */
export async function withTeam<T>(threads: number | undefined, work: (team: Promise<Team>) => Promise<T>): Promise<T> {
  const team = openTeam(threads ?? defaultThreads());
  // A failure to start reaches `work` when it awaits the team.
  const started = team.catch(() => null);
  try {
    return await work(team);
  } finally {
    await (await started)?.close();
  }
}

export interface WorkspaceRequest extends Opening {
  project: string;
  /** One a core, up to a cap, if left out. */
  threads?: number;
}

/** Opens a project and its threads for the length of `work`. */
export function withWorkspace<T>(
  request: WorkspaceRequest,
  work: (workspace: Workspace) => T | Promise<T>,
): Promise<T> {
  return withTeam(request.threads, async (team) => {
    const workspace = await Workspace.open(request.project, team, request);
    try {
      return await work(workspace);
    } finally {
      workspace.close();
    }
  });
}
