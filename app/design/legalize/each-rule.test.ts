import { describe, expect, test } from 'vitest';
import { contentsOf, liveCells } from '../../../testing/design-checks.ts';
import { generatedTexts } from '../../../testing/generated-design.ts';
import { designFromText } from '../../../testing/load-design.ts';
import { brokenRules, componentsOf, defOf } from '../../../testing/placement-rules.ts';
import { Random } from '../../common/random.ts';
import { findOptimizer } from '../../optimize/registry.ts';
import { timingSummary } from '../../timing/reports/summary.ts';
import { Timer } from '../../timing/timer.ts';
import { cloneDesign } from '../design.ts';
import { applyEdits, cellRecord } from '../edits.ts';
import { findMaster } from '../library.ts';
import { findCell, findNet } from '../queries.ts';
import { applyLegally, editable } from './legal-edits.ts';
import { legalizeAll } from './legalize-all.ts';
import { Legalizer, NoRoomError } from './legalizer.ts';
import { findMisplaced } from './misplaced.ts';

const GENERATED = generatedTexts(600);
const macro = (name, body, sites, rows = 1) =>
  `MACRO ${name}\n${body} SIZE ${sites * 0.2} BY ${rows * 1.6} ; SITE core ;\nEND ${name}\n`;
const gate = (name, sites, body = '', rows = 1) =>
  macro(name, `CLASS CORE ; ${body} PIN Y DIRECTION OUTPUT ; END Y`, sites, rows);
const GATES = [2, 3, 4, 5].map((sites) => gate(`G${sites}`, sites)).join('');

/** Rows of `sites` sites, and components as "name master site [status] [more]" in the first. Unless told, gaps of any width can be filled. */
function floor(sites, components, { lef = GENERATED.lef, more = '', rest = '', rows = 1 } = {}) {
  const entries = components.map((text) => {
    const [name, master, site, status = 'PLACED', ...attributes] = text.split(' ');
    return `- ${name} ${master} + ${status} ( ${site * 200} 0 ) N ${attributes.join(' ')} ;\n`;
  });
  const rowTexts = Array.from(
    { length: rows },
    (_, at) => `ROW r core 0 ${at * 1600} ${at % 2 ? 'FS' : 'N'} DO ${sites} BY 1 STEP 200 0 ;\n`,
  );
  const def = `DESIGN top ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 90000 9000 ) ;\n${rowTexts.join('')}COMPONENTS ${entries.length} ;\n${entries.join('')}END COMPONENTS\n${rest}\nEND DESIGN`;
  const timed = ['G2', 'G3', 'R'].map((name) => `cell (${name}) { pin (Y) { direction : output; } }\n`);
  const lib = GENERATED.lib.replace(/\}\s*$/, `${timed.join('')}}`);
  const texts = { lib, lef: lef + GATES + more, def };
  const { design, notices } = designFromText(texts);
  const imported = cloneDesign(design);
  return { design, notices, exported: () => defOf(texts, imported, design) };
}

const at = (site) => ({ x: site * 200, y: 0, orientation: 'N' });
const add = (cell, master, site, connections = []) => ({ kind: 'addCell', cell, master, at: at(site), connections });
const siteOf = (design, name) => design.cells.x[findCell(design, name)] / 200;
const place = (design, edits, rules) => applyLegally(editable(design), edits, rules);
const rowOf = (design) =>
  liveCells(design)
    .map((cell) => cellRecord(design, cell))
    .sort((a, b) => a.at.x - b.at.x)
    .map(({ master }) => master)
    .join(' ');

