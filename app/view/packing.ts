/**
 * A record with typed arrays among its fields, as one buffer: the length of a JSON header, the header,
 * then the arrays, each aligned so that the receiver can use it where it lies.
 */

const KINDS = { Uint8Array, Int32Array, Float32Array, Float64Array };

interface Header {
  fields: Record<string, unknown>;
  columns: { name: string; kind: keyof typeof KINDS; offset: number; length: number }[];
}

const PREFIX_BYTES = 4;
const aligned = (size: number): number => Math.ceil(size / 8) * 8;

export function packColumns(record: object): ArrayBuffer {
  const header: Header = { fields: {}, columns: [] };
  const contents: Uint8Array[] = [];
  let size = 0;
  for (const [name, value] of Object.entries(record)) {
    const kind = (Object.keys(KINDS) as (keyof typeof KINDS)[]).find((key) => value instanceof KINDS[key]);
    if (kind) {
      header.columns.push({ name, kind, offset: size, length: value.length });
      contents.push(new Uint8Array(value.buffer, value.byteOffset, value.byteLength));
      size += aligned(value.byteLength);
    } else {
      header.fields[name] = value;
    }
  }
  const text = new TextEncoder().encode(JSON.stringify(header));
  const start = aligned(PREFIX_BYTES + text.length);
  const bytes = new Uint8Array(start + size);
  new DataView(bytes.buffer).setUint32(0, text.length, true);
  bytes.set(text, PREFIX_BYTES);
  contents.forEach((content, index) => bytes.set(content, start + header.columns[index].offset));
  return bytes.buffer;
}

export function unpackColumns<T>(buffer: ArrayBuffer): T {
  const textLength = new DataView(buffer).getUint32(0, true);
  const header: Header = JSON.parse(new TextDecoder().decode(new Uint8Array(buffer, PREFIX_BYTES, textLength)));
  const start = aligned(PREFIX_BYTES + textLength);
  for (const { name, kind, offset, length } of header.columns) {
    header.fields[name] = new KINDS[kind](buffer, start + offset, length);
  }
  return header.fields as T;
}
