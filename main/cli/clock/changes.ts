/** The clock commands that save a revision. */
import { type Command, Option } from 'commander';
import type { HandChange } from '../../../app/clock/edits/by-hand.ts';
import { TOPOLOGIES } from '../../../app/design/clock/network.ts';
import { DEFAULT_WIDTHS, DIRECT_CAP_BUDGET, METHODS, OBJECTIVES } from '../../../app/clock/sizing/options.ts';
import type { SizingOptions } from '../../../app/clock/sizing/options.ts';
import { DEFAULT_LINK_BUDGET, WHOLE_LINK_BUDGET } from '../../../app/clock/topology/options.ts';
import type { ClockBuildRequest } from '../../clock/build.ts';
import { UNWATCHED } from '../../jobs/control.ts';
import { examples, jsonOption, positiveNumber, projectArgument, revisionOption, wholeNumber } from '../arguments.ts';
import { table } from '../text.ts';
import { addVariationOptions, type CommonOptions, networkCommand, sinkWeight, splitVariation } from './options.ts';
import { type VariationOptions, widthList, withClockOptions } from './options.ts';
import { changeLines, show } from './text.ts';

type BuildFlags = Omit<ClockBuildRequest, 'project'> & CommonOptions & { driverR?: number; unit?: number };

export function addBuild(clock: Command): void {
  clock
    .command('build')
    .summary('build a network, and save it as a new revision')
    .description(
      'Build a network, and save it as a new revision. With neither --sinks nor --net, build the last one again.',
    )
    .addArgument(projectArgument())
    .addOption(
      new Option('--sinks <file>', 'a UCLA/IBM or ISPD sink file; creates the project if needed').conflicts('net'),
    )
    .option('--net <name>', 'a net of the design')
    .addOption(
      new Option('--topology <name>', "extracted takes the net's SPEF as it is")
        .choices(TOPOLOGIES)
        .makeOptionMandatory(),
    )
    .option('--driver-r <ohms>', "the driver's resistance (default: the input's, or else 100)", positiveNumber)
    .option('--unit <um>', "the sink file's unit of length (default: 0.1 for UCLA/IBM, 0.001 for ISPD)", positiveNumber)
    .option('--layer <name>', 'the layer of the tree (default: the first)')
    .option('--link-layer <name>', "the layer of the links or the mesh (default: the tree's)")
    .option('--links <n>', 'the most links to add', wholeNumber(0))
    .option(
      '--link-budget <share>',
      `the links' capacitance over the tree's (default: ${DEFAULT_LINK_BUDGET})`,
      positiveNumber,
    )
    .option(
      '--mesh-lines <n>',
      "lines along the mesh's longer side (default: from the number of sinks)",
      wholeNumber(1),
    )
    .option('--mesh-taps <n>', 'taps along that side (default: one for two lines)', wholeNumber(1))
    .addOption(revisionOption())
    .addOption(jsonOption())
    .addHelpText(
      'after',
      examples(
        'clock build r1.slackline --sinks r1 --topology links',
        'clock build chip.slackline --net clk --topology mesh',
      ),
    )
    .action(async (project: string, { json, driverR, unit, ...options }: BuildFlags) => {
      const { runInterruptibly } = await import('../progress.ts');
      const request = { project, ...options, driverOhms: driverR, unitUm: unit };
      show(await runInterruptibly('clockBuild', request), json, changeLines);
    });
}

type SizeFlags = SizingOptions &
  CommonOptions &
  VariationOptions & { maxDelay?: number; maxSlew?: number; weight?: SizingOptions['weights'] };

