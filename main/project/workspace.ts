import type { Design } from '../../app/design/design.ts';
import type { Edit } from '../../app/design/edits.ts';
import { soloTeam, type Team } from '../../app/parallel/team.ts';
import type { Constraints } from '../../app/timing/constraints/constraints.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import { Timer } from '../../app/timing/timer.ts';
import { defaultThreads } from '../threads/default-threads.ts';
import { openTeam } from '../threads/team.ts';
import { type Loaded, loadImported } from './load.ts';
import { ProjectFile } from './project-file.ts';
import type { Origin, Revision } from './records.ts';
import { replay } from './replay.ts';

/** An open project, with one of its revisions in memory. */
export class Workspace {
  readonly file: ProjectFile;
  /** The design as it was imported. It is never edited. */
  readonly imported: Design;
  readonly constraints: Constraints;
  private readonly cacheKey: string;
  private readonly team: Team;
  /** The design and the timer are made when first asked for. */
  private loaded: { revision: number; design?: Design; timer?: Timer };

  private constructor(file: ProjectFile, { design, constraints, cacheKey }: Loaded, team: Team) {
    this.file = file;
    this.imported = design;
    this.constraints = constraints;
    this.cacheKey = cacheKey;
    this.team = team;
    this.loaded = { revision: file.currentRevision() };
  }

  /** Opens the project at its current revision. The team may still be starting up meanwhile. */
  static async open(path: string, team: Team | Promise<Team> = soloTeam()): Promise<Workspace> {
    const file = ProjectFile.open(path);
    try {
      return new Workspace(file, await loadImported(file), await team);
    } catch (error) {
      file.close();
      throw error;
    }
  }

  get revision(): number {
    return this.loaded.revision;
  }

  get design(): Design {
    return (this.loaded.design ??= this.designAt(this.revision));
  }

  get timer(): Timer {
    return (this.loaded.timer ??= new Timer(this.design, this.constraints, this.team));
  }

  /** Looks at another revision. Which one is current in the file does not change. */
  goTo(revision: number): void {
    if (revision !== this.revision) this.loaded = { revision: this.file.revision(revision).id };
  }

  /** Goes to another revision by the edits that lead there. The timer is kept, and has only those to work on. */
  stepTo(revision: number, edits: readonly Edit[]): void {
    this.timer.apply(edits);
    this.loaded.revision = revision;
  }

  /** A copy of its own, replayed from the import, so that a revision's ids are the same whenever it is loaded. */
  designAt(revision: number): Design {
    return replay(this.file, this.imported, this.cacheKey, revision);
  }

  /** Saves edits that were already applied through `timer` as a child of this revision, which becomes current. */
  commit(label: string, origin: Origin, edits: readonly Edit[]): Revision {
    const figures = timingSummary(this.timer);
    const revision = this.file.addRevision({ parent: this.revision, label, origin, edits, figures });
    this.loaded.revision = revision.id;
    return revision;
  }

  close(): void {
    this.file.close();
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

export interface WorkspaceRequest {
  project: string;
  /** The current one if left out. */
  revision?: number;
  /** One a core, up to a cap, if left out. */
  threads?: number;
}

/** Opens a project and its threads for the length of `work`. */
export function withWorkspace<T>(
  request: WorkspaceRequest,
  work: (workspace: Workspace) => T | Promise<T>,
): Promise<T> {
  return withTeam(request.threads, async (team) => {
    const workspace = await Workspace.open(request.project, team);
    try {
      if (request.revision !== undefined) workspace.goTo(request.revision);
      return await work(workspace);
    } finally {
      workspace.close();
    }
  });
}
