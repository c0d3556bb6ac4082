import { constants, gunzipSync } from 'node:zlib';
import Bunzip from 'seek-bzip';
import { InputError } from '../../app/common/errors.ts';
import { LIMITS, withCommas } from '../../app/formats/limits.ts';

/** A download is sometimes compressed again on its way. */
const MAX_LAYERS = 3;
const BZIP2_CHUNK_BYTES = 1 << 20;

class TooLarge extends Error {}
class CutShort extends Error {}

const isGzip = (bytes: Buffer): boolean => bytes[0] === 0x1f && bytes[1] === 0x8b;
const isBzip2 = (bytes: Buffer, at = 0): boolean => /^BZh[1-9]/.test(bytes.toString('latin1', at, at + 4));

/** Unpacks gzip and bzip2, told by their content, and stops as soon as the output passes the limit. */
export function decompress(name: string, bytes: Buffer): Buffer {
  const limit = Math.min(LIMITS.fileBytes, Math.max(LIMITS.freeExpansionBytes, bytes.length * LIMITS.expansion));
  for (let layer = 0; isGzip(bytes) || isBzip2(bytes); layer++) {
    if (layer === MAX_LAYERS) throw new InputError(name, 0, `this is compressed more than ${MAX_LAYERS} times over`);
    const format = isGzip(bytes) ? 'gzip' : 'bzip2';
    try {
      bytes = format === 'gzip' ? gunzip(bytes, limit) : bunzip(bytes, limit);
    } catch (error) {
      throw new InputError(name, 0, describeFailure(error, format, limit));
    }
  }
  return bytes;
}

function describeFailure(error: unknown, format: string, limit: number): string {
  const { code } = error as NodeJS.ErrnoException;
  if (error instanceof TooLarge || code === 'ERR_BUFFER_TOO_LARGE') {
    const advice = limit < LIMITS.fileBytes ? '; if that is right, unpack it first' : '';
    return `this unpacks to more than ${withCommas(limit)} bytes${advice}`;
  }
  if (error instanceof CutShort || code === 'Z_BUF_ERROR') return `the ${format} data ends early; it is truncated`;
  return `the ${format} data is damaged (${(error as Error).message})`;
}

function gunzip(bytes: Buffer, limit: number): Buffer {
  // The trailer's size is only a hint, but when it is right the output needs no copy.
  const hint = bytes.length >= 4 ? bytes.readUInt32LE(bytes.length - 4) : 0;
  const chunkSize = Math.max(constants.Z_DEFAULT_CHUNK, Math.min(hint + 1, limit, 2 ** 30));
  return gunzipSync(bytes, { chunkSize, maxOutputLength: limit });
}

function bunzip(bytes: Buffer, limit: number): Buffer {
  let at = 0;
  // Left to itself, the decoder reads zeros past the end and takes a truncated file for a whole one.
  const input = {
    readByte(): number {
      if (at >= bytes.length) throw new CutShort();
      return bytes[at++];
    },
    read(into: Uint8Array, offset: number, length: number): number {
      for (let index = 0; index < length; index++) into[offset + index] = this.readByte();
      return length;
    },
    eof: (): boolean => false,
  };
  const chunks: Buffer[] = [];
  let chunk = Buffer.alloc(0);
  let used = 0;
  let size = 0;
  const writeByte = (byte: number): void => {
    if (++size > limit) throw new TooLarge();
    if (used === chunk.length) {
      chunks.push((chunk = Buffer.alloc(BZIP2_CHUNK_BYTES)));
      used = 0;
    }
    chunk[used++] = byte;
  };
  // Parallel compressors write one stream after another.
  while (isBzip2(bytes, at)) Bunzip.decode(input, { writeByte }, false);
  return Buffer.concat(chunks, size);
}
