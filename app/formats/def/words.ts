import { NONE } from '../../common/columns.ts';
import { ORIENTATIONS } from '../../design/floorplan.ts';
import { addBytes, addName, findBytes, findLoosely, findName, type NameTable } from '../../design/names.ts';
import { LIMITS, withCommas } from '../limits.ts';
import { CLOSE_PAREN, MINUS, OPEN_PAREN, PLUS, SEMICOLON, STAR } from '../text/ascii.ts';
import { isStandard, respell, STANDARD } from '../text/spelling.ts';
import { Words } from '../text/words.ts';

/** The sections that hold a count, then entries from `-` to `;`, then END. */
export const SECTIONS = new Set(
  (
    'VIAS STYLES NONDEFAULTRULES REGIONS COMPONENTS PINS PINPROPERTIES BLOCKAGES SLOTS FILLS SPECIALNETS NETS ' +
    'SCANCHAINS GROUPS IOTIMINGS CONSTRAINTS ASSERTIONS FPC TIMINGDISABLES PARTITIONS DEFAULTCAP'
  ).split(' '),
);

/** DEF's tokens and the small phrases that its reader and its writer both need. */
export class DefWords extends Words {
  readonly delimiters = { ...STANDARD };
  private isRespelled = false;
  /** The point that was read last. */
  x = 0;
  y = 0;

  /** Moves to the next statement outside any section and returns its keyword, or null after END DESIGN. */
  nextStatement(): string | null {
    for (;;) {
      if (!this.advance()) this.cutShort('before END DESIGN');
      if (this.mark === SEMICOLON) continue;
      const keyword = (this.inside = this.keyword());
      if (!/^[A-Z]+$/.test(keyword)) this.expected('a DEF statement');
      if (keyword === 'END') {
        this.expectKeyword('DESIGN');
        return null;
      }
      if (keyword === 'DIVIDERCHAR') this.delimiters.divider = this.nextCharacters(1);
      else if (keyword === 'BUSBITCHARS') this.delimiters.busBits = this.nextCharacters(2);
      this.isRespelled = !isStandard(this.delimiters);
      return keyword;
    }
  }

  /** Moves to the end of the statement or section that `keyword` began. */
  skip(keyword: string): void {
    if (keyword === 'BEGINEXT') this.skipExtension();
    else if (keyword === 'PROPERTYDEFINITIONS' || SECTIONS.has(keyword)) this.skipBlock(keyword);
    else if (keyword === 'HISTORY') this.skipHistory();
    else this.skipStatement();
  }

  /** Free text, in which quotes and `#` mean nothing. */
  private skipHistory(): void {
    const end = this.bytes.indexOf(SEMICOLON, this.to);
    if (end < 0) this.cutShort('inside HISTORY');
    this.seek(end + 1);
  }

  /** Moves to a section's next `-`, or past its END and returns false. */
  nextEntry(section: string): boolean {
    while (this.next() === SEMICOLON);
    if (this.mark === MINUS) return true;
    if (this.bytes[this.from] === MINUS) {
      this.to = this.from + 1;
      return true;
    }
    if (!this.is('END')) this.expected(`"-" or END ${section}`);
    this.expectKeyword(section);
    return false;
  }

  /** On a `+` or an entry's end: moves to the attribute's keyword, or returns false. */
  nextAttribute(): boolean {
    if (this.mark === SEMICOLON) return false;
    if (this.mark !== PLUS) this.expected('"+" or ";"');
    if (this.next() === SEMICOLON) this.expected('an attribute');
    return true;
  }

  /** In the place of a net's name, where another case would be a name. */
  isMustJoin(): boolean {
    return this.is('MUSTJOIN') && this.text() === 'MUSTJOIN';
  }

  /** The token as a design spells it. */
  name(): string {
    return respell(this.text(), this.delimiters, STANDARD);
  }

  /** The id of the token in a table, or NONE. */
  findIn(table: NameTable): number {
    return this.isRespelled ? findName(table, this.name()) : findBytes(table, this.bytes, this.from, this.to);
  }

  /** Like `findIn`, for references: some writers escape a name in one section and not in another. */
  lookUpIn(table: NameTable): number {
    const id = this.findIn(table);
    return id === NONE ? findLoosely(table, this.name()) : id;
  }

  addTo(table: NameTable): number {
    return this.isRespelled ? addName(table, this.name()) : addBytes(table, this.bytes, this.from, this.to);
  }

  nextCoordinate(previous = NaN): number {
    if (this.next() === STAR && !Number.isNaN(previous)) return previous;
    const value = Math.round(this.number());
    if (Math.abs(value) > LIMITS.coordinate) this.expected(`a coordinate within ±${withCommas(LIMITS.coordinate)}`);
    return value;
  }

  /** On a `(`: reads `x y )`, where `*` repeats the last point's value. */
  readPoint(): void {
    if (this.mark !== OPEN_PAREN) this.expected('"("');
    this.x = this.nextCoordinate(this.x);
    this.y = this.nextCoordinate(this.y);
    this.expectMark(CLOSE_PAREN);
  }

  /** Reads the points that follow, as x, y, x, y…, and stops on the token after them. */
  readPoints(): number[] {
    const points: number[] = [];
    for (; this.mark === OPEN_PAREN; this.next()) {
      this.readPoint();
      if (points.push(this.x, this.y) > 2 * LIMITS.polygonPoints) {
        this.fail(`a polygon has more than ${withCommas(LIMITS.polygonPoints)} points`);
      }
    }
    if (points.length < 4) this.expected('a point');
    return points;
  }

  nextOrientation(): number {
    this.next();
    for (let index = 0; index < ORIENTATIONS.length; index++) if (this.is(ORIENTATIONS[index])) return index;
    return this.expected('an orientation such as N or FS');
  }

  /** After PLACED or FIXED: reads the point, returns the orientation, and stops on the token after it. */
  readPlacement(): number {
    this.next();
    this.readPoint();
    const orientation = this.nextOrientation();
    this.next();
    return orientation;
  }
}
