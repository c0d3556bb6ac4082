/** The real tools: OpenSTA applies our script, and Yosys checks the logic. */
import { execFileSync, spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { readInput } from '../../../main/inputs/read.ts';
import { sharedFiles } from '../../../testing/design-files.ts';
import { branches, edited, listBetween, optimized, withAwkwardNames } from '../../../testing/eco-lists.ts';
import { needProgram, needShared, scratchFolder } from '../../../testing/environment.ts';
import { generatedDesign } from '../../../testing/generated-design.ts';
import { designFromText, loadDesign } from '../../../testing/load-design.ts';
import { SHARED } from '../../../testing/shared-data.ts';
import { NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { plainName } from '../../design/names.ts';
import { pinName } from '../../design/queries.ts';
import { sampleLibrary } from '../../examples/sample-library.ts';
import { type SourceFile, textOf } from '../../formats/source.ts';
import { writeVerilog } from '../../formats/verilog/write.ts';
import { logicArea } from '../../timing/reports/summary.ts';
import { OPENSTA } from './opensta.ts';
import { writeEcoScript } from './write.ts';

const SAMPLE = sampleLibrary();
const verilogOf = (design: Design) => Buffer.concat(writeVerilog(design)).toString();

function runSta(
  libraries: SourceFile[],
  verilog: string,
  before: Design,
  after: Design,
  then = 'write_verilog after.v',
) {
  const folder = scratchFolder();
  const write = (name: string, content: string | Uint8Array) => (writeFileSync(join(folder, name), content), name);
  const commands = [
    ...libraries.map(({ bytes }, index) => `read_liberty ${write(`${index}.lib`, bytes)}`),
    `read_verilog ${write('before.v', verilog)}`,
    `link_design ${before.name}`,
    `source ${write('eco.tcl', Buffer.concat(writeEcoScript(listBetween(before, after), OPENSTA).chunks))}`,
    then,
  ];
  const args = ['-no_init', '-no_splash', '-exit', write('run.tcl', `${commands.join('\n')}\n`)];
  const { stdout, stderr } = spawnSync('sta', args, { cwd: folder, encoding: 'utf8', maxBuffer: 2 ** 28 });
  return { log: stdout + stderr, written: () => readFileSync(join(folder, 'after.v'), 'utf8') };
}

/** Each instance with its connections, without regard to order, spacing or escapes. None of our readers takes part. */
function instancesIn(verilog: string): string[] {
  const words = verilog
    .match(/\\\S+|[(){},;]|[^\s(){},;\\]+/g)!
    .map((word) => (word.length > 1 ? word.replaceAll('\\', '').replace(/[(){},;]/g, encodeURIComponent) : word));
  return words
    .join(' ')
    .split(';')
    .flatMap((statement) => {
      const [, master, name, body] = /^ ?(\S+) (\S+) \((.*)\) $/.exec(statement) ?? [];
      if (!master || master === 'module') return [];
      const connections = [...body.matchAll(/\.(\S+) \(([^()]*)\)/g)].map(
        ([, pin, net]) => `${pin}=${net.replaceAll(' ', '')}`,
      );
      return `${master} ${name} ${connections
        .filter((text) => !text.endsWith('='))
        .sort()
        .join(' ')}`;
    });
}

function expectSameNetlist(before: Design, after: Design, lib = [SAMPLE.lib], verilog = verilogOf(before)) {
  const { log, written } = runSta(lib, verilog, before, after);
  expect(log).toMatch(/ECO applied: \d{2,} steps/);
  const [theirs, ours] = [written(), verilogOf(after)].map(instancesIn);
  expect(ours.length).toBeGreaterThanOrEqual(logicArea(after).cells);
  const known = new Set(ours);
  expect(theirs.filter((line) => !known.has(line)).slice(0, 5)).toEqual([]);
  expect(theirs.length).toBe(ours.length);
}

let example: { before: Design; after: Design } | undefined;
function optimizedExample() {
  const loaded = example ? null : generatedDesign(10_000);
  return (example ??= { before: loaded!.design, after: optimized(loaded!) });
}

test('on the example, sta writes the netlist that we export', (context) => {
  needProgram(context, 'sta');
  expectSameNetlist(optimizedExample().before, optimizedExample().after);
});

test("on nvdla_m, from the design's own Verilog", (context) => {
  needProgram(context, 'sta');
  needShared(context);
  const files = sharedFiles('nvdla_m');
  const loaded = loadDesign(files);
  const original = textOf(readInput(join(SHARED, 'designs/nvdla_m/nvdla_m.v.gz')));
  expectSameNetlist(loaded.design, optimized(loaded), files.lib, original);
});

test.for(['gcd', 'gcd_spef', 'c432'])('on %s', (name, context) => {
  needProgram(context, 'sta');
  needShared(context);
  const files = sharedFiles(name);
  const loaded = loadDesign(files);
  expectSameNetlist(loaded.design, optimized(loaded, { slackMarginPs: name === 'gcd_spef' ? 2000 : 0 }), files.lib);
});

test('with awkward names, backwards, and between branches', (context) => {
  needProgram(context, 'sta');
  const { design, left, right } = branches(withAwkwardNames);
  expectSameNetlist(design, left);
  expectSameNetlist(left, design);
  expectSameNetlist(right, left);
});

const NESTED = `module inner (a, b, y); input a, b; output y;
  NAND2_X1 g (.A(a), .B(b), .Y(n)); INV_X1 h (.A(n), .Y(y));
endmodule
module top (i, o, p); input [1:0] i; output o, p;
  inner u (.a(i[0]), .b(i[1]), .y(w)); NAND2_X1 k (.A(w), .B(1'b1), .Y(m)); assign o = m; assign p = m;
endmodule`;

test('nets are found across hierarchy, assigns and constants', (context) => {
  needProgram(context, 'sta');
  const { design } = designFromText({ lib: textOf(SAMPLE.lib), verilog: NESTED, sdc: '' });
  const netOf = (pin: string) => {
    const id = design.pins.net.findIndex(
      (net, at) => at < design.pins.count && net !== NONE && pinName(design, at) === pin,
    );
    return plainName(design.nets.names, design.pins.net[id]);
  };
  const swap = (cell: string) =>
    ['AB', 'BA'].map(
      ([a, b]) =>
        ({ kind: 'reconnect', pin: [cell, a], from: netOf(`${cell}/${a}`), to: netOf(`${cell}/${b}`) }) as const,
    );
  const after = edited(
    design,
    ...swap('u/g'),
    ...swap('k'),
    { kind: 'resize', cell: 'u/h', from: 'INV_X1', to: 'INV_X4' },
    { kind: 'addNet', net: 'inside' },
    { kind: 'reconnect', pin: ['k', 'Y'], from: netOf('k/Y'), to: 'inside' },
    { kind: 'addCell', cell: 'b', master: 'BUF_X2', at: null, connections: [['A', 'inside'], ['Y', netOf('k/Y')]] }, // prettier-ignore
  );
  const { log } = runSta(
    [SAMPLE.lib],
    NESTED,
    design,
    after,
    'report_checks -unconstrained -from {i[0]} -to p -fields input',
  );
  expect(log).toMatch(/ECO applied[^]* u\/g\/B [^]* u\/h\/Y \(INV_X4\)[^]* k\/B [^]* b\/Y \(BUF_X2\)[^]* p \(out\)/);
});

test.for(['a hierarchical', 'a flat'])('new cells and nets are made inside a module of %s netlist', (kind, context) => {
  needProgram(context, 'sta');
  const { design } = designFromText({ lib: textOf(SAMPLE.lib), verilog: NESTED, sdc: '' });
  const after = edited(
    design,
    { kind: 'addNet', net: 'u/new' },
    { kind: 'reconnect', pin: ['u/h', 'A'], from: 'u/n', to: 'u/new' },
    { kind: 'addCell', cell: 'u/b', master: 'BUF_X2', at: null, connections: [['A', 'u/n'], ['Y', 'u/new']] }, // prettier-ignore
  );
  const { log, written } = runSta([SAMPLE.lib], kind === 'a flat' ? verilogOf(design) : NESTED, design, after);
  expect(log).toContain('ECO applied');
  const path = kind === 'a flat' ? 'u/' : '';
  expect(instancesIn(written())).toContain(`BUF_X2 ${path}b A=${path}n Y=${path}new`);
  expect(instancesIn(written()).join()).toContain(`INV_X1 ${path}h A=${path}new `);
});

test('sta, which reads on after an error, makes no change after the first step that fails', (context) => {
  needProgram(context, 'sta');
  const { design } = designFromText({ lib: textOf(SAMPLE.lib), verilog: NESTED, sdc: '' });
  const after = edited(
    design,
    { kind: 'resize', cell: 'u/h', from: 'INV_X1', to: 'INV_X4' },
    { kind: 'addNet', net: 'late' },
  );
  const { log } = runSta(
    [SAMPLE.lib],
    NESTED.replace('INV_X1', 'INV_X2'),
    design,
    after,
    'puts "late: [sta::find_net late]"',
  );
  expect(log).toMatch(/ECO stopped at step 1 .*u\/h is a INV_X2, not a INV_X1[^]*late: NULL/);
});

/** Registers and macros are cut open: their outputs are free inputs, and their inputs must agree. */
function yosysProves(before: Design, after: Design): boolean {
  const folder = scratchFolder();
  writeFileSync(join(folder, 'cells.lib'), SAMPLE.lib.bytes);
  // Yosys reads a cell with buses only as a black box.
  writeFileSync(join(folder, 'logic.lib'), textOf(SAMPLE.lib).replace(/^ {2}cell \("?RAM[^]*?^ {2}\}/m, ''));
  const flatten = (name: string, design: Design) => {
    writeFileSync(join(folder, `${name}.v`), verilogOf(design));
    const stateful = design.library.masters.filter(
      (master) => master.storage || master.kind === 'block' || master.isClockGate,
    );
    const cut = stateful.map((master) => `t:${master.name}`).join(' ');
    return `read_liberty -ignore_miss_func logic.lib; read_liberty -lib -nooverwrite cells.lib; read_verilog ${name}.v
      hierarchy -top ${design.name}; expose -evert ${cut}; flatten; techmap; aigmap; opt_clean
      write_blif ${name}.blif; design -reset`;
  };
  execFileSync(
    'yosys',
    ['-q', '-p', `${flatten('before', before)}; ${flatten('after', after)}`.replaceAll('\n', ';')],
    { cwd: folder },
  );
  const log = execFileSync('yosys-abc', ['-c', 'cec before.blif after.blif'], { cwd: folder, encoding: 'utf8' });
  expect(log).toMatch(/Networks are (NOT )?equivalent/i);
  return log.includes('Networks are equivalent');
}

test('Yosys proves the exported example equivalent to the original, and not one with an inverter too many', (context) => {
  needProgram(context, 'yosys');
  const { before, after } = optimizedExample();
  expect(yosysProves(before, after)).toBe(true);
  const { design, left } = branches();
  const [buffer] = listBetween(design, left).edits.filter(
    (edit) => edit.kind === 'addCell' && /^BUF/.test(edit.master),
  );
  expect(
    yosysProves(design, edited(left, { kind: 'resize', cell: buffer.cell, from: buffer.master, to: 'INV_X1' })),
  ).toBe(false);
});
