import { defineActivity } from './commands/activity.ts';
import { defineClockProperties } from './commands/clock-properties.ts';
import { defineClocks } from './commands/clocks.ts';
import { defineCollections } from './commands/collections.ts';
import { defineDesignRules } from './commands/design-rules.ts';
import { defineExceptions } from './commands/exceptions.ts';
import { definePorts } from './commands/ports.ts';
import { defineQueries } from './commands/queries.ts';
import { defineTracing } from './commands/tracing.ts';

/** The commands that only ask. */
export const QUERY_SETS = [defineQueries, defineTracing, defineCollections];

export const CONSTRAINT_SETS = [
  defineClocks,
  defineClockProperties,
  definePorts,
  defineExceptions,
  defineDesignRules,
  defineActivity,
];
