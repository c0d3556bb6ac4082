import { DEFAULT_NAME } from '../../app/design/design.ts';
import { cornersFor, guessCorners, type NamedFiles } from '../../app/view/corner-names.ts';
import type { DetectedFile, FoundRun, JobCall, ProjectView } from '../../main/api/contract.ts';
import { baseName, counted } from '../format.ts';

export type InputKind = Exclude<DetectedFile['kind'], 'project' | null>;

/** A corner or a mode. One that the project has already keeps its name, and the files that are not replaced. */
export interface Group extends NamedFiles {
  sdc: string[];
  saif: string[];
  isKept: boolean;
}

export const groupOf = (given: Partial<Group>): Group => ({
  name: '',
  lib: [],
  spef: [],
  sdc: [],
  saif: [],
  isKept: false,
  ...given,
});

const none = (): Record<InputKind, string[]> => ({
  lef: [],
  lib: [],
  def: [],
  verilog: [],
  sdc: [],
  sourced: [],
  spef: [],
  saif: [],
});

const withFile = (paths: string[], path: string): string[] => [
  ...paths.filter((old) => baseName(old) !== baseName(path)),
  path,
];

/** What is to be imported or, with a `project`, what is to change in it. */
export class InputForm {
  readonly project: ProjectView | null;
  /** Those that are common to all corners and modes. */
  files = $state(none());
  corners = $state<Group[]>([]);
  modes = $state<Group[]>([]);
  top = $state('');
  saifScope = $state('');
  removesSaif = $state(false);
  wireR = $state<number | null>(null);
  wireC = $state<number | null>(null);
  wireModel = $state<JobCall<'import'>['wireModel']>();
  run = $state.raw<FoundRun | null>(null);
  /** What became of the files that were last added together. */
  verdict = $state('');
  /** The paths that stand for the project's own copies. */
  private stored: string[] = [];

  readonly guessed = $derived(this.corners.length > 0 ? [] : guessCorners(this.files.lib, this.files.spef));
  readonly hasSaif = $derived([this.files, ...this.modes].some(({ saif }) => saif.length > 0));

  constructor(project: ProjectView | null = null) {
    this.project = project;
    [this.corners, this.modes] = [project?.corners ?? [], project?.modes ?? []].map((names) =>
      names.map((name) => groupOf({ name, isKept: true })),
    );
  }

  /** Moves files from the common lists into these corners. */
  shareOut(corners: NamedFiles[]): void {
    this.corners = corners.map(groupOf);
    for (const kind of ['lib', 'spef'] as const) {
      this.files[kind] = this.files[kind].filter((path) => corners.every((corner) => !corner[kind].includes(path)));
    }
  }

  /** For a project whose corners were imported as one. Where the files' names tell nothing, each library gets a corner. */
  shareOutStored(): void {
    const named = (kind: InputKind): string[] =>
      this.project?.inputs.flatMap((one) => (one.kind === kind && !one.scope ? one.name : [])) ?? [];
    [this.files.lib, this.files.spef] = [named('lib'), named('spef')];
    this.stored = [...this.files.lib, ...this.files.spef];
    const apart = this.files.lib.map((path) => ({ name: baseName(path).split('.')[0], lib: [path], spef: [] }));
    this.shareOut(this.guessed.length > 0 ? this.guessed : apart);
  }

  takeRun(run: FoundRun): void {
    const { lef, def, sdc, sourced = [], corners } = run.paths;
    const isKept = (name: string): boolean => this.project?.corners.includes(name) ?? false;
    const keepsLef = this.project?.isPlaced && run.missing.some(({ kind }) => kind === 'lef');
    this.files = { ...none(), saif: this.files.saif, lef: keepsLef ? [] : lef, def: def ? [def] : [], sdc, sourced };
    this.corners = corners.map((corner) => groupOf({ ...corner, isKept: isKept(corner.name) }));
    [this.run, this.verdict] = [run, ''];
  }

