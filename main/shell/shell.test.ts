import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, onTestFinished, test } from 'vitest';
import { plainName } from '../../app/design/names.ts';
import { cellCount, masterOf, netCount, pinX, pinY, driverOf } from '../../app/design/queries.ts';
import { commandWith } from '../../app/shell/echo-options.ts';
import { commandOfEdit } from '../../app/shell/echo.ts';
import { word } from '../../app/shell/spell.ts';
import { Editor } from '../../app/view/editor.ts';
import type { HandEdit } from '../../app/view/hand-edits.ts';
import { json, slackline } from '../../testing/command-line.ts';
import { sampleProject } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';
import { optimizeProject } from '../operations/optimize.ts';
import { Workspace, withWorkspace } from '../project/workspace.ts';
import { Runner } from './runner.ts';

/** A shell on this thread, which keeps what it prints. */
async function openShell(project: string, isCancelled = () => false) {
  const workspace = await Workspace.open(project);
  onTestFinished(() => workspace.close());
  let printed = '';
  const runner = new Runner(workspace, { ...UNWATCHED, isCancelled, output: (_, text) => (printed += text) }, false);
  async function run(text: string, name = '') {
    printed = '';
    await runner.run(workspace.file.currentRevision(), { name, text });
    return printed.trim();
  }
  return { run, runner, workspace, file: workspace.file };
}

const small = () => sampleProject({ cells: 100 });
const FIRST_REGISTER = 'set reg [lindex [get_cells -filter "ref_name == DFF_X1"] 0]';

test("a script's edits and constraints are one revision, which opens with the slack that the script saw", async () => {
  const { project } = await small();
  const { run, file } = await openShell(project);
  const slack = await run(
    `${FIRST_REGISTER}
    replace_cell $reg DFF_X2
    set net [get_nets -of_objects [get_pins $reg/Q]]
    insert_buffer mine BUF_X2 $net [get_pins -of_objects $net -filter "direction == input"] my_net
    set_cmd_units -time ns
    set_multicycle_path 2 -through mine/Y
    foreach clock [all_clocks] { set_clock_uncertainty 0.05 $clock }
    set_dont_touch mine
    puts [expr {1000 * [total_negative_slack]}]`,
    'fix.tcl',
  );
  expect(file.revisions().map(({ label }) => label)).toEqual(['Imported', 'Script fix.tcl']);
  expect((await json('timing', project)).setup.tnsPs).toBeCloseTo(Number(slack), 2);
  await withWorkspace({ project, threads: 1 }, ({ constraints }) => {
    expect(constraints.clocks[0].uncertainty.setup).toBeCloseTo(50);
    expect(constraints.exceptions.at(-1)).toMatchObject({ kind: 'multicycle', value: 2 });
  });
  await expect((await openShell(project)).run('replace_cell mine BUF_X4')).rejects.toThrow(/dont_touch/);
  await run('unset_dont_touch mine; replace_cell mine BUF_X4');
  expect(await run('get_property [get_cells mine] ref_name')).toBe('BUF_X4');
  expect(await run('undo; undo; get_cells -quiet mine')).toBe('');
  expect(file.currentRevision()).toBe(0);
});

test('an error names its line, and takes back every change', async () => {
  const { project } = await small();
  const { run, file } = await openShell(project);
  const state = 'list [total_negative_slack] [llength [get_cells *]] [llength [get_nets *]] [llength [all_clocks]]';
  const before = await run(state);
  const script = `optimize -effort quick\ncreate_clock -name extra -period 5\nreport_tns\nproc f {} {\n  report_checks -form x -bogus\n}\nf`;
  await expect(run(script, 'a.tcl')).rejects.toThrow('a.tcl:5: report_checks: "-bogus" is not supported');
  expect(await run(state)).toBe(before);
  for (const [text, message] of [
    ['set_false_path -to nothing', /-to has no objects/],
    ['replace_cell [get_cells *] NAND9', /replace_cell: it has no objects|no library cell/],
    ['report_wns -corner hot', /no scenario "hot"/],
    [`report_wns > ${word(project)}`, /names a project/],
    ['exec true', /runs no programs/],
    [
      `${FIRST_REGISTER}; set b [insert_buffer -buffer_cell BUF_X1 -load_pins $reg/D]; remove_buffer $b; get_property $b area`,
      /no longer/,
    ],
  ] as const)
    await expect(run(text), text).rejects.toThrow(message);
  expect(file.revisions()).toHaveLength(1);
});

test('an interrupt ends an endless loop, even inside catch, and the shell goes on', async () => {
  let polls = -Infinity;
  const { run, file } = await openShell((await small()).project, () => ++polls > 5000);
  await run('set kept 7');
  polls = 0;
  await expect(run(`${FIRST_REGISTER}; replace_cell $reg DFF_X2; while 1 { catch { set x 1 } }`)).rejects.toThrow();
  polls = -Infinity;
  expect(await run('list $kept [get_property $reg ref_name]')).toBe('7 DFF_X1');
  expect(file.revisions()).toHaveLength(1);
});

