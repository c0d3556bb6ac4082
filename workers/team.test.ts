import { expect, onTestFinished, test } from 'vitest';
import { forwardKernel } from '../app/timing/forward.ts';
import { Timer } from '../app/timing/timer.ts';
import { generatedDesign } from '../testing/generated-design.ts';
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
