// A generated design with every kind of placement rule, and a checker that reads only LEF and DEF text and paints sites.
import { cloneDesign, type Design } from '../app/design/design.ts';
import { applyEdits } from '../app/design/edits.ts';
import { legalizeAll } from '../app/design/legalize/legalize-all.ts';
import { writeDef } from '../app/formats/def/write.ts';
import { sourceFromText } from '../app/formats/source.ts';
import { generatedTexts } from './generated-design.ts';
import { designFromText } from './load-design.ts';

const [SITE, ROW] = [200, 1600];
/** Between a right edge of type WIDE and a left one of type SHY. */
const EDGE_SPACING = 3 * SITE;

type Box = [left: number, bottom: number, right: number, top: number];

export interface Texts {
  lef: string;
  lib: string;
  def: string;
  sdc: string;
}

export const defOf = ({ def }: Texts, imported: Design, current: Design): string =>
  Buffer.concat(writeDef(sourceFromText('top.def', def), imported, current)).toString();

const numbersIn = (text: string): number[] => text.match(/-?\d+/g)?.map(Number) ?? [];
const meet = (a: Box, b: Box): boolean => a[0] < b[2] && b[0] < a[2] && a[1] < b[3] && b[1] < a[3];
const within = (a: Box, b: Box): boolean => a[0] >= b[0] && a[1] >= b[1] && a[2] <= b[2] && a[3] <= b[3];
const cornersOf = ([left, bottom, right, top]: Box): string => `( ${left} ${bottom} ) ( ${right} ${top} )`;
const sectionOf = (def: string, name: string): string =>
  def.match(new RegExp(`^${name} \\d+ ;([^]*?)^END ${name}`, 'm'))?.[1] ?? '';

export function componentsOf({ lef, def }: Pick<Texts, 'lef' | 'def'>) {
  const macros = new Map(Array.from(lef.matchAll(/^MACRO (\S+)([^]*?)^END \1$/gm), ([, name, body]) => [name, body]));
  const entries = sectionOf(def, 'COMPONENTS').matchAll(
    /- (\S+) (\S+)[^;]*?(PLACED|FIXED|COVER) \( (-?\d+) (-?\d+) \) (\w+)([^;]*)/g,
  );
  return Array.from(entries, ([, name, master, status, x, y, orientation, rest]) => {
    const body = macros.get(master) ?? '';
    const [width, height] = (body.match(/SIZE (\S+) BY (\S+)/) ?? [])
      .slice(1)
      .map((um) => Math.round(1000 * Number(um)));
    const box: Box = [+x, +y, +x + width, +y + height];
    return { name, master, status, orientation, box, body, rest, isFill: /^(FILL|DECAP)/.test(master) };
  }).filter(({ body }) => !body.includes('CLASS COVER'));
}

type Component = ReturnType<typeof componentsOf>[number];

/** Each row with the component, or `true` for a hard blockage, on each of its sites. */
function paint(def: string, components: Component[], onOverlap: (cell: Component) => void) {
  const hard = Array.from(
    sectionOf(def, 'BLOCKAGES').matchAll(/PLACEMENT RECT ([^;]*)/g),
    ([, text]) => numbersIn(text) as Box,
  );
  return Array.from(def.matchAll(/^ROW \S+ \S+ (\d+) (\d+) (\w+) DO (\d+)/gm), ([, x, y, orientation, count]) => {
    const sites = Array.from({ length: +count }, (_, at): Component | boolean => {
      return hard.some((box) => meet(box, [+x + at * SITE, +y, +x + (at + 1) * SITE, +y + ROW]));
    });
    for (const cell of components.filter(({ box }) => box[1] < +y + ROW && +y < box[3])) {
      for (
        let at = Math.max(Math.floor((cell.box[0] - +x) / SITE), 0);
        at < Math.min((cell.box[2] - +x) / SITE, +count);
        at++
      ) {
        if (sites[at] && (sites[at] !== true || cell.status === 'PLACED')) onOverlap(cell);
        sites[at] = cell;
      }
    }
    return { x: +x, y: +y, isFlipped: orientation === 'FS', sites };
  });
}

/** The runs of sites that hold nothing, or only what counts as absent. */
function gapsOf(
  sites: (Component | boolean)[],
  isAbsent: (cell: Component) => boolean,
): [start: number, end: number][] {
  const text = sites.map((site) => (site === false || (site !== true && isAbsent(site)) ? '.' : '#')).join('');
  return Array.from(text.matchAll(/\.+/g), ({ index, 0: run }) => [index, index + run.length]);
}

export const emptySites = (texts: Texts): number =>
  paint(texts.def, componentsOf(texts), () => {})
    .flatMap(({ sites }) => sites)
    .filter((site) => !site).length;

