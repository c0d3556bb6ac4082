import { expect, test } from 'vitest';
import { json } from '../../../testing/command-line.ts';
import { generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { sampleProject } from '../../../testing/sample-project.ts';
import { timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { auto } from '../auto/auto.ts';

test('a dynamic weight saves dynamic power, alike on any threads, and has the report analyse it', async () => {
  const { project } = await sampleProject({ cells: 600 });
  const run = (...flags) =>
    json('optimize', project, '--revision', '0', '--effort', 'quick', '--threads', '1', ...flags);
  const dynamicOf = ({ after: { power } }) => power.internalUw + power.switchingUw;
  const [plain, weighted] = [await run('--report-power'), await run('--dynamic-weight', '20')];
  expect(dynamicOf(weighted)).toBeLessThan(0.98 * dynamicOf(plain));
  expect(weighted.after.setup.tnsPs).toBeGreaterThan(weighted.before.setup.tnsPs);
  expect((await run('--dynamic-weight', '20', '--threads', '2')).after).toEqual(weighted.after);
  expect((await run('--dynamic-weight', '1', '--algorithm', 'eco', '--max-changes', '1')).warnings).toEqual([
    'Only auto weighs dynamic power, and eco ran.',
  ]);
});

test('a leakage weight saves leakage', () => {
  const texts = generatedTexts(600);
  // The strong sizes leak far more for their area than the weakest.
  const lib = texts.lib.replace(
    /(cell \(\w+_X(?!1\))[^]*?cell_leakage_power : )([\d.]+)/g,
    (_, head, nW) => head + 20 * nW,
  );
  const [careless, careful] = [0, 20].map((leakageWeight) => {
    const { design, constraints } = designFromText({ ...texts, lib });
    const timer = new Timer(design, constraints);
    const options = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, leakageWeight } as const;
    auto.run({ timer, options, onProgress: () => {}, isCancelled: () => false });
    return timingSummary(timer).leakageUw;
  });
  expect(careful).toBeLessThan(0.8 * careless);
});
