import { execFileSync } from 'node:child_process';
import { truncateSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { InputError } from '../../app/common/errors.ts';
import { Random } from '../../app/common/random.ts';
import { textOf } from '../../app/formats/source.ts';
import { needProgram, scratchFolder } from '../../testing/environment.ts';
import { decodeInput } from './decode.ts';
import { readInput } from './read.ts';

const TEXT = '# 45 µm, café\nMACRO a \\\n  END\n\n';
const PLAIN = Buffer.from(TEXT);
const decoded = (bytes) => textOf(decodeInput('f', bytes));
const bzip2 = (input) => execFileSync('bzip2', { input });
const halves = (pack) => Buffer.concat([pack(PLAIN.subarray(0, 9)), pack(PLAIN.subarray(9))]);
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['CRLF', Buffer.from(TEXT.replaceAll('\n', '\r\n'))],
  ['CRLF converted twice', Buffer.from(TEXT.replaceAll('\n', '\r\r\n'))],
  ['CR', Buffer.from(TEXT.replaceAll('\n', '\r'))],
  ['byte-order marks', Buffer.from(`\ufeff${TEXT.replace('MACRO', '\ufeffMACRO')}`)],
  ['no-break spaces', Buffer.from(TEXT.replaceAll(' ', '\u00a0'))],
  ['Latin-1', Buffer.from(TEXT, 'latin1')],
  ['UTF-16LE', utf16(`\ufeff${TEXT.replaceAll('\n', '\r\n')}`)],
  ['UTF-16BE', utf16(`\ufeff${TEXT}`).swap16()],
  ['UTF-16LE without a mark', utf16(TEXT)],
  ['UTF-16BE without a mark', utf16(TEXT).swap16()],
  ['gzip', gzipSync(PLAIN)],
  ['gzip in two members', halves(gzipSync)],
  ['gzip twice, of UTF-16', gzipSync(gzipSync(utf16(TEXT)))],
])('%s gives the clean text, and leaves the input alone', (_, bytes) => {
  const before = Buffer.from(bytes);
  expect(decoded(bytes)).toBe(TEXT);
  expect(bytes).toEqual(before);
});

test('a Latin-1 comment does not spoil UTF-8 on other lines', () => {
  expect(decoded(Buffer.concat([PLAIN, Buffer.from(TEXT, 'latin1'), PLAIN]))).toBe(TEXT.repeat(3));
});

test('bzip2, also in several streams and in several blocks', (context) => {
  needProgram(context, 'bzip2');
  expect([decoded(bzip2(PLAIN)), decoded(halves(bzip2))]).toEqual([TEXT, TEXT]);
  const long = Array.from({ length: 200_000 }, (_, index) => index).join('\n');
  expect(decoded(bzip2(long)) === long).toBe(true);
});

test.for(['gzip', 'bzip2'])('damaged %s is never taken for whole', (format, context) => {
  if (format === 'bzip2') needProgram(context, format);
  const packed = (format === 'gzip' ? gzipSync : bzip2)(PLAIN);
  for (let end = 4; end < packed.length; end++) expect(() => decoded(packed.subarray(0, end))).toThrow('truncated');
  const random = new Random(2);
  for (let round = 0; round < 100; round++) {
    const damaged = Buffer.from(packed);
    damaged[4 + random.below(packed.length - 4)] ^= 1 << random.below(8);
    let result;
    try {
      result = decoded(damaged);
    } catch (error) {
      expect(error).toBeInstanceOf(InputError);
      continue;
    }
    expect(result).toBe(TEXT);
  }
});

test.for(['gzip', 'bzip2'])('a %s bomb is stopped at the limit', (format, context) => {
  if (format === 'bzip2') needProgram(context, format);
  const member = (format === 'gzip' ? gzipSync : bzip2)(Buffer.alloc(10_000_000, 32));
  expect(() => decoded(Buffer.concat(Array(20).fill(member)))).toThrow('f: this unpacks to more than 64,000,000 bytes');
});

test.each([
  ['PK\x03\x04....', 'a zip archive'],
  ['\xfd7zXZ\0', 'compressed with xz'],
  ['SQLite format 3\0', 'a project'],
  [`top.def${'\0'.repeat(250)}ustar\0`, 'a tar archive'],
  ['\x7fELF\x02\x01\x01\0\0\0', 'a binary file'],
])('says what binary file %# is', (bytes, what) => {
  expect(() => decoded(Buffer.from(bytes, 'latin1'))).toThrow(`f: this is ${what}`);
});

test('a path gives its content or the reason why not', () => {
  const folder = scratchFolder();
  const path = join(folder, 'misnamed.lef');
  expect(() => readInput(path)).toThrow(`${path}: there is no such file`);
  expect(() => readInput(folder)).toThrow('this is a folder');
  writeFileSync(path, gzipSync(PLAIN));
  expect(textOf(readInput(path))).toBe(TEXT);
  truncateSync(path, 4_000_000_001);
  expect(() => readInput(path)).toThrow('over 4,000,000,000 bytes');
});