  add(detected: DetectedFile[]): void {
    const { files } = this;
    const left: string[] = [];
    const hasDef = files.def.length > 0 || detected.some(({ kind }) => kind === 'def');
    const firstDef = detected.find(({ kind }) => kind === 'def');
    for (const file of detected) {
      const { kind, path } = file;
      if (file === firstDef) files.def = [path];
      else if (!kind || kind === 'project' || kind === 'def' || (kind === 'verilog' && hasDef))
        left.push(baseName(path));
      else if (!this.giveToOwners(kind, path)) files[kind] = withFile(files[kind], path);
    }
    // The technology comes before the cells that use it.
    const isTechnology = (path: string): number => Number(/tech|\.tlef/i.test(baseName(path)));
    files.lef.sort((a, b) => isTechnology(b) - isTechnology(a));
    const names = left.slice(0, 4).join(', ') + (left.length > 4 ? ` and ${left.length - 4} more` : '');
    const hint = detected.some(({ kind }) => kind === 'project') ? ' To open a project, use File › Open.' : '';
    this.verdict = `Sorted ${counted(detected.length - left.length, 'file')}.${left.length > 0 ? ` Left out: ${names}.` : ''}${hint}`;
  }

  whatIsMissing(): string | null {
    const { files, corners, modes } = this;
    if (files.def.length > 0 && files.verilog.length > 0) return 'Give the design as a DEF or as Verilog, not both.';
    if ([...corners, ...modes].some(({ name }) => !name.trim())) return 'Give every corner and mode a name.';
    if ((this.wireR === null) !== (this.wireC === null)) return 'Give both wire values, or neither.';
    if (this.project) return null;
    if (files.def.length + files.verilog.length === 0) return 'Add the design: a DEF, or a Verilog netlist.';
    if (files.def.length > 0 && files.lef.length === 0) return 'Add the LEF files that describe the cells.';
    if (files.lib.length + corners.length === 0) return 'Add at least one Liberty file.';
    return files.sdc.length + modes.length === 0 ? 'Add an SDC file.' : null;
  }

  paths(): Omit<JobCall<'import'>, 'project'> {
    const { files, wireR, wireC } = this;
    return {
      ...files,
      def: files.def[0],
      top: (files.verilog.length > 0 && this.top.trim()) || undefined,
      saifScope: (this.hasSaif && this.saifScope.trim()) || undefined,
      wire: wireR === null || wireC === null ? undefined : { ohmPerUm: wireR, fFPerUm: wireC },
      wireModel: this.wireModel,
      corners: this.corners.map(({ name, lib, spef }) => ({ name: name.trim(), lib, spef })),
      modes: this.modes.map(({ name, sdc, saif }) => ({ name: name.trim(), sdc, saif })),
      env: this.run?.paths.env,
      flow: this.run?.paths.flow,
    };
  }

  /** What an update has beside the paths. */
  removals(): Pick<JobCall<'update'>, 'stored' | 'removeCorners' | 'removeModes' | 'removeSaif'> {
    const gone = (names: string[] = [], groups: Group[]): string[] =>
      names.filter((name) => !groups.some((group) => group.name === name));
    const { project, run } = this;
    const removeCorners = run && project?.corners.length === 0 ? [DEFAULT_NAME] : gone(project?.corners, this.corners);
    return {
      stored: this.stored,
      removeCorners,
      removeModes: gone(project?.modes, this.modes),
      removeSaif: this.removesSaif,
    };
  }

  /** A file goes to the corners or modes that have one of its name, or that its name suggests. */
  private giveToOwners(kind: InputKind, path: string): boolean {
    if (kind !== 'lib' && kind !== 'spef' && kind !== 'sdc') return false;
    const groups = kind === 'sdc' ? this.modes : this.corners;
    const namesakes = this.project?.inputs.filter(({ name }) => baseName(name) === baseName(path)) ?? [];
    const names =
      namesakes.length > 0
        ? namesakes.map(({ scope }) => scope)
        : cornersFor(
            path,
            groups.map(({ name }) => name),
          );
    const owners = groups.filter(({ name }) => names.includes(name));
    for (const owner of owners) owner[kind] = withFile(owner[kind], path);
    return owners.length > 0;
  }
}
