import { grown, NONE } from '../../common/columns.ts';
import { takeBaseline } from '../../design/baseline.ts';
import { connectPin, createPins, DRIVES, initNet, LOADS, NetUse } from '../../design/design.ts';
import { addName, findLoosely, plainName } from '../../design/names.ts';
import { driverOf, masterOf, pinName } from '../../design/queries.ts';
import { wasRouted, Wiring } from '../../design/routing.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { driverConflict, isSupplyNet } from '../link/drivers.ts';
import { isGroundName, isSupplyName } from '../link/master.ts';
import { reserve } from '../link/reserve.ts';
import { OPEN_PAREN } from '../text/ascii.ts';
import { Connections, SUPPLY } from './connections.ts';
import type { DefContext } from './context.ts';
import { WiringReader } from './wiring.ts';

/** Reads NETS and SPECIALNETS, once the components and pins are known. A net may be listed in both, or twice. */
export class NetReader {
  private readonly context: DefContext;
  private readonly connections: Connections;
  private readonly wiring: WiringReader;
  /** By net: the offset of its last entry. */
  private offsets: Float64Array = new Float64Array(0);
  /** These wait for the end, since a pin that is listed by name overrides a pattern. */
  private readonly patterns: { net: number; pattern: string; pin: string }[] = [];
  /** One supply pin of each net that has any. */
  private readonly supplyPins = new Map<number, string>();
  /** By port. Ports wait too, since one without a direction takes it from its net. */
  private readonly portNets: Int32Array;

  constructor(context: DefContext) {
    const { design, words } = context;
    this.context = context;
    this.connections = new Connections(words, design);
    this.wiring = new WiringReader(context);
    this.portNets = new Int32Array(design.ports.names.count).fill(NONE);
    let pinCount = 0;
    for (let cell = 0; cell < design.cells.names.count; cell++) pinCount += masterOf(design, cell).pins.length;
    if (pinCount > LIMITS.pins) words.fail(`the components have more than ${withCommas(LIMITS.pins)} pins`);
    reserve(design.pins, design.pins.count + pinCount);
    for (let cell = 0; cell < design.cells.names.count; cell++) createPins(design, cell);
  }

  /** Reads a section's entries and returns their number. */
  readSection(section: string): number {
    const { words } = this.context;
    let count = 0;
    for (; words.nextEntry(section); count++) {
      words.nextName();
      if (words.isMustJoin()) words.skipStatement();
      else this.readNet(section === 'SPECIALNETS');
    }
    return count;
  }

  private readNet(isSpecial: boolean): void {
    const { wiring } = this;
    const { words, design } = this.context;
    const { nets } = design;
    let net = words.findIn(nets.names);
    if (net === NONE) initNet(design, (net = words.addTo(nets.names)));
    this.offsets = grown(this.offsets, net + 1);
    this.offsets[net] = words.from;
    if (words.next() === OPEN_PAREN && isSpecial) wiring.builder.mark(net, Wiring.special);
    for (; words.mark === OPEN_PAREN; words.next()) this.readConnection(net);
    wiring.startEntry(net, isSpecial);
    while (words.nextAttribute()) {
      if (!words.is('USE')) {
        wiring.readAttribute();
        continue;
      }
      words.nextName();
      if (words.is('POWER')) nets.use[net] = NetUse.power;
      else if (words.is('GROUND')) nets.use[net] = NetUse.ground;
      else if (words.is('CLOCK')) nets.use[net] = NetUse.clock;
      else if (words.is('ANALOG')) wiring.builder.mark(net, Wiring.analog);
      words.skipAttribute();
    }
  }

