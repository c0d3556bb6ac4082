import { appendFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import type { PathView } from '../../app/view/path.ts';
import { MOST_GATES } from '../../app/view/schematic.ts';
import { writeCornerFiles } from '../../testing/corner-files.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { viewerOf } from '../../testing/viewer.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';

const ANY = { check: 'setup', from: '', through: '', to: '', group: null, perEndpoint: 1 };
const pinsOf = ({ stages }: PathView) => stages.map(({ pin }) => pin);
const cellOf = (pin: string) => pin.slice(0, pin.lastIndexOf('/'));

async function opened() {
  const { project, lef, def, sdc, corners } = writeCornerFiles(scratchFolder());
  appendFileSync(sdc[0], '\nset_propagated_clock [all_clocks]\nset_clock_uncertainty 17 [all_clocks]\n');
  await importProject({ project, lef, def, sdc, corners, threads: 1 }, UNWATCHED);
  const ask = viewerOf(project);
  const list = (search: object, scenario?: string) =>
    ask('paths', { revision: 0, search: { ...ANY, ...search }, scenario });
  const listed = async (search: object, row: number, scenario?: string) =>
    (await ask('listedPath', { revision: 0, search: { ...ANY, ...search }, row, scenario }))!;
  return { ask, list, listed };
}

test('a search lists the paths that a filter of all paths would', async () => {
  const { ask, list, listed } = await opened();
  expect(await listed({}, 0, 'tt')).toEqual(await ask('path', { check: 'setup', scenario: 'tt' }));
  const worst = await listed({ to: '*/D' }, 0, 'tt');

  const into = { to: worst.endpoint, perEndpoint: 40 };
  const all = await Promise.all((await list(into, 'tt')).paths.map((_, row) => listed(into, row, 'tt')));
  expect(new Set(all.map((path) => pinsOf(path).join())).size).toBe(40);
  const pin = all.flatMap(pinsOf).find((one) => !pinsOf(worst).includes(one) && one.endsWith('/Y'))!;
  const expected = all.filter((path) => pinsOf(path).includes(pin)).map(({ slackPs }) => expect.closeTo(slackPs, 2));
  const { net } = all.flatMap(({ stages }) => stages).find((stage) => stage.pin === pin)!;
  for (const through of [pin, cellOf(pin), `{${net}}`]) {
    const { paths } = await list({ ...into, through }, 'tt');
    expect(paths.slice(0, expected.length).map(({ slackPs }) => slackPs)).toEqual(expected);
  }

  const [early, late] = [pinsOf(worst)[3], pinsOf(worst).at(-2)];
  const from = cellOf(worst.startpoint);
  expect(await listed({ from, through: `${early}, ${late}` }, 0, 'tt')).toMatchObject({ endpoint: worst.endpoint });
  expect((await list({ through: `${late}, ${early}` })).paths).toEqual([]);
  expect(await list({ from: `${from} nothing*` })).toMatchObject({ paths: [], unmatched: ['nothing*'] });
  expect((await list({ from: 'clk', group: 'clk' })).paths).toEqual(
    (await list({})).paths.filter(({ group }) => group === 'clk'),
  );
  expect(await list({ group: 'other' })).toMatchObject({
    paths: [],
    groups: [{ name: 'asynchronous' }, { name: 'clk' }],
  });
});

test.for(['setup', 'hold'])('the %s report adds up, and finds its path in each scenario', async (check) => {
  const { ask, list, listed } = await opened();
  for (const row of [0, 7, 30]) {
    const route = await listed({ check, perEndpoint: 5 }, row);
    const report = (await ask('pathReport', { route, inScenario: route.scenario, expandsClocks: true }))!;
    const [arrival, required] = [report.launch, report.capture].map((rows) =>
      rows.reduce((sum, { wirePs, delayPs }) => sum + (wirePs ?? 0) + (delayPs ?? 0), 0),
    );
    expect(check === 'setup' ? required - arrival : arrival - required).toBeCloseTo(route.slackPs, 2);
    expect(report.capture.find(({ part }) => part === 'uncertainty')?.delayPs).toBeCloseTo(
      check === 'setup' ? -17 : 17,
    );
    expect(report.text).toContain(`Corner: ${route.scenario}`);
    expect(report.scenarios.map(({ name }) => name).sort()).toEqual(['ff', 'ss', 'tt']);
    for (const { name, slackPs } of report.scenarios) {
      const same = (await ask('samePath', { route, inScenario: name }))!;
      expect(same.stages).toMatchObject(route.stages.map(({ pin, edge }) => ({ pin, edge })));
      expect(same).toMatchObject({ scenario: name, slackPs });
      expect(slackPs).toBeGreaterThanOrEqual((await list({ check, to: route.endpoint }, name)).paths[0].slackPs - 0.01);
    }
    const gone = { ...route, stages: [{ pin: 'gone/A', edge: 'rise' }, ...route.stages] };
    expect(await ask('samePath', { route: gone, inScenario: 'tt' })).toBeNull();
  }
});

test('a schematic joins the cells of a path, and a cone stops at registers and at its limit', async () => {
  const { ask, listed } = await opened();
  const path = await listed({ to: '*/D' }, 0);
  const draw = async (scope: object) => (await ask('schematic', { check: 'setup', scope }))!;
  const chain = await draw({ kind: 'path', pins: pinsOf(path) });
  expect(chain.gates.map(({ name }) => name)).toEqual([...new Set(pinsOf(path).map(cellOf))]);
  expect(chain.nets.map(({ name }) => name)).toEqual([...new Set(path.stages.slice(1).map(({ net }) => net))]);

  for (const [kind, { owner: root }] of [
    ['fanin', path.stages.at(-1)!],
    ['fanout', path.stages[0]],
  ] as const) {
    const [near, far] = [await draw({ kind, root, levels: 1 }), await draw({ kind, root, levels: 100 })];
    expect(near.gates.map(({ name }) => name)).toContain(chain.gates.at(kind === 'fanin' ? -2 : 1)!.name);
    expect(far.gates.length).toBeGreaterThan(near.gates.length);
    expect(far.omitted > 0 ? far.gates.length : MOST_GATES).toBe(MOST_GATES);
    const gates = new Map(far.gates.flatMap((gate) => gate.pins.map(({ id }) => [id, gate])));
    for (const { from, to } of far.nets.flatMap(({ links }) => links)) {
      expect(gates.has(from) && gates.has(to)).toBe(true);
      const inner = gates.get(kind === 'fanin' ? to : from)!;
      expect(inner === far.gates[0] || inner.shape !== 'register').toBe(true);
    }
  }
});