describe('decaps', () => {
  const more =
    macro('DECAP8', 'CLASS CORE SPACER ;', 8) +
    macro('DECAP3', 'CLASS CORE SPACER ;', 3) +
    macro('DECAP6', 'CLASS CORE SPACER ;', 6);

  test("give way, and the rest of their sites goes to the design's own fill, decaps first", () => {
    const { design, exported } = floor(12, ['a DECAP8 0', 'b DECAP3 8', 'c FILL1 11'], { more });
    place(design, [add('new', 'G2', 0)]);
    expect(rowOf(design)).toBe('G2 DECAP3 DECAP3 DECAP3 FILL1');
    expect(exported()).toContain('- FILLER_sl_0_2 DECAP3 + SOURCE DIST + PLACED ( 400 0 ) N ;');
  });

  test.for([
    ['fixed', 'FIXED', {}],
    ['pinned', 'PLACED', { isPinned: (cell) => cell === 0 }],
  ])('stay if they are %s', ([, status, rules]) => {
    const { design } = floor(11, [`a DECAP8 0 ${status}`, 'b DECAP3 8'], { more });
    place(design, [add('new', 'G3', 0)], rules);
    expect(rowOf(design)).toBe('DECAP8 G3');
  });

  test('fill freed sites only in a row that was filled', () => {
    for (const [sites, row] of [
      [11, 'DECAP8 FILL2 FILL1'],
      [40, 'DECAP8'],
    ]) {
      const { design } = floor(sites, ['a DECAP8 0', 'g G3 8'], { more });
      place(design, [{ kind: 'removeCell', ...cellRecord(design, 1) }]);
      expect(rowOf(design)).toBe(row);
    }
  });
});

describe('free sites', () => {
  const crowded = () => floor(30, ['a G3 0', 'b G3 4', 'c G3 7', 'd G3 11', 'e G5 14']).design;
  const master = (design, name) => findMaster(design.library, name);

  test('are all that a cell takes, on request', () => {
    const [pushing, sparing] = [crowded(), crowded()];
    place(pushing, [add('new', 'G2', 3)]);
    const edits = place(sparing, [add('new', 'G2', 3)], { freeSitesOnly: true });
    expect([siteOf(pushing, 'new'), siteOf(pushing, 'b'), siteOf(sparing, 'new')]).toEqual([3, 5, 19]);
    expect(edits.map(({ cell }) => cell)).toEqual(['new', 'new']);
  });

  test('can be looked for without changing anything', () => {
    const design = crowded();
    const legalizer = new Legalizer(design);
    expect(legalizer.fitInPlace(1, master(design, 'G4'))).toEqual(at(3));
    expect(legalizer.fitInPlace(1, master(design, 'G5'))).toBeNull();
    expect(legalizer.peek(master(design, 'G2'), 600, 0)).toEqual({ at: at(19), pushed: [] });
    expect(legalizer.peek(master(design, 'G2'), 600, 0, { reach: 3000 })).toBeNull();
    expect(legalizer.peek(master(design, 'G2'), 600, 0, { mayPush: true })).toEqual({
      at: at(3),
      pushed: [
        [1, at(5)],
        [2, at(8)],
      ],
    });
  });

  test('are as they were after a change that found no room', () => {
    const { design } = floor(9, ['a G3 1', 'b G3 5']);
    const legalizer = new Legalizer(design);
    applyEdits(design, [add('one', 'G2', 4), add('two', 'G2', 4)]);
    expect(() => legalizer.settle([2, 3])).toThrow(NoRoomError);
    expect(legalizer.fitInPlace(0, master(design, 'G5'))).toEqual(at(0));
  });
});

