import { quoted } from '../../tcl/errors.ts';
import { textOf } from '../../tcl/value.ts';
import { type Call, defineCommand, NotApplied } from '../call.ts';
import { collectionOf } from '../objects.ts';
import type { Session } from '../session.ts';

const PREFIXES: Record<string, number> = { a: -18, f: -15, p: -12, n: -9, u: -6, m: -3, '': 0, k: 3, M: 6 };

/** Each flag's unit in the session, the symbol of its SI unit, and the power of ten between the two. */
const QUANTITIES = [
  ['-time', 'ps', 's', 12],
  ['-capacitance', 'fF', 'f', 15],
  ['-resistance', 'kOhm', 'ohm', -3],
] as const;

/** Commands that cannot change a slack here, by the reason. */
const WITHOUT_EFFECT = {
  'wires come from the placement or from SPEF':
    'set_wire_load_mode set_wire_load_model set_wire_load_min_block_size set_wire_load_selection_group',
  'it is a goal for synthesis':
    'set_max_area set_max_dynamic_power set_max_leakage_power set_critical_range set_fix_multiple_port_nets',
  'paths are not reported in groups': 'group_path',
};

function parseUnit(call: Call, flag: string, symbol: string, power: number): number {
  const text = textOf(call.argument(flag)).trim();
  const found = new RegExp(`^(\\d+(?:\\.\\d*)?(?:e[+-]?\\d+)?|\\.\\d+)?\\s*([afpnumk]?)${symbol}s?$`, 'i').exec(
    text.slice(0, 100),
  );
  const prefix = found && (found[2] === 'M' && symbol === 'ohm' ? 'M' : found[2].toLowerCase());
  const unit = found ? Number(found[1] ?? 1) * 10 ** (PREFIXES[prefix!] + power) : NaN;
  if (!(unit > 1e-20 && unit < 1e20)) throw call.error(`${quoted(text)} is not a unit of ${flag.slice(1)}`);
  return unit;
}

export function defineSettings(session: Session): void {
  const { units, catalog, design } = session;

  defineCommand(
    session,
    'set_units|set_cmd_units -time= -capacitance= -resistance= -voltage= -current= -power= -distance= -digits=',
    (call) => {
      for (const [flag, key, symbol, power] of QUANTITIES)
        if (call.has(flag)) units[key] = parseUnit(call, flag, symbol, power);
    },
  );
  const scaleOf = (call: Call): number => (call.operands.length > 0 ? call.amount(0) : 1);
  defineCommand(session, 'set_time_unit -picoseconds -nanoseconds ?scale?', (call) => {
    units.ps = scaleOf(call) * (call.has('-picoseconds') ? 1 : 1000);
  });
  defineCommand(session, 'set_load_unit -femtofarads -picofarads ?scale?', (call) => {
    units.fF = scaleOf(call) * (call.has('-femtofarads') ? 1 : 1000);
  });
  defineCommand(session, 'set_hierarchy_separator separator', (call) => {
    if (textOf(call.argument(0)).length !== 1) throw call.error('the separator must be one character');
    session.separator = textOf(call.argument(0));
  });
  defineCommand(session, 'current_design ?name?', (call) => {
    const name = textOf(call.operands[0] ?? design.name);
    if (name !== design.name)
      session.inform(`the constraints are for ${quoted(name)}, and are applied to ${quoted(design.name)}`);
    return collectionOf(catalog.objects('design', [0]));
  });
  defineCommand(session, 'current_instance ?instance?', (call) => {
    const path = textOf(call.operands[0] ?? '').replace(/^[./]$/, '');
    session.scope = '';
    if (path === '' || path === design.name) return;
    // Going on at the top level would put the constraints that follow on the wrong objects.
    const [module] = session.match(path, ['module'], {}, true);
    if (!module) throw call.error(`there is no hierarchical instance ${quoted(path)}: give its path from the top`);
    session.scope = `${module.text}/`;
  });
  defineCommand(
    session,
    'set_operating_conditions -analysis_type= !-library= !-min= !-max= !-min_library= !-max_library= !-object_list= ?condition?',
    (call) => {
      if (call.operands.length > 0)
        session.warn(
          `the condition ${quoted(textOf(call.operands[0]))} is not applied: the library's tables are used as they are`,
        );
      if (!call.has('-analysis_type')) return;
      const type = textOf(call.argument('-analysis_type'));
      if (!['single', 'bc_wc', 'on_chip_variation'].includes(type))
        throw new NotApplied(`${quoted(type)} is not an analysis type`);
      session.constraints.onChipVariation = type === 'on_chip_variation';
    },
  );
  for (const [reason, names] of Object.entries(WITHOUT_EFFECT)) {
    for (const name of names.split(' ')) {
      session.tcl.commands.set(name, () => {
        session.inform(`${name} is not applied: ${reason}`);
        return '';
      });
    }
  }
}
