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

/** Readers keep offsets, and count lines only when there is something to report. */
export function lineAt({ bytes }: SourceFile, offset: number): number {
  const end = Math.min(offset, bytes.length - 1);
  let line = 1;
  for (let at = 0; at < end; at++) if (bytes[at] === 10) line++;
  return line;
}