describe('regions', () => {
  const CELLS = ['g INV_X1 0', 'm/k INV_X1 30', 'm/l INV_X1 36', 'h INV_X1 70'];
  const NETS = `SPECIALNETS 2 ; - VDD ( g VDD ) ( h VDD ) + USE POWER ; - SW ( m/k VDD ) ( m/l VDD ) + USE POWER ; END SPECIALNETS
    NETS 3 ; - passing ( g Y ) ( h A ) ; - inner ( m/k Y ) ( m/l A ) ; - entering ( h Y ) ( m/k A ) ; END NETS`;
  const fenced = (members, type = '+ TYPE FENCE', cells = CELLS) =>
    floor(80, cells, {
      rest: `REGIONS 1 ; - isle ( 4000 0 ) ( 7100 1600 ) ( 7100 0 ) ( 12000 1600 ) ${type} ; END REGIONS ${NETS} ${members}`,
    });
  const GROUP = 'GROUPS 1 ; - set m/k m/l + REGION isle ; END GROUPS';
  function buffer(design, net, load, site, name = 'buf') {
    place(design, [
      { kind: 'addNet', net: 'new' },
      add(name, 'BUF_X1', site, [
        ['A', net],
        ['Y', 'new'],
      ]),
      { kind: 'reconnect', pin: [load, 'A'], from: net, to: 'new' },
    ]);
    return siteOf(design, name);
  }

  test.for([
    ['a net that passes stays out', 'passing', 'h', 55, 60, 'VDD'],
    ['a net between members stays in', 'inner', 'm/l', 10, 20, 'SW'],
    ['a net that enters may be in', 'entering', 'm/k', 50, 50, 'SW'],
    ['a net that enters may be out', 'entering', 'm/k', 62, 62, 'VDD'],
  ])('the buffer of %s, and has the group and supply of where it is', ([, net, load, wanted, site, supply]) => {
    const { design, exported } = fenced(GROUP);
    expect(
      new Legalizer(design).peek(findMaster(design.library, 'BUF_X1'), wanted * 200, 0, { net: findNet(design, net) })
        .at,
    ).toEqual(at(site));
    expect(buffer(design, net, load, wanted)).toBe(site);
    expect(/- set m\/k m\/l\s+buf \+ REGION isle/.test(exported())).toBe(supply === 'SW');
    expect(exported().match(/- (VDD|SW) [^;]*buf VDD/)[1]).toBe(supply);
  });

  test("a name that a group's pattern matches makes a member, and is not listed again", () => {
    const { design, exported } = fenced('GROUPS 1 ; - set m/* + REGION isle ; END GROUPS');
    expect(buffer(design, 'entering', 'm/k', 65, 'm/buf')).toBeLessThan(60);
    expect(exported()).toContain('- set m/* + REGION isle ;');
  });

  test("a component's own attribute binds, and is given to a new cell", () => {
    const { design, exported } = fenced(
      '',
      '',
      CELLS.map((text) => (text.startsWith('m/') ? `${text} PLACED + REGION isle` : text)),
    );
    expect(buffer(design, 'inner', 'm/l', 10)).toBe(20);
    expect(exported()).toMatch(/- buf BUF_X1 .* \+ REGION isle ;/);
  });

  test.for([
    ['', 55, 20],
    ['+ TYPE GUIDE', 55, 10],
  ])('of the type "%s" let others in', ([type, passing, inner]) => {
    expect(buffer(fenced(GROUP, type).design, 'passing', 'h', 55)).toBe(passing);
    expect(buffer(fenced(GROUP, type).design, 'inner', 'm/l', 10)).toBe(inner);
  });

  test('that are not defined get a warning', () => {
    const { notices } = fenced('GROUPS 1 ; - set m/k nobody + REGION atlantis ; END GROUPS');
    expect(notices.map(({ message }) => message)).toContain('Regions that are not defined bind no cell: atlantis.');
  });
});

test.for([
  ['+ SOFT', 'BUF_X1', 8],
  ['+ SOFT', 'G3', 2],
  ['+ PARTIAL 50', 'G3', 8],
  ['', 'BUF_X1', 2],
])('a blockage "%s" puts a %s at site %i', ([kind, master, site]) => {
  const { design } = floor(40, [], {
    rest: `BLOCKAGES 1 ; - PLACEMENT ${kind} RECT ( 1000 0 ) ( 6000 1600 ) ; END BLOCKAGES`,
  });
  place(design, [add('new', master, 8)]);
  expect(siteOf(design, 'new')).toBe(site);
});

test.for(['COVER', 'COVER BUMP'])('a macro of the class %s blocks no row', (name) => {
  const { design } = floor(10, ['lid LID 0 FIXED'], { more: macro('LID', `CLASS ${name} ;`, 100, 4) });
  place(design, [add('new', 'G3', 4)]);
  expect(siteOf(design, 'new')).toBe(4);
});

