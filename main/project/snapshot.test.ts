import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import zlib from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../testing/environment.ts';
import { decodeSnapshot, encodeSnapshot, encodeSnapshotNow } from './snapshot.ts';
import { hashOfSources } from './source-hash.ts';

test('a snapshot keeps what JSON would lose, and puts columns on shared memory', async () => {
  const shared = { name: 'µ\\[0\\]' };
  const value = {
    numbers: [NaN, Infinity, -Infinity, -0, 0.1],
    twice: [shared, shared],
    odd: Uint8Array.of(1, 2, 3),
    part: Int32Array.of(9, -1, 2, 9).subarray(1, 3),
    floats: Float64Array.of(NaN, 1e-300),
    empty: new Float32Array(0),
  };
  const restored = decodeSnapshot(await encodeSnapshot(value)) as typeof value;
  expect(restored).toEqual(value);
  expect(restored.twice[0]).toBe(restored.twice[1]);
  for (const column of [restored.odd, restored.part, restored.floats]) {
    expect(column.buffer).toBeInstanceOf(SharedArrayBuffer);
    expect(column.buffer.byteLength).toBe(column.byteLength);
  }
});

test('a snapshot with a changed or a missing byte is not believed', async () => {
  const content = await encodeSnapshot({
    column: Int32Array.from({ length: 500 }, (_, at) => Math.imul(at, 0x9e3779b9)),
  });
  expect(() => decodeSnapshot(content.subarray(0, -1))).toThrow();
  content[content.length >> 1] ^= 1;
  expect(() => decodeSnapshot(content)).toThrow();
});

test('on a Node without zstd, snapshots still work', async () => {
  const value = { column: Int32Array.of(1, 2, 3) };
  for (const name of ['zstdCompress', 'zstdCompressSync', 'zstdDecompressSync']) {
    const kept = zlib[name];
    onTestFinished(() => void (zlib[name] = kept));
    zlib[name] = undefined;
  }
  for (const content of [await encodeSnapshot(value), encodeSnapshotNow(value)])
    expect(decodeSnapshot(content)).toEqual(value);
});

test('the hash of a source file follows its imports, and nothing else', () => {
  const folder = scratchFolder();
  const write = (name: string, text: string) => writeFileSync(join(folder, name), text);
  const hash = () => hashOfSources(join(folder, 'entry.ts'));
  write('entry.ts', "import {\n  a,\n} from './near.ts';");
  write('near.ts', "import './effect.ts'; import type { b } from './entry.ts';");
  write('effect.ts', 'one');
  const before = hash();
  write('unrelated.ts', 'two');
  expect(hash()).toBe(before);
  write('effect.ts', 'two');
  expect(hash()).not.toBe(before);
});
