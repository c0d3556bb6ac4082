/** The shell's commands for Slackline's own operations. */
import { NET_ALGORITHMS } from '../../app/buffering/algorithms.ts';
import type { Call } from '../../app/formats/sdc/call.ts';
import { choose } from '../../app/formats/tcl/errors.ts';
import { List, textOf } from '../../app/formats/tcl/value.ts';
import { DRIVER_SIZINGS } from '../../app/optimize/plans/net-problem.ts';
import { countOf, SCENARIO_FLAGS, Style, timerFor } from '../../app/shell/report.ts';
import type { Shell, ShellCommand } from '../../app/shell/shell.ts';
import { addOptimizerFlags, choicesOf, parseOptimizerFlags } from '../cli/optimize-options.ts';
import { ps, summaryLines, table } from '../cli/text.ts';
import { readRawInput } from '../inputs/read.ts';
import { type JobControl, UNWATCHED } from '../jobs/control.ts';
import { applyIn } from '../operations/apply.ts';
import { EXPORT_FORMATS, type ExportFormat } from '../operations/export-formats.ts';
import { exportFrom } from '../operations/export.ts';
import { LEGALIZED, legalizeIn } from '../operations/legalize.ts';
import { solveNetIn } from '../operations/net.ts';
import { COST_UNITS, type CostKind } from '../operations/net/types.ts';
import { optimizeIn } from '../operations/optimize.ts';
import type { Workspace } from '../project/workspace.ts';
import type { Draft } from './draft.ts';
import type { Folder } from './files.ts';

export interface Bench {
  workspace: Workspace;
  draft: Draft;
  folder: Folder;
  control: JobControl;
}

/** The flags of `slackline optimize`, by their spelling in Tcl. */
const OPTIMIZER_FLAGS = new Map(
  addOptimizerFlags().options.map((option) => [`-${option.name().replaceAll('-', '_')}`, option]),
);

function optimize(call: Call, shell: Shell, { draft, control }: Bench): void {
  const args = call.flags.flatMap(([flag, value]) => {
    const { long, flags, required } = OPTIMIZER_FLAGS.get(flag)!;
    const text = textOf(value);
    if (!required) return long!;
    if (flags.endsWith('<ps>')) return `${long}=${text.endsWith('ps') ? text.slice(0, -2) : call.time(flag)}`;
    const items = call.session.flatten(value).map(textOf);
    return /<(pattern|name|name=value)>$/.test(flags)
      ? items.map((item) => `${long}=${item}`)
      : `${long}=${items.join(',')}`;
  });
  const choices = choicesOf(parseOptimizerFlags(args));
  const { before, after, editCount, seconds, warnings } = draft.operate((workspace) =>
    optimizeIn(workspace, choices, control),
  );
  // An interrupted run ends the script here, and reports nothing.
  shell.tcl.budget.spend(0);
  for (const warning of warnings) call.session.warn(warning);
  shell.print([
    ...summaryLines({ Before: before, After: after }),
    `Made ${editCount} edits in ${seconds.toFixed(1)} s.`,
  ]);
}

function solveNet(call: Call, shell: Shell, { draft, workspace }: Bench): void {
  const pick = <T extends string>(flag: string, choices: readonly T[]): T | undefined =>
    call.has(flag) ? choose(textOf(call.argument(flag)), choices, flag.slice(1)) : undefined;
  const point = textOf(call.value('-apply') ?? '');
  const request = {
    ...{ project: workspace.file.path, net: call.objects(0, 'net')[0].text },
    algorithm: pick('-algorithm', Object.keys(NET_ALGORITHMS) as (keyof typeof NET_ALGORITHMS)[]),
    cost: pick('-cost', Object.keys(COST_UNITS) as CostKind[]),
    driverSizing: pick('-driver_sizing', DRIVER_SIZINGS),
    widths: call.has('-widths')
      ? shell.tcl.items(call.argument('-widths')).map((width) => Number(textOf(width)))
      : undefined,
    designLimits: call.has('-design_limits') || undefined,
    apply: /^\d+$/.test(point) ? Number(point) : pick('-apply', ['fastest', 'meets'] as const),
  };
  const { curve, costKind, notes, applied } = draft.operate((own) => solveNetIn(own, request));
  const style = new Style(call);
  const rows = curve.map(({ cost, slackPs }, index) => [index, cost.toFixed(2), style.time(slackPs ?? Infinity)]);
  shell.print([...table(['>Point', `>Cost ${COST_UNITS[costKind]}`, '>Slack'], rows), ...notes]);
  if (applied) shell.print([`Applied point ${applied.point}.`]);
}

