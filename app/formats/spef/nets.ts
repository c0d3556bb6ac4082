import { NONE } from '../../common/columns.ts';
import type { Baseline, Design, Extraction } from '../../design/design.ts';
import { plainName, withoutEscapes } from '../../design/names.ts';
import { driverOf, isPinPlaced, netCount, netSignature, pinsOfNet } from '../../design/queries.ts';
import { readAs } from '../file-kind.ts';
import { isConstantNet } from '../link/drivers.ts';
import type { NoticeLog, Place } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import type { SpefContext } from './context.ts';
import { DistributedReader } from './distributed.ts';
import { createSpefHeader, readHeaderStatement } from './header.ts';
import { SpefNames } from './names.ts';
import { ExtractionBuilder, Network } from './network.ts';
import { readReducedNet } from './reduced.ts';
import { SpefTokens } from './tokens.ts';

/** The networks of these files, before they are measured against the placement. `baseline` is the design's present state. */
export function readNetworks(files: SourceFile[], design: Design, baseline: Baseline, log: NoticeLog): Extraction {
  const builder = new ExtractionBuilder(baseline);
  for (const file of files) {
    const [tokens, header] = [new SpefTokens(file), createSpefHeader()];
    const names = new SpefNames(tokens, header, design);
    readAs('SPEF', file, () => readFile({ tokens, header, names, network: new Network(), design, log }, builder));
  }
  for (let net = 0; net < netCount(design); net++) {
    const driver = driverOf(design, net);
    if (builder.has(net) || driver === NONE || design.nets.pinCount[net] < 2) continue;
    if (isConstantNet(design, net)) continue;
    const outcome = isPinPlaced(design, driver) ? 'keep their estimated wires' : 'are timed without wires';
    log.warn(null, `Nets that the SPEF does not describe ${outcome}`, plainName(design.nets.names, net));
  }
  return builder.finish();
}

function readFile(context: SpefContext, builder: ExtractionBuilder): void {
  const { tokens, header, names, design, log } = context;
  const distributed = new DistributedReader(context);
  let [netsRead, netsMatched] = [0, 0];
  tokens.advance();
  while (!tokens.isAtEnd) {
    const { keyword } = tokens;
    if (keyword === '') tokens.expected('a SPEF keyword such as *D_NET');
    if (keyword === '*NAME_MAP') names.readMap();
    else if (keyword === '*D_NET' || keyword === '*R_NET') {
      if (netsRead++ === 0) checkModule(context);
      if (readNet(context, distributed, builder)) netsMatched++;
      tokens.advance();
    } else if (keyword === '*D_PNET' || keyword === '*R_PNET') {
      tokens.inside = keyword;
      while (tokens.keyword !== '*END') tokens.next();
      tokens.advance();
    } else {
      if (netsRead > 0) tokens.expected('*D_NET');
      if (keyword === '*DEFINE') log.warn(tokens, '*DEFINE is not followed; the SPEF must be flat');
      readHeaderStatement(tokens, header);
    }
  }
  if (netsRead === 0) tokens.fail('there is no *D_NET or *R_NET in this file; it may be truncated', tokens.to);
  if (netsMatched === 0) tokens.fail(`no net of this file is in the design ${design.name}`, 0);
  if (tokens.firstTriplet >= 0) {
    log.inform({ file: tokens.file, from: tokens.firstTriplet }, 'Of min:typical:max values, the typical one is used');
  }
}

/** A module's names may well exist at the top too, where its wires would land on the wrong nets. */
function checkModule({ tokens, header: { module, isFlat }, design, log }: SpefContext): void {
  const top = withoutEscapes(design.name);
  if (!module || module.name === '' || module.name === top || isFlat) return;
  if (design.innerModules?.includes(module.name)) {
    tokens.fail(`this file is for the module ${module.name} inside ${top}; give one flat SPEF of ${top}`, module.from);
  }
  const message = `This SPEF is for ${module.name}, not for ${top}; its names are taken as those of ${top}`;
  log.warn({ file: tokens.file, from: module.from }, message);
}

/** Returns whether the net is one of the design's. */
function readNet(context: SpefContext, distributed: DistributedReader, builder: ExtractionBuilder): boolean {
  const { tokens, header, names, network, design, log } = context;
  const { keyword } = tokens;
  const place = { file: tokens.file, from: tokens.from };
  if (Number.isNaN(header.fF + header.kOhm)) tokens.fail('the header lacks *C_UNIT or *R_UNIT');
  tokens.inside = `a ${keyword}`;
  tokens.nextName();
  const word = names.wordAt(tokens.from, tokens.to);
  const total = tokens.nextValue() * header.fF;
  tokens.next();
  if (tokens.keyword === '*V') {
    tokens.nextValue();
    tokens.next();
  }
  network.clear();
  if (keyword === '*D_NET') distributed.read(word, total);
  else readReducedNet(context, total);

  const net = matchingNet(context, word);
  if (net === NONE) {
    log.warn(place, 'Nets that are not in the design are left out', names.plainText(word));
    return false;
  }
  if (fitToDesign(context, net, place)) {
    if (builder.has(net)) log.warn(place, 'Nets that are described again take the later values', names.plainText(word));
    builder.set(net, netSignature(design, net), network);
  }
  return true;
}

/** Pins say more than the name, which assignments and flattening change. */
function matchingNet({ names, network, design }: SpefContext, word: number): number {
  const named = names.find(design.nets.names, word);
  let ofPins = NONE;
  for (const pin of network.nodePin) {
    const net = pin === NONE ? NONE : design.pins.net[pin];
    if (net !== NONE && net === named) return named;
    if (ofPins === NONE) ofPins = net;
  }
  return ofPins === NONE ? named : ofPins;
}

/** Makes the network hold exactly the net's pins. Returns false if an estimate from the placement is sounder. */
function fitToDesign({ network, design, log }: SpefContext, net: number, place: Place): boolean {
  const warn = (message: string): void => log.warn(place, message, plainName(design.nets.names, net));
  const { nodePin } = network;
  let pinCount = 0;
  nodePin.forEach((pin, node) => {
    if (pin === NONE) return;
    if (design.pins.net[pin] === net) return void pinCount++;
    nodePin[node] = NONE;
    warn('Nets that have other pins in the SPEF than in the design keep the wire to them');
  });
  const isLumped = network.resistance.length === 0;
  const driver = driverOf(design, net);
  const start = Math.max(driver === NONE ? 0 : nodePin.indexOf(driver), 0);
  if (!isLumped && network.countCutOffPins(start) > 0) warn('Nets whose resistors fall apart are joined at the driver');
  if (pinCount === design.nets.pinCount[net]) return true;
  const present = new Set(nodePin);
  const pins = pinsOfNet(design, net);
  // A bare total capacitance lists no pins, and need not.
  if (pinCount > 0 || !isLumped) {
    if (pins.every((pin) => isPinPlaced(design, pin))) {
      warn('Nets that lack pins in the SPEF keep their estimated wires');
      return false;
    }
    warn('Nets that lack pins in the SPEF have them joined at the driver');
  }
  for (const pin of pins) if (!present.has(pin)) network.addResistor(start, network.addNode(pin), 0);
  return true;
}
