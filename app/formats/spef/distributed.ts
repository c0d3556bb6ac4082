import { NONE } from '../../common/columns.ts';
import type { SpefContext } from './context.ts';
import { includedCapacitance } from './pin-capacitance.ts';

/** Reads the body of a `*D_NET` into the context's network. */
export class DistributedReader {
  private readonly context: SpefContext;
  private netWord = NONE;
  /** Nodes by what names them: a pin, a number after the net's own name, or anything else as text. */
  private readonly byPin = new Map<number, number>();
  private readonly byNumber = new Map<number, number>();
  private readonly byText = new Map<string, number>();
  /** The `*L` values, by node. */
  private readonly statedLoads = new Map<number, number>();

  constructor(context: SpefContext) {
    this.context = context;
  }

  /** From the first keyword after the net's total to its `*END`. */
  read(netWord: number, total: number): void {
    const { tokens, network } = this.context;
    this.netWord = netWord;
    for (const map of [this.byPin, this.byNumber, this.byText, this.statedLoads]) if (map.size > 0) map.clear();
    let hasCapacitors = false;
    while (tokens.keyword !== '*END') {
      const section = tokens.keyword;
      if (!['*CONN', '*CAP', '*RES', '*INDUC'].includes(section)) tokens.expected('*CONN, *CAP, *RES or *END');
      tokens.next();
      if (section === '*CONN') this.readConnections();
      else {
        for (; tokens.keyword === ''; this.skipSensitivities()) {
          if (tokens.integerIn(tokens.from, tokens.to) < 0) tokens.expected(`the number of an entry of ${section}`);
          if (section === '*CAP') this.readCapacitor();
          else this.readResistor(section === '*INDUC');
          hasCapacitors ||= section === '*CAP';
        }
      }
    }
    if (network.nodePin.length === 0) network.addNode();
    this.separatePinCapacitance(total, hasCapacitors);
  }

  private readConnections(): void {
    const { tokens, header } = this.context;
    for (let node = NONE; ;) {
      const { keyword } = tokens;
      if (keyword === '*I' || keyword === '*P') {
        tokens.nextName();
        node = this.nodeOfToken(true);
      } else if (keyword === '*L') this.statedLoads.set(node, tokens.nextValue() * header.fF);
      else if (!['*N', '*C', '*S', '*D'].includes(keyword)) return;
      tokens.skipToKeyword();
      if (tokens.isAtEnd) tokens.next();
    }
  }

  /** A coupling capacitor is grounded at this net's end. One within the net carries no charge when it switches. */
  private readCapacitor(): void {
    const { tokens, network, header } = this.context;
    tokens.nextName();
    const { from, to } = tokens;
    tokens.nextName();
    let value = tokens.valueOrNaN();
    const isCoupling = Number.isNaN(value);
    const other = isCoupling ? this.nodeOfToken(false) : NONE;
    const resume = tokens.to;
    [tokens.from, tokens.to] = [from, to];
    let node = this.nodeOfToken(!isCoupling);
    // With neither end known yet, the format's usual order says that the first is this net's.
    if (node === NONE && other === NONE) node = this.nodeOfToken(true);
    tokens.to = resume;
    if (isCoupling) value = tokens.nextValue();
    if (node === NONE || other === NONE) network.capacitance[Math.max(node, other)] += value * header.fF;
  }

  private readResistor(isInductor: boolean): void {
    const { tokens, network, header, log } = this.context;
    tokens.nextName();
    const from = this.nodeOfToken(true);
    tokens.nextName();
    const to = this.nodeOfToken(true);
    const value = tokens.nextValue();
    if (value < 0) tokens.expected('a value that is not negative');
    if (isInductor) log.inform(tokens, 'Inductors are read as plain connections');
    network.addResistor(from, to, isInductor ? 0 : value * header.kOhm);
  }

  /** Moves past the entry. Its `*SC` pairs have a colon, which the next entry's number has not. */
  private skipSensitivities(): void {
    const { tokens } = this.context;
    if (tokens.next() !== '*SC') return;
    while (tokens.next() === '' && tokens.integerIn(tokens.from, tokens.to) < 0);
  }

  /** The current token's node. Unless it `isOwn`, it is NONE where nothing shows that it is on this net. */
  private nodeOfToken(isOwn: boolean): number {
    const { tokens, names } = this.context;
    const delimiter = names.delimiterAt();
    const owner = names.wordAt(tokens.from, delimiter);
    const number = delimiter < tokens.to ? tokens.integerIn(delimiter + 1, tokens.to) : -1;
    if (number >= 0 && owner === this.netWord) return this.nodeOf(this.byNumber, number, NONE, true);
    const pin = names.pinOf(owner, delimiter);
    if (pin !== NONE) return this.nodeOf(this.byPin, pin, pin, isOwn);
    return isOwn || this.byText.size > 0 ? this.nodeOf(this.byText, tokens.text(), NONE, isOwn) : NONE;
  }

  private nodeOf<Key>(nodes: Map<Key, number>, key: Key, pin: number, mayAdd: boolean): number {
    let node = nodes.get(key);
    if (node === undefined && mayAdd) nodes.set(key, (node = this.context.network.addNode(pin)));
    return node ?? NONE;
  }

  /**
   * The timer adds the library's pin capacitances, so the network must hold none. PIN_CAP speaks of the total.
   * Whether the capacitors include the pins too shows in which reading their sum is nearer to.
   */
  private separatePinCapacitance(total: number, hasCapacitors: boolean): void {
    const { design, header, network, log, tokens } = this.context;
    if (header.pinCapacitance === 'NONE' && hasCapacitors) return;
    const own = network.nodePin.map((pin, node) =>
      includedCapacitance(design, header, pin, this.statedLoads.get(node)),
    );
    const sum = (values: number[]): number => values.reduce((a, b) => a + b, 0);
    if (!hasCapacitors) network.capacitance[0] = total - sum(own);
    else if (total - sum(network.capacitance) < sum(own) / 2) {
      own.forEach((value, node) => (network.capacitance[node] -= value));
      log.inform({ file: tokens.file }, 'The capacitors include pin capacitance, which is taken out of them');
    }
  }
}
