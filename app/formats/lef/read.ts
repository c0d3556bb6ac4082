import type { RoutingLayer } from '../../design/library.ts';
import { readAs } from '../file-kind.ts';
import type { SourceFile } from '../source.ts';
import { isLetter, SEMICOLON } from '../text/ascii.ts';
import { STANDARD } from '../text/spelling.ts';
import { Words } from '../text/words.ts';
import { readEdgeSpacings } from './edges.ts';
import { closeBlock, readMacro, readSize } from './macro.ts';
import type { Lef, LefSite } from './types.ts';

/** Blocks that end in `END` and their name, and blocks that end in `END` and their keyword. */
const NAMED_BLOCKS = new Set(['VIARULE', 'NONDEFAULTRULE', 'ARRAY']);
const KEYWORD_BLOCKS = new Set(['SPACING', 'IRDROP', 'NOISETABLE', 'CORRECTIONTABLE']);
const FF_PER_PF = 1000;

/** Reads a technology or cell LEF: routing layers, sites, and each macro's outline and pins. */
export const readLef = (file: SourceFile): Lef => readAs('LEF', file, () => readStatements(new Words(file)));

function readStatements(words: Words): Lef {
  const lef: Lef = { file: words.file, dbuPerUm: 0, layers: [], sites: [], macros: [], edgeSpacings: [] };
  const delimiters = { ...STANDARD };
  const vias: Via[] = [];
  let isLef = false;
  while (words.advance()) {
    if (words.mark === SEMICOLON) continue;
    if (!isLetter(words.bytes[words.from])) words.expected('a LEF statement');
    const keyword = words.keyword();
    words.inside = keyword;
    if (keyword === 'MACRO') lef.macros.push(readMacro(words, delimiters));
    else if (keyword === 'LAYER') readLayer(words, lef.layers);
    else if (keyword === 'VIA') vias.push(readVia(words));
    else if (keyword === 'SITE') lef.sites.push(readSite(words));
    else if (keyword === 'UNITS') lef.dbuPerUm = readUnits(words);
    else if (keyword === 'PROPERTYDEFINITIONS') lef.edgeSpacings = lef.edgeSpacings.concat(readEdgeSpacings(words));
    else if (keyword === 'BEGINEXT') words.skipExtension();
    // Reading goes on after END LIBRARY, because users join LEF files end to end.
    else if (keyword === 'END') words.expectKeyword('LIBRARY');
    else if (NAMED_BLOCKS.has(keyword)) words.skipBlock(words.nextText());
    else if (KEYWORD_BLOCKS.has(keyword)) words.skipBlock(keyword);
    else {
      if (keyword === 'BUSBITCHARS') delimiters.busBits = words.nextCharacters(2);
      words.skipStatement();
      continue;
    }
    isLef = true;
  }
  if (!isLef) words.fail('there is no LEF layer, site or macro in this file', 0);
  lef.layers.slice(0, -1).forEach((layer, index) => {
    const joining = vias.filter(
      ({ layers }) => layers.includes(layer.name) && layers.includes(lef.layers[index + 1].name),
    );
    if (joining.length > 0) layer.viaAbove = (joining.find(({ isDefault }) => isDefault) ?? joining[0]).name;
  });
  return lef;
}

interface Via {
  name: string;
  isDefault: boolean;
  layers: string[];
}

function readVia(words: Words): Via {
  const via: Via = { name: words.nextText(), isDefault: false, layers: [] };
  words.inside = `VIA ${via.name}`;
  while (words.nextKeyword() !== 'END') {
    if (words.is('DEFAULT')) via.isDefault = true;
    else if (words.is('LAYER')) via.layers.push(words.nextText());
    else if (words.is('LAYERS')) via.layers.push(words.nextText(), words.nextText(), words.nextText());
  }
  closeBlock(words, via.name);
  return via;
}

function readUnits(words: Words): number {
  let dbuPerUm = 0;
  while (words.nextKeyword() !== 'END') {
    if (words.is('DATABASE')) {
      words.expectKeyword('MICRONS');
      dbuPerUm = words.nextUnitsPerMicron();
    }
    words.skipStatement();
  }
  words.expectKeyword('UNITS');
  return dbuPerUm;
}

