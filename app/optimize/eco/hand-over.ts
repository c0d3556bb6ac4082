import type { Design } from '../../design/design.ts';
import type { OptimizeOptions, Optimizer } from '../optimizer.ts';
import { readSettings } from '../settings.ts';
import { eco } from './eco.ts';

const ROUTED = {
  name: 'routed',
  kind: 'choice',
  initial: 'eco',
  choices: ['eco', 'full'],
  summary: 'On a design with extracted parasitics: run eco, or optimise in full, which drops most of the routing.',
} as const;

/** The same optimiser, but for a design whose routing is worth keeping, which it leaves to `eco`. */
export function handingOverToEco(optimizer: Optimizer): Optimizer {
  const settings = [...(optimizer.settings ?? []), ROUTED];
  const whyEco = ({ corners }: Design, options: OptimizeOptions): string | null => {
    if (options.fix && !(options.fix.includes('setup') && options.fix.includes('limits')))
      return 'only some kinds of failure are to be repaired';
    if (readSettings(settings, options.settings).routed === 'full' || options.removeBuffers) return null;
    if (corners.some(({ extraction }) => extraction)) return 'the design has extracted parasitics';
    return options.maxChanges === undefined ? null : 'the number of changes is limited';
  };
  return {
    ...optimizer,
    settings,
    standIn: (design, options) => (whyEco(design, options) === null ? null : eco.name),
    run(context) {
      const { timer, options } = context;
      const why = whyEco(timer.design, options);
      const chosen = why === null ? optimizer : eco;
      const hint =
        options.fix || options.maxChanges !== undefined
          ? ''
          : ' Its setting routed=full optimises the whole design instead.';
      if (why) context.onNote?.(`${optimizer.name} ran eco, because ${why}.${hint}`);
      const isKnown = ([name]: [string, unknown]): boolean => (chosen.settings ?? []).some((own) => own.name === name);
      const own = Object.fromEntries(Object.entries(options.settings ?? {}).filter(isKnown));
      return chosen.run({ ...context, options: { ...options, settings: own } });
    },
  };
}
