import { expect, onTestFinished, test } from 'vitest';
import { Random } from '../../app/common/random.ts';
import { cloneDesign } from '../../app/design/design.ts';
import { forwardKernel } from '../../app/timing/numbers/forward.ts';
import { endpointSlacks } from '../../app/timing/reports/summary.ts';
import { Timer } from '../../app/timing/timer.ts';
import { generatedDesign } from '../../testing/generated-design.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { PartKeeper, PartSender } from './standing-parts.ts';
import { openTeam } from './team.ts';

const { design, constraints } = generatedDesign(10_000);

async function teamOf(threads) {
  const team = await openTeam(threads);
  onTestFinished(() => team.close());
  return team;
}

test('three threads give every pin the slack that one does', async () => {
  const [alone, together] = [new Timer(design, constraints), new Timer(design, constraints, await teamOf(3))];
  alone.update();
  // The helpers take part once they have started, which the first rounds do not wait for.
  for (let round = 0; round < 10; round++) {
    together.invalidate();
    together.update();
    expect(Buffer.from(together.state.pins.slack.buffer).equals(Buffer.from(alone.state.pins.slack.buffer))).toBe(true);
  }
});

test('with a propagated clock, latches and edits, threads find the endpoint slacks that a fresh timer does', async () => {
  const editDef = (def) =>
    def.replace(/(\/partial_reg\S*) DFF_X1/g, '$1 LATCHN_X1').replace(/(\/partial_reg\S*) CK /g, '$1 GN ');
  const { design, constraints } = generatedDesign(10_000, { sdc: 'set_propagated_clock [all_clocks]', editDef });
  const together = new Timer(design, constraints, await teamOf(2));
  const random = new Random(1);
  for (let round = 0; round < 3; round++) {
    together.update();
    for (let count = 0; count < 600; count++) together.apply(randomEdits(design, random));
    const fresh = new Timer(cloneDesign(design), constraints);
    for (const check of ['setup', 'hold'] as const) {
      const [found, expected] = [endpointSlacks(together, check), endpointSlacks(fresh, check)];
      expect(Object.keys(found)).toEqual(Object.keys(expected));
      expect(Object.keys(found).filter((name) => !(Math.abs(found[name] - expected[name]) < 0.05))).toEqual([]);
    }
  }
});

test('helpers see a library, a toolkit or check plans as they are now, though they are sent only the changes', () => {
  const [sender, keeper] = [new PartSender(), new PartKeeper()];
  const post = (whole) => {
    const { state, parts } = structuredClone(sender.split(whole));
    keeper.complete(state, parts);
    expect(state).toEqual(whole);
    return parts;
  };
  const corners = [{ library: { masters: ['INV'] } }, { library: { masters: ['SLOW'] } }];
  const small = { ...corners[0], corners, corner: 0, floorplan: { rows: [] }, name: 'chip' };
  const [kit, plans] = [{ sizes: [1, 2], swaps: [3] }, ['none']];
  post({ design: small, kit });
  post({ design: small, plans });
  kit.sizes = [1];
  plans.push('setup');
  expect(post({ design: { ...small, ...corners[1], corner: 1 }, kit, plans })).toEqual({
    corners: { isNew: false, fields: {} },
    floorplan: { isNew: false, fields: {} },
    kit: { isNew: false, fields: { sizes: [1] } },
    plans: { isNew: false, fields: { 1: 'setup' } },
  });
  post({ design: { ...small, library: { masters: ['BUF'] } }, kit: { other: 1 } });
});

test("a helper's failure reaches the caller", async () => {
  const team = await teamOf(2);
  const unlisted = { ...forwardKernel, name: 'unlisted', prepare: () => () => {} };
  await expect
    .poll(
      () => {
        try {
          team.run(unlisted, { design }, [0, 10_000]);
          return 'no failure yet';
        } catch (error) {
          return error.message;
        }
      },
      { timeout: 60_000 },
    )
    .toContain('the kernel unlisted is not listed');
});
