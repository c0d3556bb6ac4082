/**
 * Plain data with typed arrays, as compressed bytes. V8's structured clone keeps what JSON would lose (NaN,
 * Infinity, shared references). Columns travel beside it as raw bytes, and come back on shared memory.
 */
import { promisify } from 'node:util';
import { DefaultDeserializer, DefaultSerializer } from 'node:v8';
import { constants, zstdCompress, zstdDecompressSync } from 'node:zlib';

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

/** `value` is copied before this returns, and compressed on another thread. */
export async function encodeSnapshot(value: unknown): Promise<Uint8Array> {
  const writer = new ColumnWriter();
  writer.writeHeader();
  writer.writeValue(value);
  const plain = writer.releaseBuffer();
  const compressed = await promisify(zstdCompress)(plain, {
    // With room for all of the output, the work is one piece that never waits for this thread's event loop.
    chunkSize: plain.length + (plain.length >> 6) + 1024,
    params: { [constants.ZSTD_c_compressionLevel]: 1, [constants.ZSTD_c_checksumFlag]: 1 },
  });
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeDoubleLE(plain.length);
  return Buffer.concat([length, compressed]);
}

/** Throws if the bytes are not a whole snapshot. */
export function decodeSnapshot(content: Uint8Array): unknown {
  const length = new DataView(content.buffer, content.byteOffset, content.byteLength).getFloat64(0, true);
  const plain = zstdDecompressSync(content.subarray(LENGTH_BYTES), { chunkSize: length + 64, maxOutputLength: length });
  const reader = new ColumnReader(plain);
  reader.readHeader();
  return reader.readValue();
}
