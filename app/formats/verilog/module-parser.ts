import { NONE } from '../../common/columns.ts';
import type { Direction } from '../../design/library.ts';
import { addBytes, findBytes } from '../../design/names.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { CLOSE_PAREN, COMMA, DOT, EQUALS, HASH, OPEN_PAREN, SEMICOLON } from '../text/ascii.ts';
import { IntList } from '../text/int-list.ts';
import { ExpressionReader, type Range } from './expression.ts';
import { addPorts, type HeaderEntry, readHeaderEntry } from './header.ts';
import { HIGH, LOW, type Module } from './module.ts';
import type { Tokens } from './tokens.ts';

const DIRECTIONS = new Set(['input', 'output', 'inout']);
const NET_TYPES = new Set('wire tri tri0 tri1 wand wor triand trior trireg uwire supply0 supply1 reg logic'.split(' '));
const QUALIFIERS = new Set(['unsigned', 'vectored', 'scalared']);
const WITHOUT_EFFECT = new Set('parameter localparam defparam specparam genvar timeunit'.split(' '));
const BEHAVIOURAL = new Set(
  'always always_ff always_comb always_latch initial function task generate for if'.split(' '),
);

/** What a declaration says before its names. */
interface SignalType {
  direction: Direction | null;
  supply: number | null;
  range: Range | null;
  isSigned: boolean;
}

export class ModuleParser {
  readonly module: Module;
  readonly expressions: ExpressionReader;
  private readonly tokens: Tokens;
  private readonly directions = new Map<number, Direction>();
  private isDeclaring = false;

  constructor(tokens: Tokens, module: Module) {
    this.tokens = tokens;
    this.module = module;
    this.expressions = new ExpressionReader(tokens, module);
  }

  /** Reads from after the module's name to its `endmodule`. */
  parse(pass: 'declarations' | 'all'): void {
    const { tokens } = this;
    this.isDeclaring = pass === 'declarations';
    this.skipParameters();
    const header = this.readHeader();
    for (let keyword = tokens.keyword(); keyword !== 'endmodule'; keyword = tokens.keyword()) this.readItem(keyword);
    if (!this.isDeclaring) addPorts(tokens, this.module, header, this.directions);
  }

  private readItem(keyword: string): void {
    const { tokens } = this;
    if (tokens.take(SEMICOLON)) return;
    if (DIRECTIONS.has(keyword) || NET_TYPES.has(keyword)) return this.readDeclaration();
    if (keyword === 'module') tokens.expected('endmodule');
    if (keyword === 'specify') {
      tokens.skipUntil('endspecify');
      tokens.next();
    } else if (BEHAVIOURAL.has(keyword)) {
      tokens.fail(`"${keyword}" is behavioural Verilog; synthesise the design to library cells first`);
    } else if (this.isDeclaring || WITHOUT_EFFECT.has(keyword)) tokens.skipStatement();
    else if (keyword === 'assign') this.readAssignments();
    else if (keyword === 'tran') this.readSwitch();
    else this.readInstances();
  }

  /** `#( … )`, or a delay such as `#0.1`. */
  private skipParameters(): void {
    const { tokens } = this;
    if (!tokens.take(HASH)) return;
    if (tokens.kind === OPEN_PAREN) return tokens.skipParentheses();
    do tokens.next();
    while (tokens.take(DOT));
  }

  private readHeader(): HeaderEntry[] {
    const { tokens } = this;
    const entries: HeaderEntry[] = [];
    let declared: SignalType | null = null;
    if (tokens.take(OPEN_PAREN) && !tokens.take(CLOSE_PAREN)) {
      do {
        if (DIRECTIONS.has(tokens.keyword())) declared = this.readType();
        if (declared && tokens.isName()) this.declareSignal(declared);
        const { from } = tokens;
        entries.push(readHeaderEntry(tokens, this.expressions));
        if (declared && entries.at(-1)?.parts[0]?.selection)
          tokens.fail('a port that is an array is not supported', from);
      } while (tokens.take(COMMA));
      tokens.expect(CLOSE_PAREN);
    }
    tokens.expect(SEMICOLON);
    return entries;
  }

  private readType(): SignalType {
    const { tokens } = this;
    const type: SignalType = { direction: null, supply: null, range: null, isSigned: false };
    for (let keyword = tokens.keyword(); ; tokens.next(), keyword = tokens.keyword()) {
      if (DIRECTIONS.has(keyword)) type.direction = keyword as Direction;
      else if (keyword === 'supply0' || keyword === 'supply1') type.supply = keyword === 'supply0' ? LOW : HIGH;
      else if (keyword === 'signed') type.isSigned = true;
      else if (!NET_TYPES.has(keyword) && !QUALIFIERS.has(keyword)) break;
    }
    type.range = this.expressions.readRange();
    this.skipParameters();
    return type;
  }

