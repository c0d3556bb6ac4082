import type { Command } from 'commander';
import type { Batch } from '../farm/batch.ts';
import { examples, jsonOption, projectArgument, wholeNumber } from './arguments.ts';
import { addResourceFlags, type SlurmFlags, splitSlurm } from './slurm-options.ts';
import { print } from './text.ts';

interface FarmFlags extends SlurmFlags {
  json?: boolean;
  wait: boolean;
  task?: number[];
}

const batchOf = async (project: string, name?: string): Promise<Batch> =>
  (await import('../farm/batch.ts')).Batch.find(project, name);

export function addFarmCommand(program: Command): void {
  const farm = program
    .command('farm')
    .summary('follow, collect, retry or cancel what --slurm submitted')
    .description('Work with the batches that "sweep --slurm" and "clock montecarlo --slurm" have submitted.')
    .addHelpText('after', examples('farm status chip.slackline', 'farm collect chip.slackline'));
  const onBatch = (verb: string, description: string, example = ''): Command =>
    farm
      .command(verb)
      .description(description)
      .addArgument(projectArgument())
      .argument('[batch]', 'its name, if the project has several')
      .addHelpText('after', examples(`farm ${verb} chip.slackline${example}`));

  onBatch('status', 'list the batches, and why tasks have failed')
    .addOption(jsonOption())
    .action(async (project: string, name: string | undefined, { json }: FarmFlags) =>
      (await import('./farm-run.ts')).showStatus(project, name, json),
    );
  onBatch('collect', 'wait for the tasks, and save their results in the project')
    .option('--no-wait', 'save what is done, and leave the rest')
    .addOption(jsonOption())
    .action(async (project: string, name: string | undefined, { wait, json }: FarmFlags) =>
      (await import('./farm-run.ts')).collectLater(project, await batchOf(project, name), wait, json),
    );
  const tasks = (text: string, earlier: number[] = []): number[] => [
    ...earlier,
    ...text.split(',').map(wholeNumber(1)),
  ];
  addResourceFlags(onBatch('retry', 'run failed tasks again, and collect', ' --task 7 --mem 8G'))
    .option('--task <n>', 'only this one; repeat for several', tasks)
    .addOption(jsonOption())
    .action(async (project: string, name: string | undefined, flags: FarmFlags, command: Command) => {
      const [choice, { task = [], json }] = splitSlurm({ ...flags, slurm: true }, command);
      await (await import('./farm-run.ts')).retry(project, await batchOf(project, name), task, choice!, json);
    });
  for (const [verb, description] of [
    ['cancel', 'end the jobs, and keep the results so far'],
    ['discard', 'end the jobs, and delete what has not been collected'],
  ]) {
    onBatch(verb, description).action(async (project: string, name: string | undefined) => {
      const batch = await batchOf(project, name);
      await (await import('../farm/farm.ts')).cancelBatch(batch);
      if (verb === 'discard') batch.remove();
      print(`${verb === 'discard' ? 'Discarded' : 'Cancelled'} ${batch.plan.name}.`);
    });
  }
  farm
    .command('task')
    .description("run one task here, as the farm's nodes do")
    .argument('<folder>', "the batch's folder")
    .argument('<task>', "the task's number", wholeNumber(1))
    .addHelpText('after', examples('farm task chip.slackline.farm/sweep-3fa9c1 7'))
    .action(async (folder: string, task: number) => (await import('../farm/farm.ts')).runTask(folder, task));
}
