/** An unsigned multiplier in two pipeline stages: a Dadda tree of adders, then a Sklansky prefix adder. */
import type { Circuit, CircuitNet, Controls } from './circuit.ts';

/** The signals still to be added, by their weight. */
type Columns = CircuitNet[][];

/** The tree is cut at this height, which gives the two stages about the same delay. */
const HEIGHT_AT_CUT = 3;

function addBits(
  circuit: Circuit,
  [A, B, CI]: CircuitNet[],
  usesAdderCells: boolean,
): [sum: CircuitNet, carry: CircuitNet] {
  if (usesAdderCells) {
    const [S, CO] = [circuit.net(), circuit.net()];
    circuit.add(CI ? 'FA_X1' : 'HA_X1', CI ? { A, B, CI, S, CO } : { A, B, S, CO });
    return [S, CO];
  }
  const half = circuit.gate('XOR2', A, B);
  if (!CI) return [half, circuit.gate('AND2', A, B)];
  return [
    circuit.gate('XOR2', half, CI),
    circuit.gate('NAND2', circuit.gate('NAND2', A, B), circuit.gate('NAND2', half, CI)),
  ];
}

/** One level of adders, with no more of them than bring each column down to `height`. */
function compress(circuit: Circuit, columns: Columns, height: number, usesAdderCells: boolean): Columns {
  let carries: CircuitNet[] = [];
  return circuit.across(columns, (column) => {
    const [waiting, done] = [column.slice(), carries];
    carries = [];
    while (waiting.length + done.length > height) {
      const [sum, carry] = addBits(
        circuit,
        waiting.splice(0, waiting.length + done.length > height + 1 ? 3 : 2),
        usesAdderCells,
      );
      done.push(sum);
      carries.push(carry);
    }
    return [...waiting, ...done];
  });
}

/** Adds columns of one or two bits. The last column is empty, and takes the carry. */
function prefixAdder(circuit: Circuit, columns: Columns): CircuitNet[] {
  const halves = circuit.across(columns.slice(1, -1), ([a, b]) => circuit.gate('XOR2', a, b));
  // Each level inverts, so a signal that skips a level passes an inverter.
  let spans = circuit.across(columns.slice(1, -1), ([a, b], bit) => ({
    generate: circuit.gate('NAND2', a, b),
    propagate: bit > 0 ? circuit.gate('NOR2', a, b) : null,
    isInverted: true,
  }));
  const withPolarity = (span: (typeof spans)[number], isInverted: boolean): (typeof spans)[number] =>
    span.isInverted === isInverted
      ? span
      : {
          generate: circuit.gate('INV', span.generate),
          propagate: span.propagate && circuit.gate('INV', span.propagate),
          isInverted,
        };
  for (let width = 1, isInverted = true; width < spans.length; width *= 2, isInverted = !isInverted) {
    const isRead = (bit: number): boolean =>
      (bit & width) !== 0 || (bit % width === width - 1 && bit + 1 < spans.length);
    const inputs = circuit.across(spans, (span, bit) => (isRead(bit) ? withPolarity(span, isInverted) : span));
    spans = circuit.across(inputs, (high, bit) => {
      if ((bit & width) === 0) return high;
      const low = inputs[bit - (bit % width) - 1];
      return {
        generate: circuit.gate(isInverted ? 'OAI21' : 'AOI21', low.generate, high.propagate!, high.generate),
        propagate: low.propagate && circuit.gate(isInverted ? 'NOR2' : 'NAND2', low.propagate, high.propagate!),
        isInverted: !isInverted,
      };
    });
  }
  const upper = circuit.across(spans, (span, bit) =>
    bit + 1 < spans.length
      ? circuit.gate(span.isInverted ? 'XNOR2' : 'XOR2', span.generate, halves[bit + 1])
      : withPolarity(span, false).generate,
  );
  return [columns[0][0], halves[0], ...upper];
}

/** Returns the outputs of the register `product`, which holds a × b two clock edges later. */
export function addMultiplier(circuit: Circuit, a: CircuitNet[], b: CircuitNet[], controls: Controls): CircuitNet[] {
  const [notA, notB] = [a, b].map((word) => circuit.across(word, (net) => circuit.gate('INV', net)));
  let columns: Columns = circuit.across([...a, ...b], (_, weight) =>
    notA.flatMap((net, bit) => (notB[weight - bit] ? circuit.gate('NOR2', net, notB[weight - bit]) : [])),
  );
  const heights = [2];
  while (Math.floor(heights[0] * 1.5) < a.length) heights.unshift(Math.floor(heights[0] * 1.5));
  let count = 0;
  heights.forEach((height, level) => {
    columns = compress(circuit, columns, height, level < 2 && height > HEIGHT_AT_CUT);
    if (height !== HEIGHT_AT_CUT) return;
    columns = circuit.across(columns, (column) =>
      column.map((net) => circuit.register('partial', count++, net, { CK: controls.CK })),
    );
  });
  return circuit.across(prefixAdder(circuit, columns), (net, bit) => circuit.register('product', bit, net, controls));
}
