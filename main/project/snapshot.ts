/**
 * Plain data with typed arrays, as compressed bytes. V8's structured clone keeps what JSON would lose (NaN,
 * Infinity, shared references). Columns travel beside it as raw bytes, and come back on shared memory.
 */
import { promisify } from 'node:util';
import { DefaultDeserializer, DefaultSerializer } from 'node:v8';
import zlib from 'node:zlib';

const KINDS = [Int8Array, Uint8Array, Int16Array, Uint16Array, Int32Array, Uint32Array, Float32Array, Float64Array];

class ColumnWriter extends DefaultSerializer {
  _writeHostObject(column: ArrayBufferView): void {
    const kind = KINDS.findIndex((Kind) => column instanceof Kind);
    if (kind < 0) throw new Error(`a snapshot cannot hold a ${column.constructor.name}`);
    this.writeUint32(kind);
    this.writeDouble(column.byteLength);
    this.writeRawBytes(new Uint8Array(column.buffer, column.byteOffset, column.byteLength));
  }
}

class ColumnReader extends DefaultDeserializer {
  _readHostObject(): ArrayBufferView {
    const Kind = KINDS[this.readUint32()] as new (buffer: SharedArrayBuffer) => ArrayBufferView;
    const bytes = this.readRawBytes(this.readDouble());
    const shared = new SharedArrayBuffer(bytes.length);
    new Uint8Array(shared).set(bytes);
    return new Kind(shared);
  }
}

const LENGTH_BYTES = 8;
const ZSTD_MAGIC = 0xfd2fb528;

/** Electron builds its own Node, and does not promise zstd. Gzip is slower, and as good otherwise. */
const hasZstd = (): boolean => typeof zlib.zstdCompress === 'function';

function serialized(value: unknown): Buffer {
  const writer = new ColumnWriter();
  writer.writeHeader();
  writer.writeValue(value);
  return writer.releaseBuffer();
}

const optionsFor = (plain: Buffer): zlib.ZlibOptions & zlib.ZstdOptions => ({
  // With room for all of the output, the work is one piece that never waits for this thread's event loop.
  chunkSize: plain.length + (plain.length >> 6) + 1024,
  level: 1,
  params: { [zlib.constants.ZSTD_c_compressionLevel]: 1, [zlib.constants.ZSTD_c_checksumFlag]: 1 },
});

function framed(plain: Buffer, compressed: Buffer): Uint8Array {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeDoubleLE(plain.length);
  return Buffer.concat([length, compressed]);
}

/** `value` is copied before this returns, and compressed on another thread. */
export async function encodeSnapshot(value: unknown): Promise<Uint8Array> {
  const plain = serialized(value);
  return framed(
    plain,
    await (hasZstd() ? promisify(zlib.zstdCompress) : promisify(zlib.gzip))(plain, optionsFor(plain)),
  );
}

export function encodeSnapshotNow(value: unknown): Uint8Array {
  const plain = serialized(value);
  return framed(plain, (hasZstd() ? zlib.zstdCompressSync : zlib.gzipSync)(plain, optionsFor(plain)));
}

/** Throws if the bytes are not a whole snapshot, or need a zstd that is not there. */
export function decodeSnapshot(content: Uint8Array): unknown {
  const head = new DataView(content.buffer, content.byteOffset, content.byteLength);
  const length = head.getFloat64(0, true);
  const unpack = head.getUint32(LENGTH_BYTES, true) === ZSTD_MAGIC ? zlib.zstdDecompressSync : zlib.gunzipSync;
  const reader = new ColumnReader(
    unpack(content.subarray(LENGTH_BYTES), { chunkSize: length + 64, maxOutputLength: length }),
  );
  reader.readHeader();
  return reader.readValue();
}
