import { isAscii, isUtf8 } from 'node:buffer';

const LINE_FEED = 10;
const CARRIAGE_RETURN = 13;
const BYTE_ORDER_MARK = Buffer.from('\ufeff');
const NO_BREAK_SPACE = Buffer.from('\u00a0');
/** Text is converted in pieces, since a string cannot hold a large file. */
const PIECE_BYTES = 1 << 20;

/** `indexOf` in pieces, because Node's own gives wrong answers past 2 GiB. `sought` is one character. */
function find(bytes: Buffer, sought: Buffer | number, from = 0): number {
  for (let at = from; at < bytes.length; at += PIECE_BYTES) {
    const found = bytes.subarray(at, at + PIECE_BYTES + BYTE_ORDER_MARK.length).indexOf(sought);
    if (found >= 0) return at + found;
  }
  return -1;
}

/** Decodes UTF-16 and Latin-1, drops byte-order marks, and makes no-break spaces plain. */
export function toUtf8(bytes: Buffer): Buffer {
  const wide = utf16Kind(bytes);
  if (wide) bytes = fromUtf16(bytes, wide);
  if (isAscii(bytes)) return bytes;
  if (!isUtf8(bytes)) bytes = Buffer.concat(repairLatin1(bytes));
  // Files that were joined end to end have marks in the middle too.
  return replaced(replaced(bytes, BYTE_ORDER_MARK, ''), NO_BREAK_SPACE, ' ');
}

/** By its mark or, without one, by the zero half of its first few characters. */
function utf16Kind(bytes: Buffer): 'utf-16le' | 'utf-16be' | null {
  if (bytes[0] === 0xff && bytes[1] === 0xfe) return 'utf-16le';
  if (bytes[0] === 0xfe && bytes[1] === 0xff) return 'utf-16be';
  const head = bytes.subarray(0, 8);
  const hasZerosAt = (parity: number): boolean => head.every((byte, at) => (byte === 0) === (at % 2 === parity));
  if (head.length < 4) return null;
  return hasZerosAt(1) ? 'utf-16le' : hasZerosAt(0) ? 'utf-16be' : null;
}

function fromUtf16(bytes: Buffer, encoding: string): Buffer {
  const decoder = new TextDecoder(encoding);
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    pieces.push(Buffer.from(decoder.decode(bytes.subarray(at, at + PIECE_BYTES), { stream: true })));
  }
  return Buffer.concat(pieces);
}

/** Only the lines that are not UTF-8 are read as Latin-1, so an old comment cannot spoil a name elsewhere. */
function repairLatin1(bytes: Buffer): Buffer[] {
  if (isUtf8(bytes)) return [bytes];
  const middle = Math.floor(bytes.length / 2);
  let split = find(bytes, LINE_FEED, middle) + 1;
  if (split === 0 || split === bytes.length) split = bytes.subarray(0, middle).lastIndexOf(LINE_FEED) + 1;
  if (split > 0) return repairLatin1(bytes.subarray(0, split)).concat(repairLatin1(bytes.subarray(split)));
  const pieces: Buffer[] = [];
  for (let at = 0; at < bytes.length; at += PIECE_BYTES) {
    pieces.push(Buffer.from(bytes.toString('latin1', at, at + PIECE_BYTES)));
  }
  return pieces;
}

/** `replacement` is no longer than `sought`. */
function replaced(bytes: Buffer, sought: Buffer, replacement: string): Buffer {
  let found = find(bytes, sought);
  if (found < 0) return bytes;
  const result = Buffer.alloc(bytes.length);
  let [from, size] = [0, 0];
  for (; found >= 0; found = find(bytes, sought, from)) {
    size += bytes.copy(result, size, from, found);
    size += result.subarray(size, size + sought.length).write(replacement);
    from = found + sought.length;
  }
  return result.subarray(0, size + bytes.copy(result, size, from));
}

/** Carriage returns before a line feed go, and any other becomes a line feed. */
export function withLineFeeds(bytes: Buffer): Buffer {
  if (find(bytes, CARRIAGE_RETURN) < 0) return bytes;
  const result = Buffer.alloc(bytes.length);
  let size = 0;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] !== CARRIAGE_RETURN) result[size++] = bytes[at];
    else {
      const first = at;
      while (bytes[at + 1] === CARRIAGE_RETURN) at++;
      if (bytes[at + 1] !== LINE_FEED) result.fill(LINE_FEED, size, (size += at - first + 1));
    }
  }
  return result.subarray(0, size);
}