export function addSize(clock: Command): void {
  const objectives = OBJECTIVES.map(({ name, method, summary }) => [`  ${name}`, method, summary]);
  const command = withClockOptions(
    networkCommand(clock, 'size', "choose the wires' widths and a clock's buffers, as a new revision"),
  )
    .addOption(new Option('--method <name>', "(default: the objective's, or else direct)").choices(METHODS))
    .addOption(
      new Option('--objective <name>', "(default: the method's first)").choices(OBJECTIVES.map(({ name }) => name)),
    )
    .option(
      '--cap-budget <ratio>',
      `the most capacitance, over the present one (default: ${DIRECT_CAP_BUDGET} for direct, none for ntws)`,
      positiveNumber,
    )
    .option('--min-width <w>', `in default widths (default: ${DEFAULT_WIDTHS.min})`, positiveNumber)
    .option('--max-width <w>', `(default: ${DEFAULT_WIDTHS.max})`, positiveNumber)
    .addOption(
      new Option('--widths <list>', 'only these, as in 1,2,4').argParser(widthList).conflicts(['minWidth', 'maxWidth']),
    )
    .option('--max-delay <ps>', 'the delay bound of area and power', positiveNumber)
    .option(
      '--max-slew <ps>',
      "with --clock: how far slews may grow (default: 3% past the clock's worst)",
      positiveNumber,
    )
    .option('--keep-buffers', 'with --clock: size only the wires')
    .option('--weight <sink=w>', 'for weighted-delay; other sinks weigh 1; repeat for several', sinkWeight)
    .option('--seed <n>', 'of the samples that direct sizes for (default: 1)', wholeNumber(0));
  addVariationOptions(command)
    .addHelpText('after', ['', ...table(['Objectives:', '', ''], objectives)].join('\n'))
    .addHelpText(
      'after',
      examples(
        'clock size chip.slackline --clock clk',
        'clock size r1.slackline --cap-budget 1.1',
        'clock size r1.slackline --objective area --max-delay 5300 --widths 1,2,4',
      ),
    )
    .action(async (project: string, flags: SizeFlags) => {
      const [variation, { json, maxDelay, maxSlew, weight, ...options }] = splitVariation(flags);
      const { runInterruptibly } = await import('../progress.ts');
      const request = { project, ...options, variation, maxDelayPs: maxDelay, maxSlewPs: maxSlew, weights: weight };
      show(await runInterruptibly('clockSize', request), json, changeLines);
    });
}

async function changeByHand(
  project: string,
  { net, clock, scenario, revision, json }: CommonOptions,
  change: HandChange,
): Promise<void> {
  const { editClock } = await import('../../clock/change.ts');
  show(await editClock({ project, net, clock, scenario, revision, change }, UNWATCHED), json, changeLines);
}

const withEnds = (command: Command): Command =>
  command
    .argument('<from>', "a sink's name, or a node's as `clock report --wires` lists it")
    .argument('<to>', 'another');

export function addLink(clock: Command): void {
  type Flags = CommonOptions & { remove?: boolean; layer?: string; width?: number };
  withEnds(withClockOptions(networkCommand(clock, 'link', 'add or remove one link')))
    .addOption(new Option('--remove', 'remove the link instead').conflicts(['layer', 'width']))
    .option('--layer <name>', "(default: the other links', or else the tree's)")
    .option('--width <w>', 'in default widths (default: 1)', positiveNumber)
    .addHelpText('after', examples('clock link r1.slackline 12 97', 'clock link r1.slackline 12 97 --remove'))
    .action((project: string, from: string, to: string, { remove, layer, width, ...options }: Flags) =>
      changeByHand(
        project,
        options,
        remove ? { action: 'removeLink', from, to } : { action: 'addLink', from, to, layer, width },
      ),
    );
}

export function addLinks(clock: Command): void {
  const command = clock
    .command('links')
    .summary("add cross links to a design's buffered clock, as a new revision")
    .description("Add cross links to a design's buffered clock, where they take the most variation out of its skew.")
    .addArgument(projectArgument());
  withClockOptions(command)
    .option(
      '--link-budget <share>',
      `the links' capacitance over the clock's (default: ${WHOLE_LINK_BUDGET})`,
      positiveNumber,
    )
    .option('--links <n>', 'the most links to add', wholeNumber(1))
    .addOption(revisionOption())
    .addOption(jsonOption());
  addVariationOptions(command)
    .addHelpText('after', examples('clock links chip.slackline --clock clk --link-budget 0.1'))
    .action(
      async (project: string, flags: CommonOptions & VariationOptions & { linkBudget?: number; links?: number }) => {
        const [variation, { json, linkBudget, ...options }] = splitVariation(flags);
        const { runInterruptibly } = await import('../progress.ts');
        show(
          await runInterruptibly('clockLinks', { project, ...options, variation, capBudget: linkBudget }),
          json,
          changeLines,
        );
      },
    );
}

export function addWidth(clock: Command): void {
  withEnds(networkCommand(clock, 'width', "set one wire's width"))
    .argument('<width>', 'in default widths', positiveNumber)
    .addHelpText('after', examples('clock width r1.slackline @source @1 3'))
    .action((project: string, from: string, to: string, width: number, options: CommonOptions) =>
      changeByHand(project, options, { action: 'setWidth', from, to, width }),
    );
}

export function addRetune(clock: Command): void {
  networkCommand(clock, 'retune', 'restore zero skew around the present links; the tree loses its widths')
    .addHelpText('after', examples('clock retune r1.slackline'))
    .action(async (project: string, { json, ...options }: CommonOptions) => {
      const { runInterruptibly } = await import('../progress.ts');
      show(await runInterruptibly('clockRetune', { project, ...options }), json, changeLines);
    });
}
