import { readFileSync, rmSync, utimesSync } from 'node:fs';
import { basename, join } from 'node:path';
import { expect, onTestFinished, test, vi } from 'vitest';
import { nameOf } from '../../../app/design/names.ts';
import { json, slackline } from '../../../testing/command-line.ts';
import { put } from '../../../testing/corner-files.ts';
import { scratchFolder } from '../../../testing/environment.ts';
import { PVTS, writeRunParts } from '../../../testing/run-folders.ts';
import { withWorkspace } from '../../project/workspace.ts';
import { findRun } from './find-run.ts';
import { MakeVariables } from './make.ts';

const CORNERS = [`max_${PVTS.ss}`, `min_${PVTS.ff}`, `nom_${PVTS.tt}`];
const THERE = '/home/someone/.ciel/versions/0fe599b/demoA';

function parts() {
  const folder = scratchFolder();
  // Whatever PDKs this machine has play no part.
  for (const name of ['PDK_ROOT', 'HOME', 'USERPROFILE']) vi.stubEnv(name, join(folder, 'none'));
  onTestFinished(() => void vi.unstubAllEnvs());
  const written = writeRunParts(folder);
  const importRun = (...args: string[]) => json('import', written.project, '--threads', '1', '--run', ...args);
  const loaded = () =>
    withWorkspace({ project: written.project, threads: 1 }, ({ constraints, design }) => ({
      clock: constraints.clocks[0],
      excluded: constraints.dontUseMasters.map((master) => design.library.masters[master].name).sort(),
      untouched: constraints.dontTouchNets.map((net) => nameOf(design.nets.names, net)),
    }));
  return { folder, ...written, importRun, loaded };
}

const filesOf = ({ corners }: { corners: { name: string; lib?: string[]; spef?: string[] }[] }) =>
  corners.map(({ name, lib = [], spef = [] }) => [name, ...[...lib, ...spef].map((path) => basename(path))].join(' '));

test('final views without settings give what an import of the same files by hand gives', async () => {
  const { folder, writePdk, writeLibreLaneRun, importRun, loaded, lef, def, sdc, corners } = parts();
  writeLibreLaneRun('repo/runs/first', CORNERS);
  const { scenarios } = await importRun(join(folder, 'repo'), '--pdk-root', writePdk());

  const propagate = put(join(folder, 'propagate.sdc'), 'set_propagated_clock [all_clocks]\n');
  const flags = corners.flatMap(({ name, lib, spef }) => ['--corner', name, '--lib', lib[0], '--spef', spef[0]]);
  const common = ['--lef', lef[0], '--def', def, '--sdc', sdc[0], '--sdc', propagate, '--threads', '1'];
  const { ss, ff, tt } = (await json('import', join(folder, 'hand.slackline'), ...common, ...flags)).scenarios;
  expect(scenarios).toEqual({ [CORNERS[0]]: ss, [CORNERS[1]]: ff, [CORNERS[2]]: tt });
  expect(await loaded()).toMatchObject({ excluded: ['BUF_X8'], clock: { isPropagated: true } });
});

