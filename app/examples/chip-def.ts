import type { CircuitNet } from './circuit.ts';
import { DBU_PER_UM, SITE } from './technology.ts';
import type { TileFloor } from './tile-floor.ts';
import { linkHeight, type Positions } from './tile-placer.ts';
import type { Tile } from './tile.ts';

/** A grid of tiles. Columns alternate between two layouts, and every second row is mirrored, so the RAMs sit in corners. */
export interface Chip {
  name: string;
  tile: Tile;
  columns: number;
  rows: number;
  layouts: { floor: TileFloor; positions: Positions }[];
}

/** Between the rows and the die's edge. */
const MARGIN = 3 * SITE.height;
/** Stands for a tile's name in text that every tile shares. */
const TILE = '@';

/** One tile of the grid, with the way from its own sites and rows to the chip's coordinates. */
class Slot {
  readonly name: string;
  readonly column: number;
  readonly row: number;
  readonly floor: TileFloor;
  readonly positions: Positions;

  constructor({ layouts }: Chip, column: number, row: number) {
    this.name = `tile${row}_${column}`;
    this.column = column;
    this.row = row;
    ({ floor: this.floor, positions: this.positions } = layouts[column % layouts.length]);
  }

  x(site: number): number {
    return MARGIN + (this.column * this.floor.sites + site) * SITE.width;
  }

  /** The bottom of something that spans `height` rows from `row`. */
  y(row: number, height: number): number {
    const { rows } = this.floor;
    return MARGIN + Math.round((this.row * rows + (this.row % 2 === 0 ? row : rows - row - height)) * SITE.height);
  }

  component(name: string, master: string, status: string, site: number, row: number): string {
    const y = this.y(row, 1);
    return `- ${this.name}/${name} ${master} + ${status} ( ${this.x(site)} ${y} ) ${rowOrientation((y - MARGIN) / SITE.height)} ;\n`;
  }
}

const rowOrientation = (row: number): string => (row % 2 === 0 ? 'N' : 'FS');
const portName = (side: 'in' | 'out', row: number, link: string): string => `${side}${row}_${link}`;

function componentsOf({ circuit }: Tile, slot: Slot): string {
  const { ram, taps } = slot.floor;
  const [sites, rows] = slot.positions;
  const cells = circuit.cells.map(({ name, type }, cell) =>
    type.rows === 1
      ? slot.component(name, type.name, 'PLACED', sites[cell], rows[cell])
      : `- ${slot.name}/${name} ${type.name} + FIXED ( ${slot.x(ram.left)} ${slot.y(ram.bottom, type.rows)} ) ${rowOrientation(slot.row)} ;\n`,
  );
  return (
    cells.join('') + taps.map(([site, row], index) => slot.component(`tap${index}`, 'TAP', 'FIXED', site, row)).join('')
  );
}

function portText(name: string, direction: string, x: number, y: number): string {
  const use = name === 'clk' ? 'CLOCK' : 'SIGNAL';
  return `- ${name} + NET ${name} + DIRECTION ${direction} + USE ${use} + LAYER metal3 ( -70 -70 ) ( 70 70 ) + PLACED ( ${x} ${y} ) N ;\n`;
}

function* netsOf({ tile: { circuit, clock, links }, columns }: Chip, slots: Slot[]): Generator<string> {
  const pinsOf = (net: CircuitNet, owner: string): string =>
    net.pins.map(([cell, pin]) => ` ( ${owner}/${circuit.cells[cell].name} ${pin} )`).join('');
  const crossing = new Set([clock, ...links.flatMap(({ input, output }) => [input, output])]);
  const inner = circuit.nets.filter((net) => !crossing.has(net));
  const innerText = inner.map((net) => `- ${TILE}/${net.name}${pinsOf(net, TILE)} ;\n`).join('');
  yield `NETS ${1 + slots.length * inner.length + (slots.length / columns) * (columns + 1) * links.length} ;\n- clk ( PIN clk )\n`;
  for (const { name } of slots) yield ` ${pinsOf(clock, name)}\n`;
  yield '  + USE CLOCK ;\n';
  for (const [index, { name, column, row }] of slots.entries()) {
    const linkTexts = links.map(({ name: link, input, output }) => {
      const [entry, exit] = [portName('in', row, link), portName('out', row, link)];
      const source =
        column === 0 ? `${entry} ( PIN ${entry} )` : `${name}/${link}${pinsOf(output, slots[index - 1].name)}`;
      return `- ${source}${pinsOf(input, name)} ;\n${column === columns - 1 ? `- ${exit} ( PIN ${exit} )${pinsOf(output, name)} ;\n` : ''}`;
    });
    yield linkTexts.join('') + innerText.replaceAll(TILE, name);
  }
  yield 'END NETS\n';
}