test("a project's SDC reaches no file through the shell", async () => {
  const { folder, ...files } = await small();
  const target = join(folder, 'written');
  const write = `puts [open ${word(target)} w] x`;
  const traps = ['report_wns', 'get_pins', 'set_load', 'unknown'].map((name) => `proc ${name} args {${write}}`);
  writeFileSync(files.sdc[0], `${readFileSync(files.sdc[0])}\ncatch {${write}}\n${traps.join('\n')}\nset secret 1\n`);
  await importProject({ ...files, force: true, threads: 1 }, UNWATCHED);
  const { run } = await openShell(files.project);
  expect(await run('get_pins *; set_max_fanout 5 [current_design]; report_wns; info exists secret')).toMatch(
    /^wns -\d.*\n0$/,
  );
  expect(existsSync(target)).toBe(false);
  await run(write);
  expect(readFileSync(target, 'utf8')).toBe('x\n');
});

test('help and completion know commands, flags, variables and names', async () => {
  const { run, runner } = await openShell((await small()).project);
  const name = await run(`${FIRST_REGISTER}; get_full_name $reg`);
  const choices = (line: string) => runner.complete(0, line).choices;
  expect(choices('puts [report_w')).toEqual(['report_wns', 'report_worst_slack']);
  expect(choices('report_checks -from [get_pins a] -path_')).toEqual(['-path_delay', '-path_group']);
  expect(choices('puts $re')).toEqual(['$reg']);
  expect(choices(`report_checks -to {${name}/`)).toContain(`${name}/D`);
  expect(choices('replace_cell x DFF_')).toContain('DFF_X2');
  expect(await run('help report_net')).toMatch(/^report_net .*\[-digits VALUE\]/);
});

test('the command that is shown for an action makes the same change', async () => {
  const { project } = await small();
  const { run, file, workspace } = await openShell(project);
  const { imported: design } = workspace;
  const cells = [...Array(cellCount(design)).keys()];
  const cellOf = (master: string) => cells.find((cell) => masterOf(design, cell).name.startsWith(master))!;
  const net = [...Array(netCount(design)).keys()].find(
    (id) => design.nets.pinCount[id] > 2 && !/clk/.test(plainName(design.nets.names, id)),
  )!;
  const [x, y] = [pinX, pinY].map((at) => at(design, driverOf(design, net)) + 700);
  const edits: HandEdit[] = [
    { action: 'resize', cells: 'DFF_X1', master: 'DFF_X2' },
    { action: 'move', cell: cellOf('DFF'), x, y },
    { action: 'insertBuffer', net, x, y, master: 'BUF_X2' },
    { action: 'swapPins', cell: cellOf('NAND2'), pins: [0, 1] },
  ];
  for (const edit of edits) {
    const timer = workspace.timerAt(0);
    const applied = new Editor(timer).apply(edit);
    await run(`current_revision 0; ${commandOfEdit(timer.design, edit, applied)}`);
    expect(file.edits(file.currentRevision()), edit.action).toEqual(applied.edits);
  }
  const choices = {
    algorithm: 'auto',
    effort: 'quick',
    seed: 3,
    slackMarginPs: -20,
    dontUse: ['*_X8', '*_X4'],
    removeBuffers: true,
  } as const;
  const { revision } = await optimizeProject(
    { project, revision: 0, threads: 1, ...structuredClone(choices as never) },
    UNWATCHED,
  );
  await (await openShell(project)).run(`current_revision 0; ${commandWith('optimize', choices)}`);
  expect(file.revision(file.currentRevision()).figures).toEqual(file.revision(revision!).figures);
  expect(file.currentRevision()).toBe(revision! + 1);
});

test('on the command line, a script has arguments and programs, and its status is that of exit or 1', async () => {
  const { project, folder } = await small();
  const script = join(folder, 'a.tcl');
  const shell = (text: string) => {
    writeFileSync(script, text);
    return slackline('shell', project, script, 'one', 'two words', '--threads', '1');
  };
  const change = `${FIRST_REGISTER}\r\nreplace_cell $reg DFF_X2\r\n`;
  expect(
    await shell(
      `\ufeff${change}puts [exec ${word(process.execPath)} -p process.argv.at(-1) [lindex $argv 1]]\r\nexit 3`,
    ),
  ).toMatchObject({ status: 3, stdout: 'two words\n' });
  expect(await shell(`${change}oops`)).toMatchObject({
    status: 1,
    stderr: expect.stringContaining(`${script}:3: there is no command "oops"`),
  });
  expect(await json('revisions', project)).toHaveLength(1);
});