test("a LibreLane run's settings name the files, on another machine, and the values that its SDC reads", async () => {
  const { folder, project, writePdk, writeLibreLaneRun, importRun, loaded } = parts();
  const run = writeLibreLaneRun('repo/runs/first', []);
  put(join(folder, 'repo/src/signoff.sdc'), 'source $::env(DESIGN_DIR)/clocks.sdc\nunset_propagated_clock clk\n');
  put(
    join(folder, 'repo/src/clocks.sdc'),
    'create_clock -name clk -period [expr {$::env(CLOCK_PERIOD) * (1 + $::env(IO_PCT))}] $::env(CLOCK_PORT)\n',
  );
  const cells = `${THERE}/libs.ref/cells`;
  const settings = {
    STA_CORNERS: CORNERS.slice(0, 2),
    TECH_LEFS: { 'max_*': 'unused.tlef', 'nom_*': `${cells}/techlef/cells__nom.tlef` },
    CELL_LEFS: [`${cells}/lef/cells.lef`],
    LIB: Object.fromEntries(Object.values(PVTS).map((pvt) => [`*_${pvt}`, [`${cells}/lib/cells__${pvt}.lib`]])),
    MACROS: { ram: { lef: ['/work/repo/macros/ram.lef'], lib: { 'max_*': ['/work/repo/macros/ram.lib'] } } },
    PNR_EXCLUDED_CELL_FILE: `${THERE}/libs.tech/openlane/cells/drc_exclude.cells`,
    EXTRA_EXCLUDED_CELLS: ['INV_X8*'],
    RSZ_DONT_TOUCH_RX: '^cl',
    SIGNOFF_SDC_FILE: '/work/repo/src/signoff.sdc',
    ...{
      DESIGN_DIR: '/work/repo/src',
      CLOCK_PORT: 'clk',
      CLOCK_PERIOD: 500,
      IO_DELAY_CONSTRAINT: 20,
      TOKEN: 'private',
    },
  };
  put(join(run, 'resolved.json'), JSON.stringify(settings));
  const result = await importRun(join(run, 'final'), '--pdk-root', writePdk());

  expect(filesOf(result.run.paths)).toEqual([
    `${CORNERS[0]} cells__${PVTS.ss}.lib.gz chip.max.spef`,
    `${CORNERS[1]} cells__${PVTS.ff}.lib.gz chip.min.spef`,
  ]);
  expect(result.run.remarks).toEqual([expect.stringContaining('not found: ram.lef, ram.lib')]);
  expect(await loaded()).toMatchObject({
    clock: { period: 600, isPropagated: false },
    excluded: ['BUF_X8', 'INV_X8'],
    untouched: ['clk'],
  });
  expect(readFileSync(project).includes('private')).toBe(false);

  // The project has the PDK's files by now.
  rmSync(join(folder, 'pdks'), { recursive: true });
  put(join(run, 'resolved.json'), JSON.stringify({ ...settings, CLOCK_PERIOD: 600 }));
  await json('update', project, '--run', run, '--threads', '1');
  expect(await loaded()).toMatchObject({ clock: { period: 720 }, excluded: ['BUF_X8', 'INV_X8'] });
});

test('an OpenLane 1 run has each library with each SPEF, and of several runs the latest is taken', () => {
  const { folder, writePdk, writeFinalViews } = parts();
  const pdkRoot = writePdk();
  for (const tag of ['a', 'b']) writeFinalViews(`runs/${tag}/results/final`, (rc) => `multicorner/chip.${rc}.spef`);
  utimesSync(join(folder, 'runs/b/results/final/def/chip.def'), 1000, 1000);
  const libraries = Object.entries({ TYPICAL: PVTS.tt, SLOWEST: PVTS.ss, FASTEST: PVTS.ff }).map(
    ([name, pvt]) => `set ::env(LIB_${name}) "$::env(PDK_ROOT)/libs.ref/cells/lib/cells__${pvt}.lib"`,
  );
  put(
    join(folder, 'runs/a/config.tcl'),
    [`set ::env(PDK_ROOT) {${THERE}}`, ...libraries, 'set ::env(DONT_USE_CELLS) "A B "'].join('\n'),
  );
  const { flow, paths, missing, remarks } = findRun({ run: join(folder, 'runs'), pdkRoot })!;
  expect([flow, missing, remarks]).toEqual(['OpenLane 1', [], ['Of 2 runs, a is the latest.']]);
  expect(filesOf(paths)).toHaveLength(9);
  expect(filesOf(paths)).toContain(`max_ff cells__${PVTS.ff}.lib.gz chip.max.spef`);
  expect(paths.flow?.dontUse).toEqual(['BUF_X8', 'A', 'B']);
});

