import type { Command } from 'commander';
import { examples, jsonOption, projectArgument, wholeNumber } from './arguments.ts';
import { print, printJson, ps, table } from './text.ts';

const HEADER = ['', '>Revision', '>Parent', '>Edits', '>Worst slack ps', '>TNS ps', '>Area µm²', 'Made (UTC)', 'Label'];

async function runRevisions(project: string, { checkout, json }: { checkout?: number; json?: boolean }): Promise<void> {
  const { reviewRevisions } = await import('../operations/revisions.ts');
  const revisions = reviewRevisions(project, checkout);
  if (json) return printJson(revisions);
  const rows = revisions.map(({ isCurrent, id, parent, editCount, figures, created, label }) => [
    isCurrent ? '*' : '',
    id,
    parent ?? '-',
    editCount,
    ps(figures.setup.worstSlackPs),
    ps(figures.setup.tnsPs),
    figures.areaUm2.toFixed(1),
    created.slice(0, 16).replace('T', ' '),
    label,
  ]);
  print(table(HEADER, rows));
}

export function addRevisionsCommand(program: Command): void {
  program
    .command('revisions')
    .summary('list the revisions, or check one out')
    .description('List the revisions with their setup figures. A star marks the current one; 0 is the import.')
    .addArgument(projectArgument())
    .option('--checkout <r>', 'first make this revision the current one; no revision is lost', wholeNumber(0))
    .addOption(jsonOption())
    .addHelpText('after', examples('revisions chip.slackline', 'revisions chip.slackline --checkout 0'))
    .action(runRevisions);
}