function write(call: Call, format: ExportFormat, { draft, workspace, folder }: Bench): void {
  const [from, to] = ['-from', '-to'].map((flag) => (call.has(flag) ? countOf(call, flag, 0, 0) : undefined));
  const [net, corner] = ['-net', '-corner'].map((flag) => (call.has(flag) ? textOf(call.argument(flag)) : undefined));
  const out = folder.resolve(textOf(call.argument(0)));
  const request = { project: workspace.file.path, format, out, from, net, corner, supplies: call.has('-supplies') };
  if (to !== undefined && draft.isChanged)
    throw call.error('-to names a saved revision, and the script has made changes');
  const { revision } = workspace;
  draft.goTo(to ?? revision);
  try {
    for (const warning of draft.operate((own) => exportFrom(own, request, UNWATCHED)).warnings)
      call.session.warn(warning);
  } finally {
    draft.goTo(revision);
  }
}

export function operationCommands(bench: Bench): ShellCommand[] {
  const { workspace, draft, folder } = bench;
  const formats = EXPORT_FORMATS.map(({ name }) => name);
  const flags = Array.from(OPTIMIZER_FLAGS, ([flag, { required }]) => (required ? `${flag}=` : flag));
  return [
    {
      usage: `optimize ${flags.join(' ')}`,
      summary: 'Repairs timing, as "slackline optimize" does. Margins are in the units of time, or end in "ps".',
      run: (call, shell) => optimize(call, shell, bench),
    },
    {
      usage: 'solve_net -algorithm= -cost= -driver_sizing= -widths= -design_limits -apply= -digits= net',
      summary: "Prints a net's trade-off of cost and slack. -apply takes a point's number, fastest or meets.",
      run: (call, shell) => solveNet(call, shell, bench),
    },
    {
      usage: 'apply_eco file',
      summary: 'Applies a list of changes from the json export.',
      run(call) {
        const request = { project: workspace.file.path, list: folder.resolve(textOf(call.argument(0))) };
        const { conflicts } = draft.operate((own) => applyIn(own, request, UNWATCHED));
        if (conflicts.length > 0) throw call.error(conflicts.map(({ message }) => message).join('\n'));
      },
    },
    {
      usage: 'read_saif -scope= file',
      summary: "Takes the mode's switching activity from a SAIF file. -scope is the design's instance in it.",
      run(call, shell) {
        const path = folder.resolve(textOf(call.argument(0)));
        const scope = call.has('-scope') ? textOf(call.argument('-scope')) : undefined;
        shell.print(draft.useSaif(shell.mode.name, path, readRawInput(path), scope).map(({ message }) => message));
      },
    },
    {
      usage: 'legalize -keep_decaps',
      summary: 'Moves misplaced cells to legal places, and returns how many moved.',
      run: (call) =>
        draft.operate((own) => {
          const { edits, moved } = legalizeIn(own.timer, call.has('-keep_decaps'));
          own.commit(LEGALIZED, { command: 'legalize' }, edits);
          return String(moved);
        }),
    },
    {
      usage: 'export -format= -from= -to= -corner= -net= -supplies file',
      summary: `Writes the design as it stands, or its changes since a revision. Formats: ${formats.join(', ')}.`,
      run: (call) => write(call, choose(textOf(call.argument('-format')), formats, 'format'), bench),
    },
    {
      usage: 'write_def|write_verilog|write_spef -corner= -supplies file',
      summary: 'Writes the design as it stands.',
      run: (call) => write(call, call.name.replace('write_', '') as ExportFormat, bench),
    },
    {
      usage: `report_summary ${SCENARIO_FLAGS}`,
      summary: 'Prints the figures of "slackline timing".',
      run: (call, shell) => shell.print(summaryLines({ '': workspace.summary(timerFor(call, shell)) })),
    },
    {
      usage: 'get_scenarios',
      summary: 'Returns the names of the scenarios.',
      run: () => new List(draft.timer.scenarios.map(({ name }) => name)),
    },
    {
      usage: 'report_revisions',
      summary: 'Lists the revisions.',
      run(_, shell) {
        const rows = workspace.file.revisions().map(({ id, parent, figures, label }) => {
          return [id === workspace.revision ? '*' : '', id, parent ?? '-', ps(figures.setup.worstSlackPs), label];
        });
        shell.print(table(['', '>Revision', '>Parent', '>Worst slack ps', 'Label'], rows));
      },
    },
    {
      usage: 'current_revision ?revision?',
      summary: 'Checks a revision out, which must come before any change. Returns the one that the shell is at.',
      run(call) {
        if (call.operands.length > 0) draft.goTo(workspace.file.revision(call.amount(0)).id);
        return String(workspace.revision);
      },
    },
    {
      usage: 'undo',
      summary: "Takes back a script's changes so far or, if there are none, checks out the parent revision.",
      run(call) {
        if (draft.isChanged) return draft.discard();
        const { parent } = workspace.file.revision(workspace.revision);
        if (parent === null) throw call.error('this is the import, so there is nothing to undo');
        draft.goTo(parent);
      },
    },
  ];
}