test("an OpenROAD-flow-scripts result is read with its design's and its platform's make files", async () => {
  const { folder, copy, importRun, loaded, lef, def, corners, spefs, withPeriod } = parts();
  const [results, platform] = ['my flow/results/demo/chip/base', 'my flow/platforms/demo'];
  copy(def, results, '6_final.def');
  copy(spefs.nom, results, '6_final.spef');
  for (const [name, period] of [
    ['3_place', 300],
    ['4_cts', 400],
    ['updated_clks', 500],
  ] as const) {
    copy(withPeriod('any.sdc', period), results, `${name}.sdc`);
  }
  copy(lef[0], platform, 'lef', 'cells.lef');
  for (const { name, lib } of corners) copy(lib[0], platform, 'lib', `${name}.lib`);
  put(
    join(folder, 'my flow/designs/demo/other/config.mk'),
    'export DESIGN_NICKNAME = chip\nCORNERS = slow fast\nDONT_USE_CELLS = BUF_X8\n',
  );
  put(
    join(folder, platform, 'config.mk'),
    `export SC_LEF ?= $(PLATFORM_DIR)/lef/cells.lef
     export SLOW_LIB_FILES ?= $(PLATFORM_DIR)/lib/ss.lib \\
        $(ADDITIONAL_SLOW_LIBS)
     export FAST_LIB_FILES ?= $(PLATFORM_DIR)/lib/ff.lib
     export DONT_USE_CELLS += INV_X8 # INV_X1`,
  );
  const { run } = await importRun(join(folder, 'my flow'));
  expect(filesOf(run.paths)).toEqual(['slow ss.lib 6_final.spef', 'fast ff.lib 6_final.spef']);
  expect(await loaded()).toMatchObject({ clock: { period: 400 }, excluded: ['BUF_X8', 'INV_X8'] });
});

test('what is not found is asked for, and can be given', async () => {
  const { folder, project, writeLibreLaneRun, importRun, lef, lib, sdc } = parts();
  const failure = async (run: string) => (await slackline('import', project, '--run', run)).stderr;
  expect(await failure(join(folder, 'plain'))).toContain('holds no finished run');
  const run = writeLibreLaneRun('runs/first', CORNERS);
  rmSync(join(run, 'final/sdc'), { recursive: true });
  expect(await failure(run)).toMatch(
    /Found a run .*chip\.def, but not:\n.*LEF of the cells.*\n.*Liberty.*\n.*--sdc.*\n.*--pdk-root/,
  );
  const { scenarios } = await importRun(run, '--lef', lef[0], '--lib', lib[0], '--sdc', sdc[0]);
  expect(Object.keys(scenarios)).toEqual(['max', 'min', 'nom']);
  writeLibreLaneRun('other/runs/first', CORNERS);
  expect(() => findRun({ run: folder })).toThrow('holds several runs');
});

test.for([
  ['A = $(B) x\nB = y', 'y x'],
  ['B = y\nA := ${B}\nB = z\nA ?= no\nA += $(B)', 'y z'],
  ['K = BC\nBC_FILES = f\nA = $($(K)_FILES)', 'f'],
  ['ifeq ($(U),)\nifdef U\nA = 1\nelse ifneq "a" "b"\nA = 2\nelse\nA = 3\nendif\nelse\nA = 4\nendif', '2'],
  ['V = $(if $(strip $(U)), $(U), RVT LVT)\nA = $(patsubst %VT,t_%,$(wordlist 2,$(words $(V)),$(V)))', 't_L'],
  ['$(foreach v,a b,$(eval T = $(v)) $(eval A += $(subst @,$(T),x@)))', 'xa xb'],
  ['define F\nA = no\nendef\nA += $(shell echo no)$(filter-out %.b,1.a 2.b)', '1.a'],
])('make: %j', ([text, expected]) => {
  const variables = new MakeVariables('.', {});
  variables.read(put(join(scratchFolder(), 'config.mk'), text));
  expect(variables.get('A')).toBe(expected);
});

test('make variables that refer to themselves are an error', () => {
  const variables = new MakeVariables('.', {});
  variables.read(put(join(scratchFolder(), 'config.mk'), 'A = $(A) $(A)'));
  expect(() => variables.get('A')).toThrow('without end');
});
