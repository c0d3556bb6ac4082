import type { Command } from 'commander';
import { describeDecapLoss } from '../../app/design/legalize/fillers.ts';
import { type Fault, FAULTS } from '../../app/design/legalize/misplaced.ts';
import { counted } from '../../app/eco/change-list.ts';
import type { LegalizeRequest, LegalizeResult } from '../operations/legalize.ts';
import { examples, jsonOption, projectArgument, revisionOption, threadsOption } from './arguments.ts';
import { runWithBar } from './bar.ts';
import { print, printJson, summaryLines, table } from './text.ts';

function printResult(result: LegalizeResult): void {
  const { faults, left, revision, moved, meanDistanceUm, longestDistanceUm, before, after, decap } = result;
  const kinds = (Object.keys(FAULTS) as Fault[]).filter((fault) => faults[fault] || left[fault]);
  if (kinds.length === 0) return print('The placement is legal. Nothing was saved.');
  const rows = kinds.map((fault) => [FAULTS[fault], String(faults[fault] ?? 0), String(left[fault] ?? 0)]);
  const distances = `by ${meanDistanceUm.toFixed(2)} µm on average and ${longestDistanceUm.toFixed(2)} µm at most`;
  const saved = revision === null ? 'Nothing was saved.' : `Saved as revision ${revision}.`;
  print(
    table(['Cells that', 'Before', 'After'], rows),
    '',
    summaryLines({ Before: before, After: after }),
    '',
    `Moved ${counted(moved, 'cell')}, ${distances}. ${saved} ${describeDecapLoss(decap)}`.trim(),
  );
}

async function runLegalize(
  project: string,
  { json, ...options }: Omit<LegalizeRequest, 'project'> & { json?: boolean },
): Promise<void> {
  const { legalizeProject } = await import('../operations/legalize.ts');
  const result = await runWithBar((control) => legalizeProject({ project, ...options }, control));
  if (json) printJson(result);
  else printResult(result);
}

export function addLegalizeCommand(program: Command): void {
  program
    .command('legalize')
    .summary('make the whole placement legal')
    .description('Put every misplaced cell on legal sites, and save the result as a new revision.')
    .addArgument(projectArgument())
    .addOption(revisionOption())
    .option('--dry-run', 'report the faults and the timing, and save nothing')
    .option('--keep-decaps', 'remove no legal decap to make room')
    .addOption(threadsOption())
    .addOption(jsonOption())
    .addHelpText('after', examples('legalize chip.slackline', 'legalize chip.slackline --dry-run --json'))
    .action(runLegalize);
}