function readSite(words: Words): LefSite {
  const site: LefSite = { name: words.nextText(), isPad: false, width: 0, height: 0 };
  words.inside = `SITE ${site.name}`;
  while (words.nextKeyword() !== 'END') {
    if (words.is('CLASS')) site.isPad = words.nextKeyword() === 'PAD';
    else if (words.is('SIZE')) [site.width, site.height] = readSize(words);
    words.skipStatement();
  }
  closeBlock(words, site.name);
  if (site.width <= 0 || site.height <= 0) words.fail(`the site ${site.name} has no SIZE`);
  return site;
}

/** Adds a routing layer to `layers`. A cut layer's resistance goes to the one below it. */
function readLayer(words: Words, layers: RoutingLayer[]): void {
  const name = words.nextText();
  words.inside = `LAYER ${name}`;
  let isRouting = false;
  let [widthUm, ohmPerSquare, pFPerSquareUm, edgePFPerUm, cutOhm] = [0, 0, 0, 0, 0];
  let pitches: number[] = [];
  const allowed: Pick<RoutingLayer, 'widthsUm' | 'maxWidthUm' | 'isVertical' | 'pitchUm'> = {};
  while (words.nextKeyword() !== 'END') {
    if (words.is('TYPE')) isRouting = words.nextKeyword() === 'ROUTING';
    else if (words.is('WIDTH')) widthUm = layerValue(words);
    else if (words.is('DIRECTION')) allowed.isVertical = words.nextKeyword() === 'VERTICAL';
    else if (words.is('MAXWIDTH')) allowed.maxWidthUm = layerValue(words);
    else if (words.is('PROPERTY') && words.nextKeyword() === 'LEF58_WIDTHTABLE') readWidthTable(words, allowed);
    else if (words.is('PITCH')) pitches = [layerValue(words), Number(words.nextKeyword())];
    else if (words.is('RESISTANCE')) {
      const first = words.nextKeyword();
      if (first === 'RPERSQ') ohmPerSquare = layerValue(words);
      else cutOhm = Number(first);
    } else if (words.is('CAPACITANCE') && words.nextKeyword() === 'CPERSQDIST') pFPerSquareUm = layerValue(words);
    else if (words.is('EDGECAPACITANCE')) edgePFPerUm = layerValue(words);
    else if (words.is('ACCURRENTDENSITY') || words.is('DCCURRENTDENSITY')) skipCurrentDensity(words);
    words.skipStatement();
  }
  closeBlock(words, name);
  if (!isRouting) {
    if (cutOhm > 0 && layers.length > 0) layers[layers.length - 1].viaOhm = cutOhm;
    return;
  }
  // Of two pitches, the first is that of vertical wires.
  if (pitches[0] > 0) allowed.pitchUm = (!allowed.isVertical && pitches[1]) || pitches[0];
  const ohmPerUm = widthUm > 0 ? ohmPerSquare / widthUm : 0;
  const areaFFPerUm = pFPerSquareUm * widthUm * FF_PER_PF;
  layers.push({ name, widthUm, ohmPerUm, areaFFPerUm, edgeFFPerUm: 2 * edgePFPerUm * FF_PER_PF, ...allowed });
}

/** The table for wires in the layer's own direction. */
function readWidthTable(words: Words, into: Pick<RoutingLayer, 'widthsUm'>): void {
  const table = /WIDTHTABLE((?:\s+[\d.]+)+)\s*(?:ORTHOGONAL\s*)?;/i.exec(words.nextText());
  if (table) into.widthsUm = table[1].trim().split(/\s+/).map(Number);
}

/** A number, or the first value of a table by width: `PWL ( ( width value ) … )`. */
function layerValue(words: Words): number {
  if (words.nextKeyword() === 'PWL') for (let skipped = 0; skipped < 4; skipped++) words.next();
  const value = words.number();
  return value < 0 ? words.expected('a value that is not negative') : value;
}

/** The table form spans several statements, one of which is a WIDTH that is not the layer's. */
function skipCurrentDensity(words: Words): void {
  words.next();
  if (!isLetter(words.nextKeyword().charCodeAt(0))) return;
  while (!words.is('TABLEENTRIES')) words.next();
}
