import { Campaign } from '../campaign/campaign.ts';
import { optimizeInRounds } from '../circuit/rounds.ts';
import type { Optimizer } from '../optimizer.ts';
import { readSettings, type Setting } from '../settings.ts';
import { bufferByPaths } from './path-based.ts';

const SETTINGS = [
  {
    name: 'paths',
    summary: 'How many critical paths to take. Other nets are buffered one by one.',
    kind: 'number',
    initial: 40_000,
    least: 0,
    most: 1e9,
    isWhole: true,
  },
  {
    name: 'gate-sizing',
    summary: 'Which gates are sized with a path: none, those on it, or also those that branch off it.',
    kind: 'choice',
    initial: 'path-and-sinks',
    choices: ['none', 'path', 'path-and-sinks'],
  },
  { name: 'off-path-adjustment', summary: "Spreads a path's slack over its branches.", kind: 'switch', initial: true },
  {
    name: 'slew-limit',
    summary: "In ps, on the nets that it buffers. 0 leaves only the library's and the constraints' limits.",
    kind: 'number',
    initial: 0,
    least: 0,
    most: 1e6,
  },
] as const satisfies Setting[];

export const pbbi: Optimizer = {
  name: 'pbbi',
  title: 'Path by path',
  summary: 'Buffers and sizes whole critical paths at once, for the least area that meets timing.',
  settings: SETTINGS,
  run(context) {
    const settings = readSettings(SETTINGS, context.options.settings);
    const rules = {
      paths: settings.paths,
      sizing: settings['gate-sizing'],
      adjustsOffPath: settings['off-path-adjustment'],
    };
    return optimizeInRounds(new Campaign(context, 3), context.options.effort, {
      stage: 'Buffering paths',
      fit: { sizesGates: rules.sizing !== 'none', slewLimit: settings['slew-limit'] || Infinity },
      solve: (search) => bufferByPaths(search, rules),
    });
  },
};