test.for([
  ['metal1', 'metal2', '( 1100 0 ) ( * 1600 )', 6],
  ['metal1', 'metal3', '( 1100 0 ) ( * 1600 )', 5],
  ['metal2', 'metal3', '( 1100 0 ) ( * 1600 )', 6],
  ['metal3', 'metal4', '( 1100 0 ) ( * 1600 )', 5],
  ['metal1', 'metal2', '( 0 800 ) ( 4000 * )', 5],
])('a pin on %s, with a stripe on %s at %s, goes to site %i', ([pin, layer, points, site]) => {
  const more = macro('P', `CLASS CORE ; PIN Y DIRECTION OUTPUT ; PORT LAYER ${pin} ; RECT 0 0 0.1 0.1 ; END END Y`, 3);
  const { design } = floor(20, [], {
    more,
    rest: `SPECIALNETS 1 ; - VDD + USE POWER + ROUTED ${layer} 100 ${points} ; END SPECIALNETS`,
  });
  place(design, [add('new', 'P', 5)]);
  expect(siteOf(design, 'new')).toBe(site);
});

describe('edge types', () => {
  const typed = (entry) =>
    `PROPERTYDEFINITIONS LIBRARY LEF58_CELLEDGESPACINGTABLE STRING "CELLEDGESPACINGTABLE NODEFAULT\n EDGETYPE x x 9 EDGETYPE ${entry} ;" ; END PROPERTYDEFINITIONS
    ${gate('R', 3, 'PROPERTY note 1 LEF58_EDGETYPE "EDGETYPE RIGHT 1; EDGETYPE LEFT 2 ;" ;')}`;

  test.for([
    ['1 2 0.4', 'R', 3, 5],
    ['2 1 0.3', 'R', 3, 5],
    ['1 1 0.4', 'R', 3, 3],
    ['1 DEFAULT 0.6', 'G3', 3, 6],
    ['1 2 EXCEPTABUTTED 0.8', 'R', 4, 3],
    ['1 2 EXACT 0.0', 'R', 3, 4],
  ])('%s moves a %s beside a fixed cell from site %i to %i', ([entry, master, wanted, site]) => {
    const { design } = floor(20, ['wall R 0 FIXED'], { more: typed(entry) });
    place(design, [add('new', master, wanted)]);
    expect(siteOf(design, 'new')).toBe(site);
  });

  test('without a spacing are refused', () => {
    expect(() => floor(20, [], { more: typed('1 2') })).toThrow(
      '"EDGETYPE 1 2" should give two edge types and a spacing',
    );
  });
});

describe('gaps', () => {
  const without = (sizes) => GENERATED.lef.replace(new RegExp(`^MACRO (FILL[${sizes}])$[^]*?^END \\1$`, 'gm'), '');

  test('that a smaller cell would leave are widened', () => {
    const { design } = floor(20, ['a G3 0 FIXED', 'b G4 3', 'c G3 7'], { lef: without('1') });
    place(design, [{ kind: 'resize', cell: 'b', from: 'G4', to: 'G3' }]);
    expect([siteOf(design, 'b'), siteOf(design, 'c')]).toEqual([3, 8]);
  });

  test('that a removed cell leaves are closed', () => {
    const { design } = floor(30, ['a G4 0 FIXED', 'b G2 4', 'c G4 6'], { lef: without('12') });
    place(design, [{ kind: 'removeCell', ...cellRecord(design, 1) }]);
    expect(siteOf(design, 'c')).toBe(4);
  });

  test('stay even where all fillers are', () => {
    const { design } = floor(20, [], { lef: without('1') });
    place(design, [add('new', 'G4', 7)]);
    expect(siteOf(design, 'new') % 2).toBe(0);
  });
});

function optimized(texts) {
  const { design, constraints } = designFromText(texts);
  const timer = new Timer(cloneDesign(design), constraints);
  const options = { effort: 'quick', timeLimitSeconds: Infinity, seed: 1 };
  const before = timingSummary(timer).setup.tnsPs;
  const edits = findOptimizer('auto').run({ timer, options, onProgress: () => {}, isCancelled: () => false });
  return { edits, def: defOf(texts, design, timer.design), gain: 1 - timingSummary(timer).setup.tnsPs / before };
}

