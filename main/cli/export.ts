import { type Command, Option } from 'commander';
import { describeNetsToRoute } from '../../app/view/figures.ts';
import { EXPORT_FORMATS } from '../operations/export-formats.ts';
import type { ExportRequest } from '../operations/export.ts';
import { examples, projectArgument, wholeNumber } from './arguments.ts';
import { runWithBar } from './bar.ts';
import { table } from './text.ts';

async function runExport(project: string, options: Omit<ExportRequest, 'project'>): Promise<void> {
  const isDifference = EXPORT_FORMATS.some((format) => format.name === options.format && format.isDifference);
  if (options.from !== undefined && !isDifference) {
    console.error(`warning: ${options.format} holds one whole revision, so --from has no effect`);
  }
  if (options.supplies && options.format !== 'verilog') console.error('warning: --supplies is only for verilog');
  if (options.corner !== undefined && !/^(spef|sdc)/.test(options.format))
    console.error('warning: --corner is only for spef and sdc');
  const { exportProject } = await import('../operations/export.ts');
  const { out, revision, bytes, warnings, netsToRoute } = await runWithBar((control) =>
    exportProject({ project, ...options }, control),
  );
  for (const warning of warnings) console.error(`warning: ${warning}`);
  console.error(`Wrote revision ${revision} to ${out} (${bytes} bytes).`);
  if (netsToRoute !== undefined) console.error(describeNetsToRoute(netsToRoute));
}

export function addExportCommand(program: Command): void {
  const names = EXPORT_FORMATS.map(({ name }) => name);
  const rows = EXPORT_FORMATS.map(({ name, summary }) => [`  ${name}`, summary]);
  program
    .command('export')
    .summary('write the design, an ECO list or script, or a report')
    .description('Write the design, an ECO list or script, or a report. The target is never left half written.')
    .addArgument(projectArgument())
    .addOption(new Option('--format <format>', 'what to write').choices(names).makeOptionMandatory())
    .requiredOption('--out <file>', 'where to write it; gzipped if the name ends in .gz')
    .option(
      '--from <r>',
      'the revision that a list, script or report starts from (default: the last that brought a new design; for html 0)',
      wholeNumber(0),
    )
    .option('--to <r>', 'the revision to write (default: the current one)', wholeNumber(0))
    .option('--net <name>', 'for spice: which clock network (default: the one changed last)')
    .option('--corner <name>', 'for spef and sdc: the corner, or for sdc also mode/corner (default: the first)')
    .option('--supplies', 'for verilog: keep the supply ports and pins, and the fillers, as LVS needs')
    .addHelpText('after', ['', ...table(['Formats:', ''], rows)].join('\n'))
    .addHelpText(
      'after',
      examples(
        'export chip.slackline --format def --out fixed.def',
        'export chip.slackline --format csv --from 1 --to 3 --out eco.csv',
        'export chip.slackline --format openroad --out eco.tcl',
        'export chip.slackline --format verilog --supplies --out lvs.v',
        'export chip.slackline --format html --out report.html',
      ),
    )
    .action(runExport);
}
