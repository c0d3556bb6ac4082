import { NEWLINE } from './text/ascii.ts';

/** An input file, decompressed and decoded: UTF-8 text whose lines end in a line feed. */
export interface SourceFile {
  /** What messages call the file. */
  name: string;
  bytes: Uint8Array;
}

export const sourceFromText = (name: string, text: string): SourceFile => ({
  name,
  bytes: new TextEncoder().encode(text),
});

export const textOf = (file: SourceFile): string => new TextDecoder().decode(file.bytes);

const lastCounts = new WeakMap<Uint8Array, { at: number; line: number }>();

/** Readers keep offsets, and count lines only when there is something to report, going on from the last count. */
export function lineAt({ bytes }: SourceFile, offset: number): number {
  const end = Math.max(Math.min(offset, bytes.length - 1), 0);
  let { at, line } = lastCounts.get(bytes) ?? { at: 0, line: 1 };
  for (; at < end; at++) if (bytes[at] === NEWLINE) line++;
  for (; at > end; at--) if (bytes[at - 1] === NEWLINE) line--;
  lastCounts.set(bytes, { at, line });
  return line;
}
