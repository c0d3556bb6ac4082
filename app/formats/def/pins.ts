import { NONE } from '../../common/columns.ts';
import { type Design, initPort } from '../../design/design.ts';
import type { Direction } from '../../design/library.ts';
import { addName, findLoosely, findName, withoutEscapes } from '../../design/names.ts';
import { readDirection } from '../lef/macro.ts';
import { isSupplyName } from '../link/master.ts';
import { OPEN_PAREN } from '../text/ascii.ts';
import type { DefContext } from './context.ts';
import { boundsOf, oriented } from './geometry.ts';
import type { DefWords } from './words.ts';

interface PinEntry {
  net: string;
  direction: Direction | null;
  use: string;
  isSpecial: boolean;
  /** The centre of the first placed port's first shape. */
  at: [number, number] | null;
}

/** Before PORT existed, a pin's further shapes were entries named `pin.extra1` and so on. */
export const EXTRA_SHAPE = /\.extra\d+(?=(\[\d+\])?$)/;

export const isSupplyPin = ({ use, isSpecial, net }: PinEntry): boolean =>
  use === 'POWER' || use === 'GROUND' || (use === '' && isSpecial && isSupplyName(net));

/** The port that an entry of PINS belongs to, or NONE for a supply. */
export const portOfPin = ({ ports }: Design, name: string): number =>
  findLoosely(ports.names, name.replace(EXTRA_SHAPE, ''));

/** Reads the entries of PINS and returns their number. */
export function readPins(context: DefContext): number {
  const { words, design, log } = context;
  const { ports } = design;
  let count = 0;
  for (; words.nextEntry('PINS'); count++) {
    words.nextName();
    const place = { file: words.file, from: words.from };
    const name = words.name();
    const entry = readPinEntry(words);
    const { net, direction, at } = entry;
    if (isSupplyPin(entry) || EXTRA_SHAPE.test(name)) {
      context.omittedPins.add(name);
      continue;
    }
    if (findName(ports.names, name) !== NONE) words.fail(`the pin ${name} is defined twice`, place.from);
    const port = addName(ports.names, name);
    initPort(design, port, direction ?? 'input');
    context.portEntries.push({ net, hasDirection: direction !== null, from: place.from });
    if (at) [ports.x[port], ports.y[port], ports.isPlaced[port]] = [...at, 1];
    else log.warn(place, 'Pins that are not placed have no wire estimate', withoutEscapes(name));
  }
  return count;
}

export function readPinEntry(words: DefWords): PinEntry {
  const entry: PinEntry = { net: '', direction: null, use: '', isSpecial: false, at: null };
  let shape: number[] | null = null;
  let placement: number[] | null = null;
  words.next();
  while (words.nextAttribute()) {
    const keyword = words.keyword();
    if (keyword === 'PLACED' || keyword === 'FIXED' || keyword === 'COVER') {
      const orientation = words.readPlacement();
      placement ??= [words.x, words.y, orientation];
      continue;
    }
    if ((keyword === 'LAYER' || keyword === 'POLYGON') && !shape) {
      do words.nextName();
      while (words.mark !== OPEN_PAREN);
      shape = words.readPoints();
      continue;
    }
    if (keyword === 'NET') {
      words.nextName();
      entry.net = words.name();
    } else if (keyword === 'DIRECTION') entry.direction = readDirection(words);
    else if (keyword === 'USE') entry.use = words.nextKeyword();
    else if (keyword === 'SPECIAL') entry.isSpecial = true;
    else if (keyword === 'PORT') shape = placement ? (shape ?? [0, 0]) : null;
    words.skipAttribute();
  }
  if (placement) {
    const { left, bottom, right, top } = boundsOf(shape ?? [0, 0]);
    const [dx, dy] = oriented((left + right) / 2, (bottom + top) / 2, placement[2]);
    entry.at = [Math.round(placement[0] + dx), Math.round(placement[1] + dy)];
  }
  return entry;
}