function regionFaults(def: string, cell: Component): string[] {
  const groups = Array.from(sectionOf(def, 'GROUPS').matchAll(/- \S+([^+;]*)\+ REGION (\S+)/g));
  const lists = (members: string): boolean =>
    members
      .split(/\s+/)
      .some((member) => member === cell.name || (member.endsWith('*') && cell.name.startsWith(member.slice(0, -1))));
  const own = groups.find(([, members]) => lists(members))?.[2] ?? cell.rest.match(/REGION (\S+)/)?.[1];
  return Array.from(sectionOf(def, 'REGIONS').matchAll(/- (\S+) ([^+;]*)([^;]*)/g)).flatMap(
    ([, name, corners, type]) => {
      const box = numbersIn(corners) as Box;
      if (name === own) return within(cell.box, box) ? [] : [`is outside ${name}`];
      return type.includes('FENCE') && meet(cell.box, box) && !(cell.isFill && !within(cell.box, box))
        ? [`is inside ${name}`]
        : [];
    },
  );
}

/** What is wrong with any cell that is not fixed. `original` says which gates stood in soft blockages. */
export function brokenRules(texts: Texts, original: Texts = texts): string[] {
  const { lef, def } = texts;
  const components = componentsOf(texts);
  const faults = new Set<string>();
  const rows = paint(def, components, ({ name }) => faults.add(`${name} overlaps`));
  const soft = Array.from(
    sectionOf(def, 'BLOCKAGES').matchAll(/SOFT RECT ([^;]*)/g),
    ([, text]) => numbersIn(text) as Box,
  );
  const isInSoft = ({ box }: Component): boolean => soft.some((other) => meet(box, other));
  const tenants = new Set(
    componentsOf(original)
      .filter(isInSoft)
      .map(({ name }) => name),
  );
  const stripes = Array.from(
    def.matchAll(/(metal\d) (\d+) \+ SHAPE STRIPE \( (\d+) (\d+) \) \( \* (\d+) \)/g),
    ([, layer, ...rest]) => {
      const [width, x, bottom, top] = rest.map(Number);
      return { layer, box: [x - width / 2, bottom, x + width / 2, top] as Box };
    },
  );
  for (const cell of components.filter(({ status }) => status === 'PLACED')) {
    const { name, master, box, body, isFill } = cell;
    const row = rows.find(({ x, y, sites }) => y === box[1] && box[0] >= x && box[2] <= x + sites.length * SITE);
    const isOnSites = row && (box[0] - row.x) % SITE === 0 && row.isFlipped === ['FS', 'S'].includes(cell.orientation);
    const isUnder = ({ layer }: { layer: string }): boolean =>
      layer === 'metal2' || (layer === 'metal3' && body.includes('LAYER metal2'));
    const own = [
      ...(isOnSites ? [] : ['is off the sites']),
      ...regionFaults(def, cell),
      ...(!isFill && !/^(BUF|INV|CLKBUF|DLY)/.test(master) && isInSoft(cell) && !tenants.has(name)
        ? ['is in a soft blockage']
        : []),
      ...(!isFill && stripes.some((stripe) => isUnder(stripe) && meet(box, stripe.box)) ? ['is under a stripe'] : []),
    ];
    for (const fault of own) faults.add(`${name} ${fault}`);
  }
  const typeOf = (cell: Component | boolean, side: 'LEFT' | 'RIGHT'): string | undefined => {
    if (typeof cell !== 'object') return undefined;
    const drawn = ['FN', 'S'].includes(cell.orientation) === (side === 'LEFT') ? 'RIGHT' : 'LEFT';
    return cell.body.match(new RegExp(`EDGETYPE ${drawn} (\\w+)`))?.[1];
  };
  for (const { y, sites } of rows) {
    const standing = [...new Set(sites)].filter((cell) => typeof cell === 'object' && !cell.isFill) as Component[];
    standing.slice(1).forEach((cell, at) => {
      const types = [typeOf(standing[at], 'RIGHT'), typeOf(cell, 'LEFT')].sort().join();
      if (types === 'SHY,WIDE' && cell.box[0] - standing[at].box[2] < EDGE_SPACING)
        faults.add(`${cell.name} is too close`);
    });
    for (const [start, end] of /^MACRO FILL1$/m.test(lef) ? [] : gapsOf(sites, ({ isFill }) => isFill)) {
      const isBesideMovable = [sites[start - 1], sites[end]].some(
        (cell) => typeof cell === 'object' && cell.status === 'PLACED',
      );
      if (end - start === 1 && isBesideMovable) faults.add(`a gap of one site at ${start} in the row at ${y}`);
    }
  }
  return [...faults];
}

const fillMacro = (name: string, sites: number): string =>
  `MACRO ${name}\n  CLASS CORE SPACER ;\n  SIZE ${(sites * SITE) / 1000} BY ${ROW / 1000} ;\n  SITE core ;\nEND ${name}\n`;

