import type { Command } from 'commander';
import { UserError } from '../../app/common/errors.ts';
import { tnsOf } from '../../app/view/figures.ts';
import { scenariosOf } from '../../app/view/scenarios.ts';
import { examples, jsonOption, projectArgument, wholeNumber } from './arguments.ts';
import { print, printJson, ps, table } from './text.ts';

const HEADER = [
  '',
  '>Revision',
  '>Parent',
  '>Edits',
  '>Worst slack ps',
  '>TNS ps',
  '>Hold ps',
  '>Area µm²',
  'Made (UTC)',
  'Label',
];

interface RevisionsOptions {
  checkout?: number;
  scenario?: string;
  json?: boolean;
}

async function runRevisions(project: string, { checkout, scenario, json }: RevisionsOptions): Promise<void> {
  const { reviewRevisions } = await import('../operations/revisions.ts');
  const revisions = reviewRevisions(project, checkout);
  if (json) return printJson(revisions);
  const names = new Set(revisions.flatMap(({ figures }) => Object.keys(scenariosOf(figures))));
  if (scenario !== undefined && !names.has(scenario)) {
    throw new UserError(`There is no scenario ${scenario}. The project has ${[...names].join(', ')}.`);
  }
  const rows = revisions.map(({ isCurrent, id, parent, editCount, figures, created, label }) => {
    const timed = scenario === undefined ? figures : scenariosOf(figures)[scenario];
    return [
      isCurrent ? '*' : '',
      id,
      parent ?? '-',
      editCount,
      ...[timed?.setup.worstSlackPs, timed && tnsOf(timed.setup), timed?.hold.worstSlackPs].map((time) =>
        ps(time ?? null),
      ),
      figures.areaUm2.toFixed(1),
      created.slice(0, 16).replace('T', ' '),
      label,
    ];
  });
  print(table(HEADER, rows));
}

export function addRevisionsCommand(program: Command): void {
  program
    .command('revisions')
    .summary('list the revisions, or check one out')
    .description('List the revisions with their figures. A star marks the current one; 0 is the import.')
    .addArgument(projectArgument())
    .option('--checkout <r>', 'first make this revision the current one; no revision is lost', wholeNumber(0))
    .option('--scenario <name>', 'show the figures of one scenario (default: the worst of all)')
    .addOption(jsonOption())
    .addHelpText('after', examples('revisions chip.slackline', 'revisions chip.slackline --checkout 0'))
    .action(runRevisions);
}
