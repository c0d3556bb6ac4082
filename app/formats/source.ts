/** An input file, decompressed and decoded: UTF-8 text whose lines end in a line feed. */
export interface SourceFile {
  /** What messages call the file. */
  name: string;
  bytes: Uint8Array;
}
