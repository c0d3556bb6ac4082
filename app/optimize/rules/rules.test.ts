import { describe, expect, test } from 'vitest';
import { contentsOf, liveCells, placementFaults, simulate } from '../../../testing/design-checks.ts';
import { generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { IO_SDC, LIBRARY, sketch } from '../../../testing/protected-designs.ts';
import { Random } from '../../common/random.ts';
import { cloneDesign, LOADS } from '../../design/design.ts';
import { cellRecord, placementOf, resizeEdit } from '../../design/edits.ts';
import { applyLegally, editable } from '../../design/legalize/legal-edits.ts';
import { findMaster } from '../../design/library.ts';
import { nameOf } from '../../design/names.ts';
import * as query from '../../design/queries.ts';
import { timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { PRESETS } from '../optimizer.ts';
import { swapEdits } from '../plans/tree-plan.ts';
import { findOptimizer, OPTIMIZERS } from '../registry.ts';
import { guarded } from './guard.ts';
import { Ban, permissionsFor, whyBanned, whyFrozen } from './permissions.ts';
import { patternWarnings } from './scope.ts';

const contextOf = (timer, options = {}) => ({
  timer,
  options: { effort: 'quick', timeLimitSeconds: Infinity, seed: 1, ...options },
  onProgress() {},
  isCancelled: () => false,
});

function optimize({ design: before, constraints }, algorithm, options = {}) {
  const timer = new Timer(cloneDesign(before), constraints);
  const edits = findOptimizer(algorithm).run(contextOf(timer, options));
  expect(placementFaults(before, timer.design)).toEqual([]);
  return { design: timer.design, edits, after: timingSummary(timer) };
}

const cellName = (design, cell) => nameOf(design.cells.names, cell);
const named = (edits) => [...new Set(edits.flatMap((edit) => edit.cell ?? edit.pin?.[0] ?? []))];
const recordOf = (design, name) => cellRecord(design, query.findCell(design, name));
const distance = (design, a, b) =>
  Math.abs(query.pinX(design, a) - query.pinX(design, b)) + Math.abs(query.pinY(design, a) - query.pinY(design, b));

/** A failing design with a diode at one gate in twelve, and a dont_touch on one cell in twenty. */
function sprinkled() {
  const { design, constraints } = designFromText({ ...generatedTexts(700), ...LIBRARY });
  const random = new Random(5);
  const gates = liveCells(design).filter((cell) => query.masterOf(design, cell).kind === 'core');
  const guardedPins = gates.flatMap((cell) => {
    const inputs = query.pinsOfCell(design, cell).filter((pin) => design.pins.role[pin] === LOADS);
    return inputs.length > 0 && random.next() < 1 / 12 ? inputs.at(-1) : [];
  });
  const diodes = guardedPins.map((pin) => ({
    kind: 'addCell',
    cell: `ANTENNA_${query.pinRef(design, pin).join('_')}`,
    master: 'DIODE',
    at: placementOf(design, design.pins.cell[pin]),
    connections: [['A', nameOf(design.nets.names, design.pins.net[pin])]],
  }));
  applyLegally(editable(design), diodes);
  constraints.dontTouchCells = gates.filter(() => random.next() < 1 / 20);
  const pairs = diodes.map(({ cell }, index) => [query.findPin(design, [cell, 'A']), guardedPins[index]]);
  return { design, constraints, pairs };
}

const SPRINKLED = sprinkled();
const SMALL = designFromText(generatedTexts(300));
const FAST = IO_SDC.replace('1000', '100');
const LONG_WIRE = {
  cells: ['g NAND2_X1 2 A=a B=a Y=n', 'h NOR2_X1 790 A=n B=n Y=y'],
  inputs: { a: 0 },
  outputs: { y: 799 },
  sdc: FAST,
};

describe.for(OPTIMIZERS.map(({ name }) => name))('%s', (algorithm) => {
  // `exact` takes only tiny circuits.
  test.runIf(algorithm !== 'exact')(
    'keeps diodes at their gates and dont_touch cells on their nets, and names by module',
    () => {
      const { design: before, constraints, pairs } = SPRINKLED;
      const { design, edits, after } = optimize(SPRINKLED, algorithm);
      expect(after.setup.tnsPs).toBeGreaterThan(timingSummary(new Timer(before, constraints)).setup.tnsPs);
      expect(simulate(design, 1)).toEqual(simulate(before, 1));
      expect(pairs.length).toBeGreaterThan(30);
      for (const [diode, gate] of pairs) {
        expect(design.pins.net[diode]).toBe(design.pins.net[gate]);
        expect(distance(design, diode, gate)).toBeLessThan(distance(before, diode, gate) + 10_000);
      }
      for (const cell of constraints.dontTouchCells) expect(cellRecord(design, cell)).toEqual(cellRecord(before, cell));
      const added = edits.filter(({ kind }) => kind === 'addCell').map(({ cell }) => query.findCell(design, cell));
      expect(added.some((cell) => cellName(design, cell).includes('/'))).toBe(true);
      for (const cell of added.filter((one) => query.masterOf(design, one).kind === 'core')) {
        const output = query.pinsOfCell(design, cell).find((pin) => design.pins.role[pin] !== LOADS);
        const loads = query.loadsOf(design, design.pins.net[output]).map((pin) => query.pinRef(design, pin)[0] ?? '');
        expect(loads.some((name) => !name.includes('ANTENNA'))).toBe(true);
      }
    },
  );

  test.runIf(algorithm !== 'exact').for(PRESETS)('keeps to the preset %s', (preset) => {
    const { design: before, constraints } = SMALL;
    const { design, edits, after } = optimize(SMALL, algorithm, { preset });
    const added = new Set(edits.flatMap((edit) => (edit.kind === 'addCell' ? query.findCell(design, edit.cell) : [])));
    expect(edits.filter(({ kind }) => kind === 'removeCell')).toEqual([]);
    expect([...added].filter((cell) => !query.masterOf(design, cell).name.startsWith('BUF'))).toEqual([]);
    expect(added.size > 0).toBe(preset === 'size-and-buffer');
    const sourceOf = (pin) => {
      const driver = query.driverOf(design, design.pins.net[pin]);
      return added.has(design.pins.cell[driver])
        ? sourceOf(query.findPin(design, [query.pinRef(design, driver)[0], 'A']))
        : driver;
    };
    const pins = [...Array(before.pins.count).keys()].filter((pin) => before.pins.net[pin] >= 0);
    expect(pins.map(sourceOf)).toEqual(pins.map((pin) => query.driverOf(before, before.pins.net[pin])));
    const start = timingSummary(new Timer(before, constraints)).setup.tnsPs;
    if (edits.length > 0 || ['auto', 'eco'].includes(algorithm)) expect(after.setup.tnsPs).toBeGreaterThan(start);
  });

  test('names a buffer and its net inside the module of its loads', () => {
    const cells = ['g NAND2_X1 2 A=a B=a Y=n', 'u/v/h NOR2_X1 790 A=n B=n Y=y', 'u/w\\/x/k NOR2_X1 792 A=n B=n Y=z'];
    const { edits, design } = optimize(
      designFromText(sketch({ ...LONG_WIRE, cells, outputs: { y: 799, z: 799 } })),
      algorithm,
    );
    const [, net] = recordOf(design, 'u/v/h').connections[0];
    expect(net).toMatch(/^u\/(v\/)?sl_net_\d+$/);
    expect(edits.filter(({ kind, cell }) => kind === 'addCell' && cell.startsWith('u/sl_buf_')).length).toBeGreaterThan(
      0,
    );
  });

  test.for([
    ['special', { specialNets: ['n'], extras: { n: '+ ROUTED metal3 400 ( 2500 800 ) ( 790000 * ) + USE SIGNAL' } }],
    ['analog', { extras: { n: '+ USE ANALOG' } }],
    ['fixed', { extras: { n: '+ FIXED metal3 ( 2500 800 ) ( 790000 * )' } }],
    ['cover', { extras: { n: '+ COVER metal3 ( 2500 800 ) ( 790000 * )' } }],
  ])('leaves a %s net, and the cells on it, as they are', ([, wiring]) => {
    const loaded = designFromText(sketch({ ...LONG_WIRE, ...wiring }));
    const { design } = optimize(loaded, algorithm);
    expect(contentsOf(design).nets.n).toEqual(contentsOf(loaded.design).nets.n);
    for (const name of ['g', 'h']) {
      expect({ ...recordOf(design, name), connections: 0 }).toEqual({
        ...recordOf(loaded.design, name),
        connections: 0,
      });
    }
  });

  test('buffers the wire before a dont_touch cell, which keeps its net', () => {
    const { edits, design } = optimize(
      designFromText(sketch({ ...LONG_WIRE, sdc: `${FAST}set_dont_touch h` })),
      algorithm,
    );
    expect(named(edits)).not.toContain('h');
    expect(contentsOf(design).nets.n.pins.join()).toMatch(/^h\/A,h\/B,sl_buf_\d+\/Y$/);
  });

  test.runIf(algorithm !== 'exact')('keeps its changes inside a region', () => {
    const loaded = designFromText(generatedTexts(700));
    const { right, top } = loaded.design.floorplan.die;
    const region = { left: right / 4, bottom: top / 4, right: (3 * right) / 4, top: (3 * top) / 4 };
    const { design, edits } = optimize(loaded, algorithm, { region });
    const placed = edits.filter((edit) => edit.cell).map(({ cell }) => cell);
    expect(placed.length).toBeGreaterThan(0);
    for (const own of [loaded.design, design]) {
      for (const cell of placed.map((name) => query.findCell(own, name)).filter((id) => id >= 0)) {
        const box = query.outlineOf(own, cell);
        expect([
          box.left >= region.left,
          box.bottom >= region.bottom,
          box.right <= region.right,
          box.top <= region.top,
        ]).not.toContain(false);
      }
    }
  });
});

describe('by default', () => {
  const PORTS = {
    cells: ['in BUF_X1 1 A=a Y=m', 'g NAND2_X1 5 A=m B=m Y=n', 'inner BUF_X1 7 A=n Y=o', 'out BUF_X8 9 A=o Y=y'],
    inputs: { a: 0 },
    outputs: { y: 14 },
  };
  const remaining = (options) => {
    const { design } = optimize(designFromText(sketch(PORTS)), 'auto', options);
    return liveCells(design).map((cell) => `${cellName(design, cell)} ${query.masterOf(design, cell).name}`);
  };

  test('buffers at ports stay and may be sized, unless their removal is asked for', () => {
    expect(remaining()).toEqual(['in BUF_X1', 'g NAND2_X1', 'out BUF_X1']);
    expect(remaining({ removeBuffers: true })).toEqual(['g NAND2_X1']);
    expect(remaining({ allow: ['port-buffer'] })).toEqual(['g NAND2_X1']);
  });

  const RING = {
    cells: [
      'r0 NAND2_X1 1 A=go B=p2 Y=p0',
      'r1 INV_X1 3 A=p0 Y=p1',
      'r2 INV_X1 5 A=p1 Y=p2',
      'tap INV_X8 7 A=p2 Y=tick',
      'timed NAND2_X4 20 A=a B=a Y=y',
    ],
    inputs: { go: 0, a: 18 },
    outputs: { tick: 12, y: 26 },
    sdc: 'create_clock -name c -period 1000; set_input_delay 0 -clock c a; set_output_delay 0 -clock c y',
  };

  test('what no constraint times is left alone', () => {
    const loaded = designFromText(sketch(RING));
    expect(named(optimize(loaded, 'auto').edits)).toEqual(['timed']);
    expect(named(optimize(loaded, 'auto', { allow: ['untimed'] }).edits)).toContain('tap');
  });

  test('a limit on an untimed net is still met', () => {
    const sdc = `${RING.sdc}; set_load 60 tick; set_max_transition 60 tick`;
    const loaded = designFromText(sketch({ ...RING, cells: RING.cells.with(3, 'tap INV_X1 7 A=p2 Y=tick'), sdc }));
    expect(timingSummary(new Timer(loaded.design, loaded.constraints)).slewViolations).toBeGreaterThan(0);
    expect(optimize(loaded, 'auto').after.slewViolations).toBe(0);
  });

  test('the whole untimed tree of a net over a limit may change, and no other', () => {
    const cells = [
      'root BUF_X1 2 A=a Y=m',
      'heavy BUF_X1 6 A=m Y=y',
      'light BUF_X1 10 A=m Y=z',
      'apart BUF_X1 14 A=b Y=w',
    ];
    const sdc = 'set_load 60 y; set_max_transition 60 y';
    const { design, constraints } = designFromText(
      sketch({ cells, inputs: { a: 0, b: 1 }, outputs: { y: 20, z: 21, w: 22 }, sdc }),
    );
    const permissions = permissionsFor(new Timer(design, constraints));
    const reasons = ['root', 'heavy', 'light', 'apart'].map((name) =>
      whyBanned(permissions, query.findCell(design, name), Ban.resize),
    );
    expect(reasons).toEqual([[], [], [], ['untimed']]);
  });

  test('every mode counts, for what is timed and for what is marked', () => {
    const { design, constraints } = designFromText(sketch(RING));
    const other = designFromText(
      sketch({ ...RING, sdc: `${IO_SDC}set_dont_touch timed; set_dont_touch [get_nets a]` }),
    ).constraints;
    const reasons = (modes) => {
      const timer = new Timer(
        design,
        modes.map((own, index) => ({ name: `m${index}`, constraints: own })),
      );
      const permissions = permissionsFor(timer.only(timer.scenarios[0].name));
      const ofCell = (name) => whyBanned(permissions, query.findCell(design, name), Ban.resize);
      return [ofCell('tap'), ofCell('timed'), whyFrozen(permissions, query.findNet(design, 'a'))];
    };
    expect(reasons([constraints])).toEqual([['untimed'], [], []]);
    expect(reasons([constraints, other])).toEqual([[], ['dont-touch'], ['dont-touch']]);
  });

  test('a clock tree is left alone; on request its buffers become other clock buffers to meet a limit', () => {
    const registers = [1, 2, 3, 4, 5, 6].map((at) => `r${at} DFF_X1 ${at * 60} D=a CK=leaf`);
    const sdc =
      'create_clock -period 2000 ck; set_propagated_clock ck; set_input_delay 900 -clock ck a; set_max_transition 250 top';
    const loaded = designFromText(
      sketch({ cells: ['root CLKBUF_X1 2 A=ck Y=leaf', ...registers], inputs: { ck: 0, a: 200 }, outputs: {}, sdc }),
    );
    const [kept, sized] = [[], ['clock-buffer']].map((allow) => optimize(loaded, 'auto', { allow }));
    expect([recordOf(kept.design, 'root').master, kept.after.slewViolations > 0]).toEqual(['CLKBUF_X1', true]);
    expect(recordOf(sized.design, 'root').master).toMatch(/^CLKBUF_X[24]$/);
    expect(sized.after.slewViolations).toBe(0);
  });

  test('a clock buffer in a data path may become another', () => {
    const cells = ['b CLKBUF_X1 2 A=a Y=y'];
    const loaded = designFromText(sketch({ cells, inputs: { a: 0 }, outputs: { y: 9 }, sdc: `${FAST}set_load 60 y` }));
    expect(recordOf(optimize(loaded, 'auto', { dontUse: ['BUF*', 'INV*'] }).design, 'b').master).toBe('CLKBUF_X4');
  });
});

test('a gate with no room to grow beside its diode keeps its size, and the rest is still repaired', () => {
  const cells = ['g NAND2_X1 2 A=a B=a Y=y', 'ant DIODE 1.6 A=a', 'k NAND2_X1 100 A=b B=b Y=z'];
  const texts = sketch({
    cells,
    inputs: { a: 0, b: 99 },
    outputs: { y: 9, z: 109 },
    sdc: `${FAST}set_load 40 [all_outputs]`,
  });
  const walls = ['( 0 0 ) ( 1600 6400 )', '( 2800 0 ) ( 30000 6400 )'].map((box) => `- PLACEMENT RECT ${box} ;`);
  const def = texts.def.replace('SPECIALNETS', `BLOCKAGES 2 ; ${walls.join(' ')} END BLOCKAGES\n$&`);
  const { design } = optimize(designFromText({ ...texts, def }), 'auto', { dontUse: ['*BUF*', 'INV*', '*X2'] });
  expect(['g', 'k'].map((name) => recordOf(design, name).master)).toEqual(['NAND2_X1', 'NAND2_X4']);
  expect(recordOf(design, 'g').at.x).toBeLessThan(3000);
});

describe('the guard takes back a result that', () => {
  const { design, constraints } = designFromText(
    sketch({
      cells: [
        'in BUF_X1 1 A=a Y=m',
        'g NAND2_X1 5 A=m B=b Y=n',
        'ant DIODE 4.6 A=m',
        'keep NOR2_X1 9 A=n B=n Y=o',
        'k NAND2_X1 12 A=o B=c Y=y',
      ],
      inputs: { a: 0, b: 0, c: 0 },
      outputs: { y: 14 },
      sdc: `${IO_SDC}set_dont_touch keep; set_dont_use NAND2_X4; set_false_path -through k/B -to y -hold`,
    }),
  );
  const cell = (name) => query.findCell(design, name);
  const resize = (name, master) => resizeEdit(design, cell(name), findMaster(design.library, master));
  const move = (name, x) => ({
    kind: 'move',
    cell: name,
    from: placementOf(design, cell(name)),
    to: { x, y: 0, orientation: 'N' },
  });
  const split = (pin, from) => [
    { kind: 'addNet', net: 'x' },
    { kind: 'reconnect', pin, from, to: 'x' },
  ];
  test.for([
    ['keep is marked dont_touch, so it cannot be resized', [resize('keep', 'NOR2_X2')]],
    ['keep is marked dont_touch, so it cannot be moved', [move('keep', 20_000)]],
    ['keep is marked dont_touch, so it cannot be reconnected', split(['keep', 'A'], 'n')],
    ['in is a buffer at a port, so it cannot be removed', [{ kind: 'removeCell', ...recordOf(design, 'in') }]],
    ['ant would be cut off from g', split(['ant', 'A'], 'm')],
    ['ant would no longer be beside g', [resize('g', 'NAND2_X2'), move('g', 90_000)]],
    ['NAND2_X4 may not be used', [resize('k', 'NAND2_X4')]],
    [
      'k is named by a constraint, so it cannot have its pins swapped',
      swapEdits(design, ...query.pinsOfCell(design, cell('k')).slice(0, 2)),
    ],
    ['k would lie outside the region', [move('k', 60_000)]],
  ])('has the fault "%s"', ([message, edits]) => {
    const timer = new Timer(cloneDesign(design), constraints);
    const rogue = guarded({ name: 'rogue', summary: '', run: () => (timer.apply(edits), edits) });
    const region = message.includes('region') ? { left: 0, bottom: 0, right: 50_000, top: 6400 } : undefined;
    expect(() => rogue.run(contextOf(timer, { region }))).toThrow(message);
    expect(contentsOf(timer.design)).toEqual(contentsOf(design));
  });
});

test.for([
  ['only new buffers come between h/A', { kind: 'reconnect', pin: ['h', 'A'], from: 'n', to: 'm' }],
  [
    'x is no buffer',
    { kind: 'addCell', cell: 'x', master: 'INV_X1', at: { x: 50_000, y: 0, orientation: 'N' }, connections: [] },
  ],
])('under a preset, the guard says "%s"', ([message, edit]) => {
  const cells = ['g NAND2_X1 2 A=a B=a Y=m', 'b BUF_X1 9 A=m Y=n', 'h NOR2_X1 790 A=n B=n Y=y'];
  const { design, constraints } = designFromText(sketch({ ...LONG_WIRE, cells }));
  const timer = new Timer(design, constraints);
  const rogue = guarded({ name: 'rogue', summary: '', run: () => (timer.apply([edit]), [edit]) });
  expect(() => rogue.run(contextOf(timer, { preset: 'size-and-buffer' }))).toThrow(message);
});

test('each pattern that matches nothing gets a warning', () => {
  const { design, constraints } = SPRINKLED;
  const patterns = {
    dontTouch: ['tile*', 'no_such*', '*sample_reg\\[0\\]'],
    dontUse: ['BUF*', 'buf*'],
    bufferCells: ['INV*', 'NAND*'],
  };
  expect(patternWarnings(new Timer(design, constraints), patterns)).toEqual([
    'No cell or net matches no_such*, so it protects nothing.',
    'No library cell matches buf*, so it excludes nothing.',
    'No buffer or inverter matches NAND*.',
  ]);
});

test('loads that go over to a clone are no swap, though both come from one gate', () => {
  const { design, constraints } = designFromText(
    sketch({
      cells: ['g NAND2_X1 2 A=a B=b Y=n', 'i INV_X1 6 A=n Y=m', 'k NAND2_X1 12 A=n B=m Y=y'],
      inputs: { a: 0, b: 0 },
      outputs: { y: 14 },
      sdc: `${IO_SDC}set_false_path -through k/B -to y -hold`,
    }),
  );
  const add = (cell, master, x, connections) => [
    { kind: 'addNet', net: connections.Y },
    { kind: 'addCell', cell, master, at: { x, y: 0, orientation: 'N' }, connections: Object.entries(connections) },
  ];
  const edits = [
    ...add('sl_clone_0_1', 'NAND2_X1', 4000, { A: 'a', B: 'b', Y: 'twin' }),
    ...add('sl_buf_1', 'BUF_X1', 8000, { A: 'm', Y: 'late' }),
    { kind: 'reconnect', pin: ['i', 'A'], from: 'n', to: 'twin' },
    { kind: 'reconnect', pin: ['k', 'A'], from: 'n', to: 'twin' },
    { kind: 'reconnect', pin: ['k', 'B'], from: 'm', to: 'late' },
  ];
  const timer = new Timer(design, constraints);
  const cloner = guarded({ name: 'cloner', summary: '', run: () => (timer.apply(edits), edits) });
  expect(cloner.run(contextOf(timer))).toEqual(edits);
});
