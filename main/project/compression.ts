/**
 * Packs and unpacks input files on Node's own threads. Each call is given room for all of its output,
 * so that it finishes in one piece without waiting for the event loop, which the readers block.
 */
import { promisify } from 'node:util';
import { gunzip, gzip } from 'node:zlib';
import { LIMITS } from '../../app/formats/limits.ts';
import { decompress } from '../inputs/decompress.ts';
import type { InputFile } from './records.ts';

const SPARE_BYTES = 1024;
const LARGEST_PIECE = 2 ** 30;

const isGzip = (content: Uint8Array): boolean => content[0] === 0x1f && content[1] === 0x8b;
const isBzip2 = (content: Uint8Array): boolean => /^BZh[1-9]/.test(String.fromCharCode(...content.subarray(0, 4)));

/** The file as a project stores it: as it came if that was compressed, and otherwise gzipped. */
export async function compressed(input: InputFile): Promise<InputFile> {
  if (isGzip(input.content) || isBzip2(input.content)) return input;
  const chunkSize = Math.min(Math.ceil(input.content.length / 2), LARGEST_PIECE) + SPARE_BYTES;
  return { ...input, content: await promisify(gzip)(input.content, { level: 1, chunkSize }) };
}

/** A head start on an ordinary gzip file. Anything odd is returned as it is, for `decodeInput` to judge. */
export async function inflated(input: InputFile): Promise<InputFile> {
  const { content } = input;
  if (!isGzip(content) || content.length < SPARE_BYTES) return input;
  const size = new DataView(content.buffer, content.byteOffset).getUint32(content.length - 4, true);
  if (size > Math.min(content.length * LIMITS.expansion, LARGEST_PIECE)) return input;
  try {
    const plain = await promisify(gunzip)(content, { chunkSize: size + SPARE_BYTES, maxOutputLength: size });
    return isGzip(plain) || isBzip2(plain) ? input : { ...input, content: plain };
  } catch {
    return input;
  }
}

/** Files that share their content go on sharing it. */
export function compressedAll(inputs: InputFile[]): Promise<InputFile[]> {
  const packed = new Map<Uint8Array, Promise<InputFile>>();
  for (const input of inputs) if (!packed.has(input.content)) packed.set(input.content, compressed(input));
  return Promise.all(
    inputs.map(async (input) => ({ ...input, content: (await (packed.get(input.content) ?? input)).content })),
  );
}

/** A gzip file ends with the checksum and the length of what it holds. */
const TRAILER_BYTES = 8;

/** Gives a compressed file the content of a stored one that holds the same, however each was gzipped. */
export function asStored(input: InputFile, stored: InputFile[]): InputFile {
  const trailerOf = ({ content }: InputFile): Uint8Array => content.subarray(-TRAILER_BYTES);
  const twin = stored.find((other) => Buffer.compare(trailerOf(input), trailerOf(other)) === 0);
  if (!twin || Buffer.compare(input.content, twin.content) === 0) return input;
  try {
    const [own, theirs] = [input, twin].map(({ name, content }) => decompress(name, Buffer.from(content)));
    return own.equals(theirs) ? { ...input, content: twin.content } : input;
  } catch {
    // The reader will say what is wrong with it.
    return input;
  }
}
