import { RAM } from './cell-types.ts';
import { Circuit, type CircuitNet } from './circuit.ts';
import { addMultiplier } from './multiplier.ts';

export interface TileShape {
  /** The number of multipliers, at most four. */
  lanes: number;
  /** The width of their operands, from 4 to the RAM's. */
  bits: number;
}

/** The unit that a design repeats. Its links enter on the left, and leave on the right for the next tile. */
export interface Tile {
  circuit: Circuit;
  clock: CircuitNet;
  links: { name: string; input: CircuitNet; output: CircuitNet }[];
}

/** Returns the bits of a free-running counter. */
function addCounter(circuit: Circuit, CK: CircuitNet, RN: CircuitNet): CircuitNet[] {
  const count = Array.from({ length: RAM.addressBits }, (_, bit) => circuit.net(`address[${bit}]`));
  let carry = count[0];
  count.forEach((output, bit) => {
    const next = bit === 0 ? circuit.gate('INV', output) : circuit.gate('XOR2', output, carry);
    if (bit > 0 && bit < count.length - 1) carry = circuit.gate('AND2', output, carry);
    circuit.register('address', bit, next, { CK, RN }, output);
  });
  return count;
}

/** Returns the word that the RAM reads, registered. */
function addMemory(
  circuit: Circuit,
  CK: CircuitNet,
  WE: CircuitNet,
  address: CircuitNet[],
  written: CircuitNet[],
): CircuitNet[] {
  const low = circuit.net('zero');
  circuit.add('TIELO', { Y: low }, 'tie');
  const read = written.map((_, bit) => circuit.net(`read[${bit}]`));
  const bus = (name: string, nets: CircuitNet[]): [string, CircuitNet][] =>
    nets.map((net, bit) => [`${name}[${bit}]`, net]);
  const padded = Array.from({ length: RAM.dataBits }, (_, bit) => written[bit] ?? low);
  circuit.add(
    RAM.name,
    { CK, WE, ...Object.fromEntries([...bus('A', address), ...bus('D', padded), ...bus('Q', read)]) },
    'ram',
  );
  return circuit.across(read, (net, bit) => circuit.register('coefficient', bit, net, { CK }));
}

/**
 * A chain of multipliers. Each multiplies the data by a coefficient from the tile's RAM, and passes on the two halves
 * of the product folded together. While `load` is high the data passes unchanged, and is written to the RAM.
 */
export function buildTile({ lanes, bits }: TileShape): Tile {
  const circuit = new Circuit();
  const names = [...Array.from({ length: bits }, (_, bit) => `data[${bit}]`), 'load', 'reset_n'];
  const links = names.map((name) => ({ name, input: circuit.net(name), output: circuit.net() }));
  const CK = circuit.net('clk');
  const [load, RN] = links.slice(bits).map(({ name, input }) => circuit.register(name, null, input, { CK }));
  const entering = circuit.across(links.slice(0, bits), ({ input }, bit) =>
    circuit.register('sample', bit, input, { CK }),
  );

  circuit.prefix = 'store/';
  circuit.significance = 0.5;
  const address = addCounter(circuit, CK, RN);
  const coefficient = addMemory(circuit, CK, load, address, entering);

  let data = entering;
  for (let lane = 0; lane < lanes; lane++) {
    circuit.prefix = `mul${lane}/`;
    circuit.significance = 0.5;
    const turn = address.slice(0, 2).map((net, bit) => ((lane >> bit) & 1 ? net : circuit.gate('INV', net)));
    const gated = circuit.net('gated_clk');
    circuit.add('CLKGATE_X2', { CK, EN: circuit.gate('AND2', turn[0], turn[1]), GCK: gated }, 'clock_gate');
    const a = circuit.across(data, (net, bit) => circuit.register('a', bit, net, { CK }));
    const b = circuit.across(coefficient, (net, bit) => circuit.register('b', bit, net, { CK: gated }));
    const product = addMultiplier(circuit, a, b, { CK, RN });
    data = circuit.across(entering, (net, bit) =>
      circuit.gate('MUX2', circuit.gate('XOR2', product[bit], product[bit + bits]), net, load),
    );
  }

  circuit.prefix = '';
  const leaving = [...data, load, RN];
  circuit.across(links, ({ output }, index) => circuit.add('BUF_X1', { A: leaving[index], Y: output }));
  return { circuit, clock: CK, links };
}
