import { NONE } from '../../common/columns.ts';
import { type Design, DRIVES, LOADS } from '../../design/design.ts';
import { withoutEscapes } from '../../design/names.ts';
import { masterOf, masterPinOf } from '../../design/queries.ts';
import { networkOfNet, type RcNetwork } from '../../wires/rc-network.ts';
import { ChunkWriter } from '../text/chunks.ts';
import { splitBusBit } from '../text/spelling.ts';
import { Identifiers, type Signal } from '../verilog/identifiers.ts';

const OHM_PER_KOHM = 1000;
/** Some readers take a zero resistor for an open circuit. */
const LEAST_OHM = 1e-4;

const escaped = (name: string): string => name.replace(/[^\w\u0080-\uffff]/g, '\\$&');
const spelled = ({ name, index }: Signal): string => escaped(name) + (index === null ? '' : `[${index}]`);
const rounded = (value: number): number => Number(value.toPrecision(6));

/** The wires that the timer uses, extracted or estimated, under the names that `writeVerilog` gives. */
export function writeSpef(design: Design): Uint8Array[] {
  const names = new Identifiers(design);
  const out = new ChunkWriter();
  out.write(headerOf(design));
  // Nets take the first indexes of the name map, and cells follow.
  const firstCell = names.nets.length + 1;
  out.write('\n*NAME_MAP\n');
  names.nets.forEach((signal, net) => signal && out.write(`*${net + 1} ${spelled(signal)}\n`));
  names.cells.forEach((name, cell) => {
    if (name !== '' && masterOf(design, cell).pins.length > 0) out.write(`*${firstCell + cell} ${escaped(name)}\n`);
  });
  if (names.ports.length > 0) out.write('\n*PORTS\n');
  names.ports.forEach((signal, port) => out.write(`${spelled(signal)} ${directionOf(design, port)}\n`));

  const pinText = (pin: number): string => {
    const cell = design.pins.cell[pin];
    if (cell === NONE) return spelled(names.ports[pin]);
    const { name } = masterPinOf(design, pin);
    const bit = splitBusBit(name);
    return `*${firstCell + cell}:${bit ? spelled({ name: bit.bus, index: bit.index }) : escaped(name)}`;
  };
  names.nets.forEach((signal, net) => {
    const network = signal && networkOfNet(design, net);
    // A lone pin has no wire, and OpenSTA's Arnoldi calculator crashes on a net without resistors.
    if (network && network.resistors.length > 0) writeNet(design, `*${net + 1}`, network, pinText, out);
  });
  return out.finish();
}

/** The date is left empty, so that the same design always gives the same file. */
const headerOf = (design: Design): string => `*SPEF "IEEE 1481-1999"
*DESIGN "${withoutEscapes(design.name).replaceAll('"', '')}"
*DATE ""
*VENDOR "Slackline"
*PROGRAM "Slackline"
*VERSION "1"
*DESIGN_FLOW "NAME_SCOPE LOCAL" "PIN_CAP NONE"
*DIVIDER /
*DELIMITER :
*BUS_DELIMITER [ ]
*T_UNIT 1 PS
*C_UNIT 1 FF
*R_UNIT 1 OHM
*L_UNIT 1 HENRY
`;

function directionOf({ pins }: Design, pin: number): string {
  const input = pins.cell[pin] === NONE ? DRIVES : LOADS;
  return pins.role[pin] === input ? 'I' : pins.role[pin] === (DRIVES | LOADS) ? 'B' : 'O';
}

function writeNet(
  design: Design,
  name: string,
  { nodePin, capacitance, resistors }: RcNetwork,
  pinText: (pin: number) => string,
  out: ChunkWriter,
): void {
  const nodes = nodePin.map((pin, node) => (pin === NONE ? `${name}:${node + 1}` : pinText(pin)));
  out.write(`\n*D_NET ${name} ${rounded(capacitance.reduce((sum, value) => sum + value))}\n*CONN\n`);
  nodePin.forEach((pin, node) => {
    if (pin === NONE) return;
    out.write(`${design.pins.cell[pin] === NONE ? '*P' : '*I'} ${nodes[node]} ${directionOf(design, pin)}\n`);
  });
  out.write('*CAP\n');
  capacitance.forEach((value, node) => out.write(`${node + 1} ${nodes[node]} ${rounded(value)}\n`));
  out.write('*RES\n');
  resistors.forEach(({ from, to, resistance }, index) => {
    out.write(`${index + 1} ${nodes[from]} ${nodes[to]} ${rounded(Math.max(resistance * OHM_PER_KOHM, LEAST_OHM))}\n`);
  });
  out.write('*END\n');
}