  private readConnection(net: number): void {
    const { connections } = this;
    const { words, design } = this.context;
    connections.read();
    const { kind, cell, name } = connections;
    if (kind === 'port') return this.notePort(net, name);
    if (kind === 'pattern') return void this.patterns.push({ net, pattern: name, pin: connections.pin });
    if (cell === NONE) words.fail(`the net ${this.netName(net)} names ${name}, which is not in COMPONENTS`);
    const index = connections.pinIndex(design.cells.master[cell], connections.pin);
    if (index === SUPPLY) return void this.supplyPins.set(net, connections.pin);
    if (index === NONE) {
      const owner = `${plainName(design.cells.names, cell)} (${masterOf(design, cell).name})`;
      words.fail(`the net ${this.netName(net)} names the pin ${connections.pin}, which ${owner} does not have`);
    }
    const pin = design.cells.firstPin[cell] + index;
    const earlier = design.pins.net[pin];
    if (earlier === NONE) connectPin(design, pin, net);
    else if (earlier !== net) this.failOnTwoNets(pin, earlier, net);
  }

  private notePort(net: number, name: string): void {
    const { words, design, omittedPins } = this.context;
    if (omittedPins.has(name)) return;
    const port = findLoosely(design.ports.names, name);
    if (port === NONE && isSupplyName(name)) return;
    if (port === NONE) words.fail(`the net ${this.netName(net)} names the pin ${name}, which is not in PINS`);
    if (this.portNets[port] !== NONE && this.portNets[port] !== net) this.failOnTwoNets(port, this.portNets[port], net);
    this.portNets[port] = net;
  }

  private netName(net: number): string {
    return plainName(this.context.design.nets.names, net);
  }

  private failOnTwoNets(pin: number, first: number, second: number): never {
    const { words, design } = this.context;
    return words.fail(
      `the pin ${pinName(design, pin)} is on two nets, ${this.netName(first)} and ${this.netName(second)}`,
    );
  }

  /** Makes the connections that had to wait, and checks the drivers. */
  finish(): void {
    const { words, design, portEntries } = this.context;
    for (const { net, pattern, pin: name } of this.patterns) {
      for (const pin of this.connections.matchingPins(design, pattern, name)) {
        if (design.pins.net[pin] === NONE) connectPin(design, pin, net);
      }
      const isSupply = design.library.masters.some((_, master) => this.connections.pinIndex(master, name) === SUPPLY);
      if (isSupply) this.supplyPins.set(net, name);
    }
    // A net on supply pins is a supply even without a USE, unless a cell drives it.
    for (const [net, pin] of this.supplyPins) {
      if (isSupplyNet(design, net) || design.pins.role[design.nets.firstPin[net]] === DRIVES) continue;
      design.nets.use[net] = isGroundName(pin) ? NetUse.ground : NetUse.power;
    }
    portEntries.forEach(({ hasDirection }, port) => hasDirection && this.connectPort(port));
    portEntries.forEach(({ hasDirection }, port) => hasDirection || this.connectPort(port));
    for (let net = 0; net < design.nets.names.count; net++) {
      const conflict = driverConflict(design, net);
      if (conflict) words.fail(conflict, this.offsets[net]);
    }
    const routing = this.wiring.finish();
    const isDrawn = (net: number): boolean => wasRouted({ routing }, net) && !isSupplyNet(design, net);
    const isNeeded = Object.keys(routing.rules).length > 0 || routing.wiring.some((_, net) => isDrawn(net));
    design.routing = { ...routing, baseline: isNeeded ? takeBaseline(design) : null };
  }

  private connectPort(port: number): void {
    const { words, design, portEntries, log } = this.context;
    const { net: named, hasDirection, from } = portEntries[port];
    let net = this.portNets[port];
    if (net === NONE && named === '') return;
    if (net === NONE) net = findLoosely(design.nets.names, named);
    if (net === NONE) {
      initNet(design, (net = addName(design.nets.names, named)));
      this.offsets = grown(this.offsets, net + 1);
      this.offsets[net] = from;
    }
    if (!hasDirection && !isSupplyNet(design, net)) {
      design.pins.role[port] = driverOf(design, net) === NONE ? DRIVES : LOADS;
      const message = 'Pins without a DIRECTION are outputs if their net has a driver, and otherwise inputs';
      log.inform({ file: words.file, from }, message, pinName(design, port));
    }
    connectPin(design, port, net);
  }
}
