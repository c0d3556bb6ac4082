import type { Command } from 'commander';
import { UserError } from '../../app/common/errors.ts';
import { describeDecapLoss } from '../../app/design/legalize/fillers.ts';
import { counted } from '../../app/eco/change-list.ts';
import type { ApplyRequest, ApplyResult } from '../operations/apply.ts';
import { examples, jsonOption, projectArgument, revisionOption, threadsOption } from './arguments.ts';
import { runWithBar } from './bar.ts';
import { print, printJson, summaryLines } from './text.ts';

const LISTED_CONFLICTS = 20;

function conflictReport({ conflicts }: ApplyResult): string {
  const lines = conflicts
    .slice(0, LISTED_CONFLICTS)
    .map(({ step, message }) => `  ${step === null ? '' : `edit ${step + 1}: `}${message}`);
  if (conflicts.length > lines.length) lines.push(`  and ${conflicts.length - lines.length} more; --json lists all`);
  return [`Nothing was applied, because of ${counted(conflicts.length, 'conflict')}:`, ...lines].join('\n');
}

function printResult({ revision, editCount, renamed, before, after, decap }: ApplyResult): void {
  const saved = revision === null ? 'Nothing was saved.' : `Saved as revision ${revision}.`;
  const names = renamed.length > 0 ? ` ${counted(renamed.length, 'new name')} had to change; --json lists them.` : '';
  print(
    summaryLines({ Before: before, After: after }),
    '',
    `No conflicts, ${counted(editCount, 'edit')}. ${saved}${names} ${describeDecapLoss(decap)}`.trim(),
  );
}

async function runApply(
  project: string,
  list: string,
  { json, ...options }: Omit<ApplyRequest, 'project' | 'list'> & { json?: boolean },
): Promise<void> {
  const { applyToProject } = await import('../operations/apply.ts');
  const result = await runWithBar((control) => applyToProject({ project, list, ...options }, control));
  if (json) printJson(result);
  if (result.conflicts.length > 0) throw new UserError(conflictReport(result));
  if (!json) printResult(result);
}

export function addApplyCommand(program: Command): void {
  program
    .command('apply')
    .summary('apply an ECO list from another project or revision')
    .description('Apply an ECO list as a new revision: all of it, or nothing if any change conflicts.')
    .addArgument(projectArgument())
    .argument('<list>', 'a file from `slackline export --format json` or `csv`')
    .addOption(revisionOption())
    .option('--dry-run', 'report the conflicts and the timing, and save nothing')
    .option('--keep-decaps', 'remove no decap to make room')
    .option('--free-sites-only', 'push no neighbour to make room')
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('apply other.slackline eco.json', 'apply other.slackline eco.csv --dry-run --json'))
    .action(runApply);
}