describe('a whole placement', () => {
  const scattered = (def, random = new Random(1)) =>
    def.replace(
      /(X\d+ \+ PLACED) \( (\d+) (\d+) \) \w+/g,
      (_, head, x, y) => `${head} ( ${+x + random.below(900)} ${+y + random.below(900)} ) N`,
    );
  const withoutRows = (def) => def.replace(/^ROW .*\n/gm, '');
  const messagesOf = ({ notices }) => notices.map(({ message }) => message).join('\n');

  test('that is off its sites gets a notice, and can be made legal with small moves', () => {
    const texts = { ...GENERATED, def: scattered(GENERATED.def) };
    const loaded = designFromText(texts);
    expect(messagesOf(loaded)).toMatch(/not legal.*off the rows' sites.* and \d+ more/);
    const design = cloneDesign(loaded.design);
    const { edits, meanDistanceUm } = legalizeAll(design);
    expect(contentsOf(design)).toEqual(contentsOf(loaded.design));
    applyEdits(design, edits);
    expect(brokenRules({ ...texts, def: defOf(texts, loaded.design, design) })).toEqual([]);
    expect(meanDistanceUm).toBeLessThan(1.6);
    expect(legalizeAll(design).edits).toEqual([]);
  });

  test('may have tall cells, cells without a place, and fill that overlaps', () => {
    const more = gate('TALL', 4, '', 2);
    const { design, exported } = floor(12, ['wall G3 0 FIXED', 'tall TALL 1.5', 'a G3 5', 'f FILL4 6', 'b G2 10'], {
      more,
      rows: 4,
    });
    applyEdits(design, [{ kind: 'move', cell: 'b', from: at(10), to: null }]);
    expect([...findMisplaced(design).values()].sort()).toEqual(['offSites', 'overlap', 'overlap', 'unplaced']);
    applyEdits(design, legalizeAll(design).edits);
    const texts = { lef: GENERATED.lef + GATES + more, def: exported() };
    expect(brokenRules(texts)).toEqual([]);
    expect(componentsOf(texts).filter(({ isFill }) => !isFill)).toHaveLength(4);
  });

  test('without rows gets the rows that its cells stand in', () => {
    const texts = { ...GENERATED, def: withoutRows(GENERATED.def) };
    expect(messagesOf(designFromText(texts))).toMatch(/no rows, so \d+ were inferred/);
    const { def, gain } = optimized(texts);
    expect(gain).toBeGreaterThan(0.5);
    expect(brokenRules({ ...texts, def: GENERATED.def.match(/^ROW .*\n/gm).join('') + def })).toEqual([]);
  });

  test('without rows or a grid keeps every outline', () => {
    const texts = { ...GENERATED, def: withoutRows(scattered(GENERATED.def)) };
    const loaded = designFromText(texts);
    expect(messagesOf(loaded)).toContain('no regular grid');
    expect(componentsOf({ ...texts, def: optimized(texts).def })).toEqual(componentsOf(texts));
    expect(() => place(loaded.design, [add('new', 'BUF_X1', 0)])).toThrow('has no rows');
  });
});

test('a fence without room stops no repair outside it', () => {
  const rowTop = (index) => Number([...GENERATED.def.matchAll(/^ROW \S+ \S+ \d+ (\d+)/gm)][index][1]);
  const members = componentsOf(GENERATED).filter(
    ({ status, box }) => status === 'PLACED' && box[1] >= rowTop(12) && box[1] < rowTop(20),
  );
  const outlines = members.map(({ box }) => `( ${box[0]} ${box[1]} ) ( ${box[2]} ${box[3]} )`);
  const fence = `REGIONS 1 ; - full ${outlines.join(' ')} + TYPE FENCE ; END REGIONS
    GROUPS 1 ; - set ${members.map(({ name }) => name).join(' ')} + REGION full ; END GROUPS END DESIGN`;
  const { edits, gain } = optimized({ ...GENERATED, def: GENERATED.def.replace('END DESIGN', fence) });
  expect(members.length).toBeGreaterThan(30);
  expect(edits.some(({ kind }) => kind === 'addCell')).toBe(true);
  expect(gain).toBeGreaterThan(0.4);
});