/** No filler of one site, decaps, a cover, typed edges, and flip-flops with their pins on the second layer. */
function ruledLibrary(lef: string): string {
  const table = `PROPERTYDEFINITIONS\n  MACRO LEF58_EDGETYPE STRING ;\n  LIBRARY LEF58_CELLEDGESPACINGTABLE STRING "CELLEDGESPACINGTABLE
    EDGETYPE WIDE SHY ${EDGE_SPACING / 1000} ;" ;\nEND PROPERTYDEFINITIONS\n`;
  const more = [fillMacro('FILL2', 2), fillMacro('FILL3', 3), fillMacro('DECAP5', 5), fillMacro('DECAP12', 12)];
  return lef
    .replace(/^MACRO (FILL\S*|DECAP\S*)$[^]*?^END \1$/gm, '')
    .replace(/^MACRO (DFF\S*)$[^]*?^END \1$/gm, (macro) => macro.replace('LAYER metal1', 'LAYER metal2'))
    .replace(/^MACRO (BUF|NAND2)_\S*$/gm, '$&\n  PROPERTY LEF58_EDGETYPE "EDGETYPE RIGHT WIDE ;" ;')
    .replace(/^MACRO (INV|NOR2|XOR2)_\S*$/gm, '$&\n  PROPERTY LEF58_EDGETYPE "EDGETYPE LEFT SHY ;" ;')
    .replace('MANUFACTURINGGRID', `${table}$&`)
    .replace('END LIBRARY', `${more.join('')}MACRO LID\n  CLASS COVER ;\n  SIZE 900 BY 900 ;\nEND LID\n$&`);
}

const withEntries = (def: string, section: string, entries: string[]): string =>
  def.replace(
    new RegExp(`^${section} (\\d+) ;\n`, 'm'),
    (_, count) => `${section} ${+count + entries.length} ;\n${entries.map((entry) => `- ${entry} ;\n`).join('')}`,
  );

/** A placement that was made without regard to its rules: a fence, a plain region, a soft blockage, stripes and a cover. */
export function unruledTexts(cells: number): Texts {
  const texts = generatedTexts(cells);
  const lef = ruledLibrary(texts.lef);
  const rows = paint(texts.def, [], () => {});
  const [left, bottom, columns] = [rows[0].x, rows[0].y, rows[0].sites.length];
  const xAt = (share: number): number => left + Math.round(share * columns) * SITE;
  const yAt = (share: number): number => bottom + Math.round(share * rows.length) * ROW;
  const [fence, plain, soft] = [
    [0.55, 0.55, 0.9, 0.9],
    [0.1, 0.6, 0.4, 0.9],
    [0.55, 0.3, 0.7, 0.5],
  ].map(([x0, y0, x1, y1]): Box => [xAt(x0), yAt(y0), xAt(x1), yAt(y1)]);
  const inside = (box: Box): string[] =>
    componentsOf({ lef, def: texts.def })
      .filter((cell) => cell.status === 'PLACED' && within(cell.box, box))
      .map(({ name }) => name);
  const stripe = (layer: string, share: number): string =>
    `${layer} 240 + SHAPE STRIPE ( ${xAt(share)} ${yAt(0)} ) ( * ${yAt(1)} )`;
  const stripes = [stripe('metal2', 0.25), stripe('metal2', 0.75), stripe('metal3', 0.5), stripe('metal4', 0.6)];
  const def = withEntries(
    withEntries(texts.def, 'BLOCKAGES', [`PLACEMENT + SOFT RECT ${cornersOf(soft)}`]),
    'COMPONENTS',
    ['lid LID + COVER ( 0 0 ) N'],
  )
    .replace(
      /^COMPONENTS/m,
      `REGIONS 2 ;\n- island ${cornersOf(fence)} + TYPE FENCE ;\n- home ${cornersOf(plain)} ;\nEND REGIONS\n$&`,
    )
    .replace('( * VDD ) + USE POWER', `$& + ROUTED ${stripes.join('\n  NEW ')}`)
    .replace(
      'END DESIGN',
      `GROUPS 2 ;\n- switched ${inside(fence).join(' ')} + REGION island ;\n- near ${inside(plain).join(' ')} + REGION home ;\nEND GROUPS\n$&`,
    );
  return { ...texts, lef, def };
}

/** The same, legalised, with every free site taken by a decap or a filler as far as their widths allow. */
export function ruledTexts(cells: number): Texts {
  const texts = unruledTexts(cells);
  const imported = designFromText(texts).design;
  const legal = cloneDesign(imported);
  applyEdits(legal, legalizeAll(imported).edits);
  const def = defOf(texts, imported, legal);
  const fence = numbersIn(def.match(/- island ([^+]*)/)?.[1] ?? '') as Box;
  const [fill, members]: string[][] = [[], []];
  for (const { x, y, isFlipped, sites } of paint(def, componentsOf({ ...texts, def }), () => {})) {
    for (const [start, end] of gapsOf(sites, () => false)) {
      for (let at = start; end - at > 1;) {
        const width = [12, 5, 3, 2].find((width) => width === end - at || width < end - at - 1) ?? 2;
        const name = `FILLER_${fill.length}`;
        fill.push(
          `${name} ${width > 3 ? 'DECAP' : 'FILL'}${width} + SOURCE DIST + PLACED ( ${x + at * SITE} ${y} ) ${isFlipped ? 'FS' : 'N'}`,
        );
        if (within([x + at * SITE, y, x + (at + width) * SITE, y + ROW], fence)) members.push(name);
        at += width;
      }
    }
  }
  return { ...texts, def: withEntries(def, 'COMPONENTS', fill).replace('- switched', `$& ${members.join(' ')}`) };
}
