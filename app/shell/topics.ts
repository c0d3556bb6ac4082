import { QUERY_SETS } from '../formats/sdc/command-sets.ts';
import { REPORT_CHECK_TYPES } from './commands/check-types.ts';
import { CONSTRAINTS } from './commands/constraints.ts';
import { EDIT_COMMANDS } from './commands/edits.ts';
import { HELP_COMMANDS } from './commands/help.ts';
import { REPORT_NET } from './commands/net.ts';
import { PATH_COMMANDS } from './commands/paths.ts';
import { REPORT_POWER } from './commands/power.ts';
import { defineProperties } from './commands/properties.ts';
import type { Topic } from './shell.ts';

/** The commands that need no project and no files. */
export const TOPICS: Topic[] = [
  {
    title: 'Queries',
    define(session, shell) {
      for (const define of QUERY_SETS) define(session);
      defineProperties(session, shell);
    },
  },
  CONSTRAINTS,
  { title: 'Reports', commands: [...PATH_COMMANDS, REPORT_CHECK_TYPES, REPORT_NET, REPORT_POWER, ...HELP_COMMANDS] },
  { title: 'Edits', commands: EDIT_COMMANDS },
];
