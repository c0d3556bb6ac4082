import { NEWLINE, SPACE } from '../text/ascii.ts';

const CHUNK_BYTES = 1 << 20;
const encoder = new TextEncoder();

/** Changes to a text, by offset into the original. They may be made in any order, and must not overlap. */
export class Splices {
  private readonly bytes: Uint8Array;
  private readonly changes: { from: number; to: number; text: string }[] = [];

  constructor(bytes: Uint8Array) {
    this.bytes = bytes;
  }

  replace(from: number, to: number, text: string): void {
    this.changes.push({ from, to, text });
  }

  insert(at: number, text: string): void {
    this.replace(at, at, text);
  }

  remove(from: number, to: number): void {
    this.replace(from, to, '');
  }

  /** Removes a span, and its lines too if nothing else is on them. */
  removeLines(from: number, to: number): void {
    const { bytes } = this;
    const start = this.startOfIndent(from);
    let end = to;
    while (bytes[end] <= SPACE && bytes[end] !== NEWLINE) end++;
    if (bytes[start - 1] === NEWLINE && bytes[end] === NEWLINE) this.remove(start, end + 1);
    else this.remove(from, to);
  }

  /** Inserts whole lines before the token at `at`. */
  insertLines(at: number, lines: string[]): void {
    const start = this.startOfIndent(at);
    const beginsLine = this.bytes[start - 1] === NEWLINE;
    if (!beginsLine && lines.length > 0) this.insert(at, '\n');
    for (const line of lines) this.insert(beginsLine ? start : at, `${line}\n`);
  }

  /** The white space before the token at `at`, on its line. */
  indentOf(at: number): string {
    return String.fromCharCode(...this.bytes.subarray(Math.max(this.startOfIndent(at), at - 16), at));
  }

  private startOfIndent(at: number): number {
    while (this.bytes[at - 1] <= SPACE && this.bytes[at - 1] !== NEWLINE) at--;
    return at;
  }

  /** The changed text. Long unchanged stretches are views of the original. */
  apply(): Uint8Array[] {
    const chunks: Uint8Array[] = [];
    let chunk = new Uint8Array(CHUNK_BYTES);
    let used = 0;
    const append = (piece: Uint8Array): void => {
      if (used > 0 && used + piece.length > CHUNK_BYTES) {
        chunks.push(chunk.subarray(0, used));
        [chunk, used] = [new Uint8Array(CHUNK_BYTES), 0];
      }
      if (piece.length > CHUNK_BYTES) return void chunks.push(piece);
      chunk.set(piece, used);
      used += piece.length;
    };
    let at = 0;
    for (const { from, to, text } of this.changes.sort((a, b) => a.from - b.from || a.to - b.to)) {
      if (from < at) throw new Error('changes to a DEF overlap');
      append(this.bytes.subarray(at, from));
      if (text !== '') append(encoder.encode(text));
      at = to;
    }
    append(this.bytes.subarray(at));
    return used > 0 ? [...chunks, chunk.subarray(0, used)] : chunks;
  }
}
