import type { Direction } from '../../design/library.ts';
import { withoutEscapes } from '../../design/names.ts';
import { CLOSE_PAREN, isLetter, OPEN_PAREN, SEMICOLON } from '../text/ascii.ts';
import { type Delimiters, respell, STANDARD } from '../text/spelling.ts';
import type { Words } from '../text/words.ts';
import { readEdgeTypes } from './edges.ts';
import type { LefMacro, LefPin } from './types.ts';

/** Larger than any wafer. */
const MAX_SIZE_UM = 1e6;
const DIRECTIONS = new Map<string, Direction>([
  ['INPUT', 'input'],
  ['OUTPUT', 'output'],
  ['INOUT', 'inout'],
  ['FEEDTHRU', 'inout'],
]);

/** After DIRECTION, in LEF and DEF alike. */
export const readDirection = (words: Words): Direction =>
  DIRECTIONS.get(words.nextKeyword()) ?? words.expected('INPUT, OUTPUT, INOUT or FEEDTHRU');

/** After END: the name must be the block's, or something was lost on the way. */
export function closeBlock(words: Words, name: string): void {
  if (words.nextText().toUpperCase() !== name.toUpperCase()) words.expected(`END ${name}`);
}

export function readSize(words: Words): [width: number, height: number] {
  const width = words.nextNumber();
  words.expectKeyword('BY');
  const height = words.nextNumber();
  if (Math.min(width, height) < 0 || Math.max(width, height) > MAX_SIZE_UM) words.fail('this SIZE is out of range');
  words.expectMark(SEMICOLON);
  return [width, height];
}

/** The numbers up to a statement's next keyword or its end. Points may stand in parentheses. */
function readNumbers(words: Words): number[] {
  const numbers: number[] = [];
  for (; words.mark !== SEMICOLON && !isLetter(words.bytes[words.from]); words.next()) {
    if (words.mark !== OPEN_PAREN && words.mark !== CLOSE_PAREN) numbers.push(words.number());
  }
  return numbers;
}

export function readMacro(words: Words, delimiters: Delimiters): LefMacro {
  const { from } = words;
  const name = words.nextText();
  const edgeTypes = { left: [], right: [], level: [] };
  const macro: LefMacro = {
    name,
    from,
    className: '',
    subclass: '',
    width: NaN,
    height: NaN,
    site: '',
    pins: [],
    edgeTypes,
  };
  let origin = [0, 0];
  words.inside = `MACRO ${name}`;
  for (let keyword = words.nextKeyword(); keyword !== 'END'; keyword = words.nextKeyword()) {
    if (keyword === 'PIN') macro.pins.push(readPin(words, delimiters));
    else if (keyword === 'OBS' || keyword === 'DENSITY') while (words.nextKeyword() !== 'END') words.skipStatement();
    else if (keyword === 'TIMING') words.skipBlock(keyword);
    else if (keyword === 'MACRO') words.expected(`END ${name}`);
    else {
      if (keyword === 'SIZE') [macro.width, macro.height] = readSize(words);
      else if (keyword === 'SITE') macro.site ||= words.nextText();
      else if (keyword === 'PROPERTY') readEdgeTypes(words, macro);
      else if (keyword === 'CLASS') {
        macro.className = words.nextKeyword();
        if (words.mark !== SEMICOLON && words.next() !== SEMICOLON) macro.subclass = words.keyword();
      } else if (keyword === 'ORIGIN') {
        words.next();
        origin = readNumbers(words);
        if (origin.length !== 2 || words.mark !== SEMICOLON) words.expected('two coordinates and ";"');
      }
      words.skipStatement();
    }
  }
  closeBlock(words, name);
  if (Number.isNaN(macro.width)) words.fail(`the macro ${name} has no SIZE`, from);
  for (const pin of macro.pins) {
    pin.x = Number.isNaN(pin.x) ? macro.width / 2 : pin.x + origin[0];
    pin.y = Number.isNaN(pin.y) ? macro.height / 2 : pin.y + origin[1];
  }
  return macro;
}

/** A pin without shapes comes back at NaN. */
function readPin(words: Words, delimiters: Delimiters): LefPin {
  const spelled = words.nextText();
  const name = withoutEscapes(respell(spelled, delimiters, STANDARD));
  const pin: LefPin = { name, direction: null, isThreeState: false, use: '', layers: [], x: NaN, y: NaN };
  const bounds = [Infinity, Infinity, -Infinity, -Infinity];
  while (words.nextKeyword() !== 'END') {
    if (words.is('PORT')) {
      while (words.nextKeyword() !== 'END') {
        if (!words.is('LAYER')) readShape(words, bounds);
        else {
          const layer = words.nextText();
          if (!pin.layers.includes(layer)) pin.layers.push(layer);
          words.skipStatement();
        }
      }
      continue;
    }
    if (words.is('PIN')) words.expected(`END ${spelled}`);
    if (words.is('USE')) pin.use = words.nextKeyword();
    else if (words.is('DIRECTION')) {
      pin.direction = readDirection(words);
      pin.isThreeState = words.nextKeyword() === 'TRISTATE';
    }
    words.skipStatement();
  }
  closeBlock(words, spelled);
  pin.x = (bounds[0] + bounds[2]) / 2;
  pin.y = (bounds[1] + bounds[3]) / 2;
  return pin;
}

/** Reads one statement of a PORT, and widens `bounds` (left, bottom, right, top) to hold its shape. */
function readShape(words: Words, bounds: number[]): void {
  if (!(words.is('RECT') || words.is('POLYGON') || words.is('PATH') || words.is('VIA'))) return words.skipStatement();
  for (words.next(); words.is('MASK') || words.is('ITERATE'); words.next()) if (words.is('MASK')) words.next();
  const points = readNumbers(words);
  if (points.length === 0 || points.length % 2 !== 0) words.expected('a coordinate');
  while (words.mark !== SEMICOLON && !words.is('DO')) words.next();
  const reach = words.is('DO') ? readRepeat(words) : [0, 0];
  points.forEach((value, index) => {
    const axis = index % 2;
    if (Math.abs(value) + Math.abs(reach[axis]) > MAX_SIZE_UM) words.fail('this shape is out of range');
    bounds[axis] = Math.min(bounds[axis], value, value + reach[axis]);
    bounds[axis + 2] = Math.max(bounds[axis + 2], value, value + reach[axis]);
  });
  words.skipStatement();
}

/** `DO columns BY rows STEP x y`: how far the last copy lies from the first. */
function readRepeat(words: Words): number[] {
  const columns = words.nextNumber();
  words.expectKeyword('BY');
  const rows = words.nextNumber();
  words.expectKeyword('STEP');
  return [(columns - 1) * words.nextNumber(), (rows - 1) * words.nextNumber()];
}
