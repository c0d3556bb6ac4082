/** A forecast in words. */
import { DEFAULT_NAME } from '../app/design/design.ts';
import type { Effect, SlackChange } from '../app/view/forecast.ts';
import { counted } from './format.ts';
import { lens } from './lens.svelte.ts';

const BROKEN = {
  setup: 'setup check',
  hold: 'hold check',
  slew: 'slew limit',
  capacitance: 'load limit',
  fanout: 'fanout limit',
};

/** That of the check that is looked at. */
export const changeOf = (effect: Effect): SlackChange => (lens.check === 'hold' ? effect.hold : effect);

export const describeBreaks = ({ breaks }: Effect): string[] =>
  breaks.map(({ kind, count, pin, scenario }) => {
    const where = `${count > 1 ? 'such as ' : 'at '}${pin}${scenario === DEFAULT_NAME ? '' : ` in ${scenario}`}`;
    return `${kind === 'hold' ? 'Breaks or worsens' : 'Breaks'} ${counted(count, BROKEN[kind])}, ${where}.`;
  });
