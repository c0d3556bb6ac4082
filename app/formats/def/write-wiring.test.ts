import { expect, test } from 'vitest';
import { DETOUR_DEF, editedCopy, insertBuffer, reconnect, removeCell, shift } from '../../../testing/detour-sample.ts';
import { importSample, textOfChunks } from '../../../testing/format-samples.ts';
import { nameOf } from '../../design/names.ts';
import { findNet } from '../../design/queries.ts';
import { countNetsToRoute, routedLength, staleNets } from '../../design/rerouting.ts';
import { sourceFromText } from '../source.ts';
import { writeDef } from './write.ts';

const FAR = ['far', 'A'];

/** Exports an edited design, and reads the export again. */
function exported(def, ...steps) {
  const { design } = importSample({ def });
  const current = editedCopy(design, ...steps);
  const text = textOfChunks(writeDef(sourceFromText('test.def', def), design, current));
  const { design: again } = importSample({ def: text });
  return {
    text,
    toRoute: countNetsToRoute(current),
    stale: staleNets(design, current).map((net) => nameOf(current.nets.names, net)),
    um: (name) => (routedLength(again, findNet(again, name)) ?? 0) / 1000,
    rule: (name) => again.routing.rules[findNet(again, name)],
  };
}

const withAttributes = (text) => DETOUR_DEF.replace('( far A )', `( far A ) ${text}`);

test('only the nets that were disturbed lose their wires', () => {
  const { um, toRoute, stale } = exported(DETOUR_DEF, insertBuffer('b', [50, 0], FAR));
  expect([um('n'), um('b_out'), um('s'), toRoute, stale]).toEqual([0, 0, 9, 2, ['n', 'b_out']]);
});

test('changes that cancel out leave every wire', () => {
  const steps = [insertBuffer('b', [50, 0], FAR), removeCell('b'), reconnect('n', FAR)];
  const { um, toRoute } = exported(DETOUR_DEF, ...steps, shift('a', 1, 0), shift('a', -1, 0));
  expect([um('n'), toRoute]).toEqual([140, 0]);
});

test('wires follow their pins to a net of another name', () => {
  const pins = [['a', 'Y'], ['near', 'A'], FAR];
  const steps = [() => [{ kind: 'addNet', net: 'm' }], reconnect('m', ...pins)];
  const renamed = exported(DETOUR_DEF, ...steps, () => [{ kind: 'removeNet', net: 'n' }]);
  expect([renamed.um('m'), renamed.toRoute]).toEqual([140, 0]);
  const exchanged = exported(DETOUR_DEF, reconnect('s', ...pins), reconnect('n', [null, 'side'], ['far', 'B']));
  expect([exchanged.um('s'), exchanged.um('n')]).toEqual([140, 9]);
});

test.each([
  ['fixed wire', withAttributes('+ FIXED m3 ( 0 0 ) ( 0 7000 )'), 7],
  ['cover wire', withAttributes('+ COVER m3 ( 0 0 ) ( 0 7000 )'), 7],
  ['an analog net', withAttributes('+ USE ANALOG'), 140],
  [
    'a special net',
    DETOUR_DEF.replace('NETS 2', 'SPECIALNETS 1 ; - n + ROUTED m3 400 ( 0 0 ) ( 0 7000 ) ; END SPECIALNETS $&'),
    147,
  ],
])('%s survives a change that was forced on it', (_, def, um) => {
  expect(exported(def, shift('a', 1, 0)).um('n')).toBe(um);
});

test('the patches of a stale route go with it', () => {
  const patch = 'SPECIALNETS 1 ; - n + ROUTED + SHAPE DRCFILL + RECT m2 ( 0 0 ) ( 9 9 ) ; END SPECIALNETS $&';
  expect(exported(DETOUR_DEF.replace('NETS 2', patch), shift('a', 1, 0)).text).toContain('SPECIALNETS 1 ; - n ;');
});

test('every net that is split from one has its rule, its shield and its use', () => {
  const def = withAttributes('+ NONDEFAULTRULE wide + SHIELDNET VSS + USE CLOCK');
  const { rule, text } = exported(def, insertBuffer('b', [50, 0], FAR), insertBuffer('c', [90, 0], FAR));
  for (const net of ['n', 'b_out', 'c_out']) expect(rule(net)).toEqual({ nonDefault: 'wide', shields: ['VSS'] });
  expect(rule('s')).toBeUndefined();
  expect(text.match(/USE CLOCK/g)).toHaveLength(3);
});

test('a net that takes another in has that one’s rule', () => {
  const { text } = exported(DETOUR_DEF, insertBuffer('b', [50, 0], FAR));
  const def = text.replace('+ USE SIGNAL', '+ NONDEFAULTRULE wide');
  expect(exported(def, removeCell('b'), reconnect('n', FAR)).rule('n').nonDefault).toBe('wide');
});
