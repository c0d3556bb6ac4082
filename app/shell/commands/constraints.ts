/** The SDC commands. Each is checked against the design as it stands, and then handed on as a line of plain SDC. */
import { CONSTRAINT_SETS } from '../../formats/sdc/command-sets.ts';
import { defineSettings } from '../../formats/sdc/commands/settings.ts';
import { SdcObject } from '../../formats/sdc/objects.ts';
import { quoted, TclError } from '../../formats/tcl/errors.ts';
import type { Native } from '../../formats/tcl/interpreter.ts';
import { List, textOf, type Value } from '../../formats/tcl/value.ts';
import type { LiveSession } from '../live-session.ts';
import type { Shell, Topic } from '../shell.ts';
import { queryOf, word } from '../spell.ts';

const holdsObjects = (value: Value): boolean =>
  value instanceof SdcObject || (value instanceof List && value.items.some(holdsObjects));

function spellArgument(session: LiveSession, value: Value): string {
  if (!holdsObjects(value)) return word(textOf(value));
  const { scope } = session;
  const nameOf = ({ kind, text }: SdcObject): string => {
    if (!/^(pin|cell|net|module)/.test(kind)) return text;
    if (!text.startsWith(scope)) throw new TclError(`${quoted(text)} is outside the current instance`);
    return text.slice(scope.length);
  };
  const byKind = Map.groupBy(session.flatten(value), (item) => (typeof item === 'string' ? null : item.kind));
  const parts = Array.from(byKind, ([kind, items]) =>
    kind === null ? (items as string[]).map(word).join(' ') : queryOf(kind, (items as SdcObject[]).map(nameOf)),
  );
  return parts.length === 1 ? parts[0] : `[list ${parts.join(' ')}]`;
}

/** The settings under which a command is read, which the project's own SDC may have left otherwise. */
function settingsOf({ units, separator, scope }: LiveSession): string {
  return [
    `set_units -time ${units.ps}ps -capacitance ${units.fF}fF -resistance ${units.kOhm}kOhm`,
    `set_hierarchy_separator ${word(separator)}`,
    `current_instance ${word(scope.slice(0, -1))}`,
  ].join('; ');
}

/** A mark that was set by hand wins over the SDC's, so these commands set such marks too. */
function marking(session: LiveSession, { subject }: Shell, run: Native): Native {
  return (args, tcl) => {
    const sets = [session.dontTouchCells, session.dontTouchNets];
    const before = sets.map((set) => new Set(set));
    const result = run(args, tcl);
    const [cells, nets] = sets.map((set, index) => [...set.symmetricDifference(before[index])]);
    if (cells.length + nets.length > 0) subject.mark(cells, nets, sets[0].has(cells[0]) || sets[1].has(nets[0]));
    return result;
  };
}

function defineConstraints(session: LiveSession, shell: Shell): void {
  const { commands } = session.tcl;
  defineSettings(session);
  const unrecorded = new Set(commands.keys());
  unrecorded.delete('set_operating_conditions');
  for (const define of CONSTRAINT_SETS) define(session);
  for (const [name, run] of commands) {
    if (name.endsWith('dont_touch')) commands.set(name, marking(session, shell, run));
    if (name.endsWith('dont_touch') || unrecorded.has(name)) continue;
    commands.set(name, (args, tcl) => {
      const line = [name, ...args.map((arg) => spellArgument(session, arg))].join(' ');
      const { passedOver } = session;
      const result = run(args, tcl);
      if (session.passedOver === passedOver) shell.subject.constrain(shell.mode.name, settingsOf(session), line);
      // Generated clocks follow their masters, and the clocks are numbered afresh.
      if (/^(create|remove|delete)_(generated_)?clock$/.test(name)) shell.renewSession();
      return result;
    });
  }
}

export const CONSTRAINTS: Topic = {
  title: 'Constraints',
  define: defineConstraints,
  commands: [
    {
      usage: 'read_sdc file',
      summary: 'Runs an SDC file on top of the constraints. As in an import, what cannot be applied is a warning.',
      run(call, shell) {
        const file = shell.load(textOf(call.argument(0)), shell.tcl.file);
        if (!file) throw call.error(`the file ${quoted(textOf(call.argument(0)))} was not found`);
        const { isLenient } = shell.session;
        shell.session.isLenient = true;
        try {
          shell.tcl.runFile(file.name, file.text);
        } finally {
          shell.session.isLenient = isLenient;
        }
      },
    },
    {
      usage: 'set_mode|current_mode ?mode?',
      summary:
        'Chooses the mode that queries read and constraints change, and returns its name. It starts as the first.',
      run(call, shell) {
        const names = shell.subject.modes.map(({ name }) => name);
        const name = textOf(call.operands[0] ?? shell.mode.name);
        if (!names.includes(name)) throw call.error(`there is no mode ${quoted(name)}: use ${names.join(', ')}`);
        shell.chooseMode(name);
        return name;
      },
    },
  ],
};
