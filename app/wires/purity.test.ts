// Wires in three corners of a routed design, under the edits that optimisers make.
import { expect, test } from 'vitest';
import { threeCorners } from '../../testing/corners.ts';
import { loadDesign } from '../../testing/load-design.ts';
import { randomEdits } from '../../testing/random-edits.ts';
import { NONE } from '../common/columns.ts';
import { Random } from '../common/random.ts';
import { cloneDesign, inCorner } from '../design/design.ts';
import { diffDesigns } from '../design/diff.ts';
import { applyEdits, invertEdits } from '../design/edits.ts';
import { nameOf } from '../design/names.ts';
import { driverOf, findNet, loadsOf, netCount, pinName, pinRef, pinsOfNet } from '../design/queries.ts';
import { generateDesign } from '../examples/generate.ts';
import { sampleLibrary } from '../examples/sample-library.ts';
import { sourceFromText, textOf } from '../formats/source.ts';
import { writeSpef } from '../formats/spef/write.ts';
import { endpointSlacks } from '../timing/reports/summary.ts';
import { Timer } from '../timing/timer.ts';
import { routeOfNet } from './net-route.ts';
import { RcTree } from './rc-tree.ts';

const { lef, lib } = sampleLibrary();
const generated = generateDesign({ cells: 330, seed: 3 });

/** Every net gets a route, and in each corner up to three times the estimate's capacitance. */
function load() {
  const files = { lef: [lef], lib: [lib], def: generated.def, sdc: [generated.sdc] };
  const { design } = loadDesign(files);
  const [head, nets] = textOf(generated.def).split(/^(?=NETS )/m);
  const routed = nets.replace(/^- (\S+)[^;]*/gm, (entry, name) => {
    const route = routeOfNet(design, findNet(design, name));
    const paths = route
      .slice(1)
      .map(({ x, y, parent }) => `metal2 ( ${route[parent].x} ${route[parent].y} ) ( * ${y} ) ( ${x} * )`);
    return paths.length > 0 ? `${entry}+ ROUTED ${paths.join(' NEW ')} ` : entry;
  });
  const random = new Random(1);
  const spef = () =>
    Buffer.concat(writeSpef(design))
      .toString()
      .replace(/\*CAP\n[^]*?\*RES/g, (caps) => {
        const factor = random.between(1, 3);
        return caps.replace(/ (\S+)$/gm, (_, value) => ` ${value * factor}`);
      });
  const corners = threeCorners(lib).map((corner) => ({ ...corner, spef: [sourceFromText('test.spef', spef())] }));
  return loadDesign({ ...files, lib: [], def: sourceFromText('routed.def', head + routed), corners });
}

const { design: imported, constraints } = load();

/** A buffer somewhere on a net's route, which takes some of the loads, or all that lie beyond it. */
function bufferOnRoute(design, random, net, takesAny) {
  const route = routeOfNet(design, net);
  const at = 1 + random.below(route.length - 1);
  const isBeyond = (node) => node === at || (node > 0 && isBeyond(route[node].parent));
  const beyond = route.filter(({ pin }, node) => pin !== NONE && isBeyond(node)).map(({ pin }) => pin);
  const loads = takesAny ? loadsOf(design, net).filter(() => random.next() < 0.7) : beyond;
  const [from, to] = [nameOf(design.nets.names, net), `added_${netCount(design)}`];
  const place = { x: route[at].x, y: route[at].y, orientation: 'N' };
  return [
    { kind: 'addNet', net: to },
    { kind: 'addCell', cell: to, master: 'BUF_X1', at: place, connections: Object.entries({ A: from, Y: to }) },
    ...loads.map((pin) => ({ kind: 'reconnect', pin: pinRef(design, pin), from, to })),
  ];
}

const isWired = (design, net) => driverOf(design, net) !== NONE && loadsOf(design, net).length > 0;

/** Most edits go to the newest nets, so that chains of new cells grow, and are then fed from elsewhere. */
function nextEdits(design, random) {
  const net = random.next() < 0.7 ? netCount(design) - 1 - random.below(6) : random.below(netCount(design));
  if (!isWired(design, net) || random.next() < 0.3) return randomEdits(design, random);
  if (random.next() < 0.75) return bufferOnRoute(design, random, net, random.next() < 0.5);
  const [from, to] = [net, random.below(netCount(imported))].map((own) => nameOf(design.nets.names, own));
  return [{ kind: 'reconnect', pin: pinRef(design, random.pick(pinsOfNet(design, net).slice(1))), from, to }];
}

function wiresOf(timer) {
  timer.update();
  const { design } = timer;
  const wires = {};
  for (let pin = 0; pin < design.pins.count; pin++) {
    const net = design.pins.net[pin];
    if (net === NONE) continue;
    const values = timer.scenarios.flatMap(({ state }) => [state.nets.wireCapacitance[net], state.pins.elmore[pin]]);
    wires[pinName(design, pin)] = values;
  }
  return wires;
}

function expectSameWires(actual, expected) {
  const isClose = (pin) => expected[pin].every((value, at) => Math.abs(value - actual[pin][at]) <= 1e-5 * (1 + value));
  expect(Object.keys(expected).filter((pin) => !isClose(pin))).toEqual([]);
}

test.for([1, 2, 3])('wires do not depend on the way to a design, seed %i', (seed) => {
  const random = new Random(seed);
  const timer = new Timer(cloneDesign(imported), constraints);
  const slacks = () => [endpointSlacks(timer, 'setup'), endpointSlacks(timer, 'hold')];
  const [start, history] = [slacks(), []];
  for (let round = 1; round <= 90; round++) {
    const edits = nextEdits(timer.design, random);
    timer.apply(edits);
    history.push(...edits);
    timer.update();
    if (round % 10 > 0) continue;
    const direct = cloneDesign(imported);
    applyEdits(direct, diffDesigns(imported, timer.design));
    expectSameWires(wiresOf(timer), wiresOf(new Timer(direct, constraints)));
  }
  timer.apply(invertEdits(history));
  expect(slacks()).toEqual(start);
});

test('a buffer on the route never takes wire away, and adds little', () => {
  const random = new Random(4);
  const tree = new RcTree();
  const fF = (design, net) => (tree.load(design, net), tree.totalCapacitance());
  let [before, after] = [0, 0];
  for (let net = 0; net < netCount(imported); net++) {
    if (!isWired(imported, net)) continue;
    const design = inCorner(cloneDesign(imported), net % 3);
    const whole = fF(design, net);
    applyEdits(design, bufferOnRoute(design, random, net, false));
    const pieces = fF(design, net) + fF(design, netCount(imported));
    // The buffer itself bridges up to a micron.
    expect(pieces).toBeGreaterThan(0.95 * whole - 3 * design.wire.fFPerUm);
    [before, after] = [before + whole, after + pieces];
  }
  expect(after / before).toBeGreaterThan(1);
  expect(after / before).toBeLessThan(1.3);
});
