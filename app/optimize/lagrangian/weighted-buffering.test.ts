import { expect, test } from 'vitest';
import { Random } from '../../common/random.ts';
import { WeightedBuffering } from './weighted-buffering.ts';

const WIRE = { ohmPerUm: 4, fFPerUm: 0.1 };
const DRIVER_RESISTANCE = 2;
const AREA_PRICE = 3;
const LINEAR = {
  intrinsicSlew: 0,
  slewResistance: 1,
  slewSensitivity: 0,
  slewTransfer: 0,
  nominalSlew: 0,
  maxLoad: Infinity,
};
const TYPES = [
  { ...LINEAR, master: 0, inverting: false, inputLoad: 1, resistance: 2.5, intrinsicDelay: 15 },
  { ...LINEAR, master: 1, inverting: true, inputLoad: 3, resistance: 1, intrinsicDelay: 5 },
];
const BULK = [1, 2];
const STATE = {
  design: { wire: WIRE, floorplan: { dbuPerUm: 1 } },
  kit: { repeaters: { cells: TYPES, typicalSlew: 0 }, limits: { capacitance: { design: Infinity } }, bulk: BULK },
  rates: { perUm2: AREA_PRICE },
  crowding: { left: 0, bottom: 0, binSize: 1e9, columns: 1, factor: [1] },
};

/** Seven positions in a random tree, with a sink under each leaf. */
function randomNet(random) {
  const parent = [-1, 0, ...Array.from({ length: 6 }, (_, index) => 1 + random.below(index + 1))];
  const leaves = [...parent.keys()].filter((node) => !parent.includes(node));
  const sink = [...parent.map(() => -1), ...leaves.keys()];
  parent.push(...leaves);
  const lengths = parent.map(() => random.between(0, 200));
  const zeros = parent.map(() => 0);
  const tree = {
    count: parent.length,
    parent,
    sink,
    x: zeros,
    y: zeros,
    isSite: sink.map((id, node) => node > 0 && id < 0),
    lengthAbove: (node) => lengths[node],
  };
  const each = (value) => leaves.map(value);
  const sinks = {
    load: each(() => random.between(1, 8)),
    flow: each(() => random.next() ** 3),
    inverted: each(() => random.below(2)),
    slewPrice: each(() => 0),
    fanout: each(() => 1),
  };
  return { tree, sinks: { ...sinks, maxSlew: Infinity, maxFanout: Infinity, drivable: Infinity } };
}

/** Each sink's Elmore delay times its flow, plus the area. Infinity if a sink gets the wrong polarity. */
function costOf({ tree, sinks }, placed) {
  const below = tree.sink.map((id) => sinks.load[id] ?? 0);
  const seen = (node) => placed[node]?.inputLoad ?? below[node];
  for (let node = tree.count - 1; node > 0; node--)
    below[tree.parent[node]] += seen(node) + tree.lengthAbove(node) * WIRE.fFPerUm;
  const [time, inverted] = [[DRIVER_RESISTANCE * below[0]], [0]];
  let cost = 0;
  for (let node = 1; node < tree.count; node++) {
    const [um, type, id] = [tree.lengthAbove(node), placed[node], tree.sink[node]];
    const wire = ((um * WIRE.ohmPerUm) / 1000) * ((um * WIRE.fFPerUm) / 2 + seen(node));
    time[node] = time[tree.parent[node]] + wire + (type ? type.intrinsicDelay + type.resistance * below[node] : 0);
    inverted[node] = inverted[tree.parent[node]] ^ (type?.inverting ? 1 : 0);
    if (type) cost += AREA_PRICE * BULK[type.master];
    if (id >= 0) cost += inverted[node] === sinks.inverted[id] ? sinks.flow[id] * time[node] : Infinity;
  }
  return cost;
}

test('the programme costs what it claims, and is within 1% of brute force', () => {
  const random = new Random(7);
  const programme = new WeightedBuffering(STATE, 1);
  for (let trial = 0; trial < 60; trial++) {
    const net = randomNet(random);
    const flow = net.sinks.flow.reduce((a, b) => a + b);
    const claims = Array.from({ length: programme.solve(net.tree, net.sinks) }, (_, candidate) => {
      const placed = [];
      programme.retrace(candidate, (node, type) => (placed[node] = type));
      const claim = programme.cost[candidate] + flow * DRIVER_RESISTANCE * programme.load[candidate];
      expect(costOf(net, placed)).toBeCloseTo(claim, 6);
      return claim;
    });
    const choiceAt = (code, node) =>
      node >= 1 && node <= 7 ? TYPES[Math.floor(code / 3 ** (node - 1)) % 3] : undefined;
    const least = Math.min(
      ...Array.from({ length: 3 ** 7 }, (_, code) =>
        costOf(
          net,
          net.tree.parent.map((_, node) => choiceAt(code, node)),
        ),
      ),
    );
    expect(Math.min(...claims)).toBeLessThanOrEqual(1.01 * least);
  }
});