  private declareSignal({ direction, supply, range, isSigned }: SignalType): void {
    const { module } = this;
    const signal = this.expressions.declareSignal(range);
    if (isSigned) this.expressions.signedSignals.add(signal);
    if (direction) this.directions.set(signal, direction);
    if (supply === null || this.isDeclaring) return;
    for (let step = 0; step < module.widthOf(signal); step++) {
      module.supplies.push(module.firstBit.values[signal] + step);
      module.supplies.push(supply);
    }
  }

  private readDeclaration(): void {
    const { tokens } = this;
    const type = this.readType();
    do {
      if (!tokens.isName()) tokens.expected('the name of a net');
      this.declareSignal(type);
      const { from, to } = tokens;
      tokens.next();
      if (!tokens.take(EQUALS)) continue;
      if (this.isDeclaring) return tokens.skipStatement();
      const signal = findBytes(this.module.signals, tokens.bytes, from, to);
      const targets = new IntList();
      for (let step = 0; step < this.module.widthOf(signal); step++) {
        targets.push(this.module.firstBit.values[signal] + step);
      }
      this.assignTo(targets, from);
    } while (tokens.take(COMMA));
    tokens.expect(SEMICOLON);
  }

  private readAssignments(): void {
    const { tokens } = this;
    tokens.next();
    this.skipParameters();
    do {
      const { from } = tokens;
      const targets = new IntList();
      this.expressions.read(targets);
      tokens.expect(EQUALS);
      this.assignTo(targets, from);
    } while (tokens.take(COMMA));
    tokens.expect(SEMICOLON);
  }

  /** Synthesis tools write `tran (a, b);` where an `assign` would have to work both ways. */
  private readSwitch(): void {
    const { tokens } = this;
    const { from } = tokens;
    tokens.next();
    if (tokens.isName()) tokens.next();
    tokens.expect(OPEN_PAREN);
    const targets = new IntList();
    this.expressions.read(targets);
    tokens.expect(COMMA);
    this.assignTo(targets, from);
    tokens.expect(CLOSE_PAREN);
    tokens.expect(SEMICOLON);
  }

  /** As in Verilog, the two sides line up at their right ends, and a short value is extended. */
  private assignTo(targets: IntList, offset: number): void {
    const { module, tokens } = this;
    const values = new IntList();
    const fill = this.expressions.read(values);
    for (let index = 0; index < targets.length; index++) {
      const source = index + values.length - targets.length;
      if (targets.values[index] < 0) tokens.fail('a constant cannot be assigned to', offset);
      module.joined.push(targets.values[index]);
      module.joined.push(source < 0 ? fill : values.values[source]);
      module.joinOffsets.push(offset);
    }
    if (module.joinOffsets.length > LIMITS.cells) {
      tokens.fail(`the module assigns more than ${withCommas(LIMITS.cells)} bits`, offset);
    }
  }

  private readInstances(): void {
    const { tokens, module } = this;
    const type = tokens.takeName('a declaration or an instance');
    this.skipParameters();
    do {
      if (tokens.kind === OPEN_PAREN) {
        tokens.fail(`this ${type} has no instance name; gate primitives must be mapped to library cells first`);
      }
      if (!tokens.isName()) tokens.expected(`the name of an instance of ${type}`);
      const { bytes, from, to } = tokens;
      tokens.checkLength(from, to);
      if (findBytes(module.instances, bytes, from, to) !== NONE)
        tokens.fail(`there are two instances ${tokens.text()}`);
      const instance = addBytes(module.instances, bytes, from, to);
      module.types.push(type);
      module.offsets.push(from);
      tokens.next();
      const range = this.expressions.readRange();
      if (range) module.arrays.set(instance, range);
      tokens.expect(OPEN_PAREN);
      if (tokens.kind !== CLOSE_PAREN) {
        do this.readConnection();
        while (tokens.take(COMMA));
      }
      module.firstConnection.push(module.pinNames.length);
      tokens.expect(CLOSE_PAREN);
    } while (tokens.take(COMMA));
    tokens.expect(SEMICOLON);
  }

  private readConnection(): void {
    const { tokens, module } = this;
    const isNamed = tokens.take(DOT);
    module.pinNames.push(isNamed ? tokens.takeName('the name of a pin') : '');
    if (isNamed) tokens.expect(OPEN_PAREN);
    const isOpen = tokens.kind === CLOSE_PAREN || tokens.kind === COMMA;
    if (!isOpen && this.expressions.read(module.connectedBits) === HIGH)
      module.negatives.add(module.pinNames.length - 1);
    if (isNamed) tokens.expect(CLOSE_PAREN);
    module.firstConnectedBit.push(module.connectedBits.length);
  }
}
