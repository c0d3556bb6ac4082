import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { json, slackline } from '../../testing/command-line.ts';
import { commitUpsizing, sampleProject, storedProject, useEmptyCache } from '../../testing/sample-project.ts';
import { saifOf, simulate } from '../../testing/simulation.ts';
import { withWorkspace } from '../project/workspace.ts';

async function withSaif() {
  const sample = await sampleProject();
  const saif = join(sample.folder, 'run.saif.gz');
  const text = await withWorkspace({ project: sample.project, threads: 1 }, ({ timer }) =>
    saifOf(timer, simulate(timer, 2)),
  );
  writeFileSync(saif, gzipSync(text));
  return { ...sample, saif, run: (command, ...flags) => json(command, sample.project, '--threads', '1', ...flags) };
}

test('a SAIF is an input: it is stored, lasts through edits and other updates, and can be removed', async () => {
  const { project, saif, sdc, run } = await withSaif();
  const assumed = await run('power', '--instances', '2');
  expect([assumed.nets.measured, assumed.instances.length, (await run('timing')).power]).toEqual([0, 2, undefined]);
  expect((await run('power', '--input-activity', '0')).switchingUw).toBeLessThan(assumed.switchingUw);

  const { changes, after } = await run('update', '--saif', saif, '--saif-scope', 'tb/dut');
  expect(changes).toContainEqual({ what: 'activity', detail: 'none → run.saif.gz' });
  expect(after.power.totalUw).not.toBeCloseTo(assumed.totalUw, 0);
  expect((await run('timing')).power).toEqual(after.power);
  await commitUpsizing(project);
  writeFileSync(sdc[0], '\nset_max_fanout 50 [current_design]', { flag: 'a' });
  await run('update', '--sdc', sdc[0]);
  useEmptyCache();
  const measured = await run('power');
  expect([measured.nets.propagated, measured.nets.assumed]).toEqual([0, 0]);
  expect(measured.totalUw / after.power.totalUw).toBeCloseTo(1, 2);
  expect((await run('compare', '--from', '0')).before.power.totalUw).toBe(assumed.totalUw);

  const refused = await slackline('update', project, '--saif-scope', 'tb/other');
  expect([refused.status, refused.stderr]).toEqual([1, expect.stringMatching(/run.saif.gz.*no instance tb\/other/)]);
  await run('update', '--remove-saif');
  expect((await run('power')).nets).toEqual(assumed.nets);
});

test("the shell's read_saif and set_power_activity take effect at once, and are saved", async () => {
  const { project, folder, saif, run } = await withSaif();
  const script = join(folder, 'power.tcl');
  const lines = `report_power; read_saif {${saif}}; report_power; undo; report_power; set_power_activity -input -activity 1
    report_power; read_saif -scope tb/dut {${saif}}; report_power`;
  writeFileSync(script, lines.replaceAll('report_power', 'report_power -digits 5'));
  const { stdout, stderr } = await slackline('shell', project, script, '--threads', '1');
  const totals = [...stdout.matchAll(/^Total +\S+ +\S+ +\S+ +(\S+)/gm)].map(([, watts]) => 1e6 * Number(watts));
  expect(totals, stderr).toEqual([totals[0], totals[1], totals[0], totals[3], totals[1]]);
  expect(new Set(totals).size).toBe(3);
  expect((await run('power')).totalUw / totals[1]).toBeCloseTo(1, 4);
});

test.for([1, 2])('a project of format %i has its power analysed', async (version) => {
  const { stdout } = await slackline('power', storedProject(version), '--threads', '1');
  expect(stdout).toMatch(/^total +0 +[1-9].*100.0%[^]*gives no internal power/m);
});
