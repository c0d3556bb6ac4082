import type { Command } from 'commander';
import { examples } from '../arguments.ts';
import { addCheck, addMonteCarlo, addReport, addRuns } from './analyses.ts';
import { addBuild, addLink, addLinks, addRetune, addSize, addWidth } from './changes.ts';
import { addSynthesize } from './synthesize.ts';

export function addClockCommand(program: Command): void {
  const clock = program
    .command('clock')
    .summary('build, size and analyse clock networks')
    .description('Build clock trees, linked trees and meshes, size their wires, and measure how their skew varies.')
    .addHelpText(
      'after',
      examples(
        'clock build chip.slackline --net clk --topology links',
        'clock size chip.slackline --method direct --cap-budget 1.1',
        'clock montecarlo chip.slackline --trials 10000',
      ),
    );
  for (const add of [
    addSynthesize,
    addBuild,
    addLinks,
    addSize,
    addLink,
    addWidth,
    addRetune,
    addReport,
    addMonteCarlo,
    addRuns,
    addCheck,
  ])
    add(clock);
}
