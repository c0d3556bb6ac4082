import { InputError } from '../../app/common/errors.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import { decompress } from './decompress.ts';
import { toUtf8, withLineFeeds } from './encoding.ts';

/** Binary files that users mistake for inputs: where each has its mark, the mark in Latin-1, and what to say. */
const BINARY_KINDS: [offset: number, mark: string, advice: string][] = [
  [0, 'PK\x03\x04', 'a zip archive; unpack it first'],
  [0, '\xfd7zXZ', 'compressed with xz; unpack it, or use gzip or bzip2'],
  [0, '\x28\xb5\x2f\xfd', 'compressed with zstd; unpack it, or use gzip or bzip2'],
  [0, '\x1f\x9d', 'packed with compress; unpack it, or use gzip or bzip2'],
  [0, '7z\xbc\xaf', 'a 7-Zip archive; unpack it first'],
  [257, 'ustar\0', 'a tar archive; unpack it first'],
  [257, 'ustar  \0', 'a tar archive; unpack it first'],
  [0, 'SQLite format 3\0', 'a project or another SQLite database, not an input file'],
  [0, '\0\x06\0\x02', 'a GDSII layout, not a text file'],
  [0, '%PDF-', 'a PDF document, not a text file'],
];
const HEAD_BYTES = 4096;

/** Turns a file as it was saved into what the readers take: decompressed, in UTF-8, with line feeds. */
export function decodeInput(name: string, rawBytes: Uint8Array): SourceFile {
  const unpacked = decompress(name, Buffer.from(rawBytes.buffer, rawBytes.byteOffset, rawBytes.length));
  for (const [offset, mark, advice] of BINARY_KINDS) {
    if (unpacked.toString('latin1', offset, offset + mark.length) === mark) {
      throw new InputError(name, 0, `this is ${advice}`);
    }
  }
  const text = withLineFeeds(toUtf8(unpacked));
  if (text.subarray(0, HEAD_BYTES).includes(0)) throw new InputError(name, 0, 'this is a binary file, not a text file');
  // A plain view, so that the readers' hot loops see one kind of array.
  return { name, bytes: new Uint8Array(text.buffer, text.byteOffset, text.length) };
}
