import { type Command, Option } from 'commander';
import { SYNTHESIS_TOPOLOGIES } from '../../../app/clock/synthesis/options.ts';
import type { ClockSynthesisRequest, ClockSynthesisResult } from '../../clock/synthesize.ts';
import { examples, jsonOption, positiveNumber, projectArgument, revisionOption } from '../arguments.ts';
import { changeLines, show } from './text.ts';
import { wholeFigureLines } from './whole-text.ts';

type Flags = Omit<ClockSynthesisRequest, 'project'> & { maxSlew?: number; json?: boolean };

const linesOf = (result: ClockSynthesisResult): (string | string[])[] => [
  ...result.built.slice(1).flatMap((figures) => [wholeFigureLines({ After: figures }), '']),
  `The slew limit was ${result.maxSlewPs} ps.`,
  '',
  changeLines(result),
];

export function addSynthesize(clock: Command): void {
  clock
    .command('synthesize')
    .summary("build a buffered network for a placed design's clock")
    .description(
      "Build a buffered network for a placed design's clock, and save it as a new revision in which the clock is " +
        'propagated. A clock that is propagated already has its buffers replaced.',
    )
    .addArgument(projectArgument())
    .option('--clock <name>', 'with the clocks generated from it (default: every ideal clock)')
    .addOption(new Option('--topology <name>', '(default: tree)').choices(SYNTHESIS_TOPOLOGIES))
    .option('--max-slew <ps>', "at every clock pin (default: from the library's buffers)", positiveNumber)
    .addOption(revisionOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples('clock synthesize chip.slackline', 'clock synthesize chip.slackline --topology mesh --max-slew 25'),
    )
    .action(async (project: string, { json, maxSlew, ...options }: Flags) => {
      const { runInterruptibly } = await import('../progress.ts');
      show(await runInterruptibly('clockSynthesize', { project, ...options, maxSlewPs: maxSlew }), json, linesOf);
    });
}
