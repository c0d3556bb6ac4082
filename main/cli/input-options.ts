/** The flags that name input files, which `import` and `update` share. */
import { type Command, InvalidArgumentError, Option } from 'commander';
import type { InputPaths } from '../inputs/gather.ts';
import { numberFromZero, repeatable } from './arguments.ts';
import { WIRE_MODELS } from '../../app/formats/link/wire-model.ts';

function once(file: string, earlier: string | undefined): string {
  if (earlier !== undefined) throw new InvalidArgumentError('Only one can be given.');
  return file;
}

function assignment(text: string, earlier: Record<string, string> = {}): Record<string, string> {
  const [, name, value] = /^(\w+)=(.*)$/s.exec(text) ?? [];
  if (!name) throw new InvalidArgumentError('Give NAME=VALUE.');
  return { ...earlier, [name]: value };
}

type Lists = Partial<Record<'lib' | 'spef' | 'sdc' | 'saif', string[]>>;

/** Sorts the files of `kinds` by the `flag` that they follow. Those before the first go to `common`. */
function groupAfter(command: Command, flag: string, kinds: (keyof Lists)[], common: Lists): Map<string, Lists> {
  const groups = new Map<string, Lists>();
  let open = common;
  command.on(`option:${flag}`, (name: string) => void groups.set(name, (open = groups.get(name) ?? {})));
  for (const kind of kinds) command.on(`option:${kind}`, (path: string) => void (open[kind] ??= []).push(path));
  return groups;
}

/** Returns a function that gives the paths, once the command line has been parsed. */
export function addInputOptions(command: Command): () => InputPaths {
  command
    .addOption(repeatable('--lef <file>', 'technology or cell LEF'))
    .addOption(repeatable('--lib <file>', 'Liberty library'))
    .addOption(new Option('--def <file>', 'the placed design').argParser(once).conflicts(['verilog', 'top']))
    .addOption(repeatable('--verilog <file>', 'structural netlist, for a design without placement'))
    .option('--top <module>', 'the top Verilog module (default: the one that nothing instantiates)')
    .addOption(repeatable('--sdc <file>', 'constraints'))
    .addOption(repeatable('--spef <file>', 'extracted parasitics'))
    .addOption(repeatable('--saif <file>', 'switching activity from a simulation'))
    .option(
      '--saif-scope <path>',
      "the design's instance in the SAIF, such as tb/dut (default: the one that fits best)",
    )
    .option('--corner <name>', 'a corner, which owns the --lib and --spef that follow it')
    .option('--mode <name>', 'a mode, which owns the --sdc and --saif that follow it')
    .option('--run <folder>', 'a run of LibreLane, OpenLane or OpenROAD-flow-scripts, for all that is not given')
    .option('--pdk-root <folder>', "where that run's PDK is (default: where the run says, or $PDK_ROOT)")
    .addOption(
      new Option('--env <name=value>', 'a value for SDC to read from ::env; repeat for several').argParser(assignment),
    )
    .option(
      '--wire-r <ohm_per_um>',
      'wire resistance, for estimates (default: fitted to the SPEF, or from the LEF)',
      numberFromZero,
    )
    .option('--wire-c <ff_per_um>', 'wire capacitance, likewise', numberFromZero)
    .addOption(
      new Option(
        '--wire-model <name>',
        "routed adds a router's vias, layers and detours to estimates; auto does so unless values are given (default: auto)",
      ).choices(WIRE_MODELS),
    );
  const common: Lists = {};
  const corners = groupAfter(command, 'corner', ['lib', 'spef'], common);
  const modes = groupAfter(command, 'mode', ['sdc', 'saif'], common);
  const named = (groups: Map<string, Lists>): (Lists & { name: string })[] =>
    Array.from(groups, ([name, lists]) => ({ name, ...lists }));
  return () => {
    const { lef, def, verilog, top, run, pdkRoot, env, saifScope, wireR, wireC, wireModel } = command.opts();
    if (pdkRoot !== undefined && run === undefined) command.error('error: --pdk-root goes with --run');
    if ((wireR === undefined) !== (wireC === undefined)) command.error('error: give --wire-r and --wire-c together');
    const wire = wireR === undefined ? undefined : { ohmPerUm: wireR, fFPerUm: wireC };
    return {
      lef,
      def,
      verilog,
      top,
      run,
      pdkRoot,
      env,
      wire,
      wireModel,
      saifScope,
      ...common,
      corners: named(corners),
      modes: named(modes),
    };
  };
}
