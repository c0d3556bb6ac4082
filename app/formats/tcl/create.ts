import type { Budget } from './budget.ts';
import { defineControl } from './commands/control.ts';
import { defineDicts } from './commands/dicts.ts';
import { defineFormatting } from './commands/format.ts';
import { defineLists } from './commands/lists.ts';
import { defineProcedures } from './commands/procedures.ts';
import { defineRegexps } from './commands/regexps.ts';
import { defineSearching } from './commands/searching.ts';
import { defineStrings } from './commands/strings.ts';
import { defineSystem } from './commands/system.ts';
import { defineVariables } from './commands/variables.ts';
import { type Host, Interpreter } from './interpreter.ts';

/** An interpreter of Tcl 8.6's language and core commands, with no way to a shell, a file or the environment. */
export function createInterpreter(host: Host, budget: Budget): Interpreter {
  const tcl = new Interpreter(host, budget);
  defineControl(tcl);
  defineDicts(tcl);
  defineFormatting(tcl);
  defineLists(tcl);
  defineProcedures(tcl);
  defineRegexps(tcl);
  defineSearching(tcl);
  defineStrings(tcl);
  defineSystem(tcl);
  defineVariables(tcl);
  return tcl;
}