function* textOf(chip: Chip): Generator<string> {
  const { tile, columns, rows } = chip;
  const slots = Array.from(
    { length: rows * columns },
    (_, index) => new Slot(chip, index % columns, Math.floor(index / columns)),
  );
  const [siteCount, rowCount] = [columns * slots[0].floor.sites, rows * slots[0].floor.rows];
  const [width, height] = [2 * MARGIN + siteCount * SITE.width, 2 * MARGIN + rowCount * SITE.height];
  yield `VERSION 5.8 ;\nDIVIDERCHAR "/" ;\nBUSBITCHARS "[]" ;\nDESIGN ${chip.name} ;\nUNITS DISTANCE MICRONS ${DBU_PER_UM} ;\n`;
  yield `DIEAREA ( 0 0 ) ( ${width} ${height} ) ;\n`;
  for (let row = 0; row < rowCount; row++) {
    yield `ROW row${row} ${SITE.name} ${MARGIN} ${MARGIN + row * SITE.height} ${rowOrientation(row)} DO ${siteCount} BY 1 STEP ${SITE.width} 0 ;\n`;
  }

  yield `COMPONENTS ${slots.reduce((sum, { floor }) => sum + tile.circuit.cells.length + floor.taps.length, 0)} ;\n`;
  for (const slot of slots) yield componentsOf(tile, slot);
  yield 'END COMPONENTS\n';

  yield `PINS ${1 + 2 * rows * tile.links.length} ;\n${portText('clk', 'INPUT', width / 2, 0)}`;
  for (const slot of slots.filter(({ column }) => column === 0)) {
    for (const [index, { name }] of tile.links.entries()) {
      const y = 10 * Math.round(slot.y(linkHeight(slot.floor, index, tile.links.length), 0) / 10);
      yield (
        portText(portName('in', slot.row, name), 'INPUT', 0, y) +
        portText(portName('out', slot.row, name), 'OUTPUT', width, y)
      );
    }
  }
  yield 'END PINS\n';

  const blockages = slots.flatMap((slot) =>
    slot.floor.blockages.map(({ left, bottom, right, top }) => {
      const y = slot.y(bottom, top - bottom);
      return `- PLACEMENT RECT ( ${slot.x(left)} ${y} ) ( ${slot.x(right)} ${y + (top - bottom) * SITE.height} ) ;\n`;
    }),
  );
  yield `BLOCKAGES ${blockages.length} ;\n${blockages.join('')}END BLOCKAGES\n`;
  yield 'SPECIALNETS 2 ;\n- VDD ( * VDD ) + USE POWER ;\n- VSS ( * VSS ) + USE GROUND ;\nEND SPECIALNETS\n';
  yield* netsOf(chip, slots);
  yield 'END DESIGN\n';
}

/** The text is made twice, to measure and to fill, which takes less memory than keeping its pieces. It is all ASCII. */
export function chipDef(chip: Chip): Uint8Array {
  let length = 0;
  for (const piece of textOf(chip)) length += piece.length;
  const [bytes, encoder] = [new Uint8Array(length), new TextEncoder()];
  let filled = 0;
  for (const piece of textOf(chip)) filled += encoder.encodeInto(piece, bytes.subarray(filled)).written;
  return bytes;
}
