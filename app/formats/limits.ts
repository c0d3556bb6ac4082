/** What the readers refuse, so that a damaged file ends in a message, not a crash. See docs/reference/formats.md. */
export const LIMITS = {
  /** One file, after decompression. */
  fileBytes: 4_000_000_000,
  /** A compressed file may grow by this factor, or to `freeExpansionBytes` if that is more. */
  expansion: 250,
  freeExpansionBytes: 64_000_000,
  /** One name, quoted string or other word. */
  wordBytes: 1_000_000,
  /** Liberty groups, Boolean expressions, Verilog concatenations and module instances. */
  nesting: 200,
  busBits: 1 << 20,
  /** The pins and arcs of one Liberty file, with buses expanded. */
  libraryItems: 4_000_000,
  cells: 15_000_000,
  /** Instances of Verilog modules, once flattened. */
  moduleInstances: 2_000_000,
  /** In a flattened Verilog design, wires and assigned bits count too. */
  pins: 100_000_000,
  /** The names of a flattened Verilog design, together. */
  nameBytes: 1_500_000_000,
  rows: 2_000_000,
  polygonPoints: 4096,
  /** In database units. */
  coordinate: 2 ** 31 - 1,
} as const;

export const withCommas = (count: number): string => count.toLocaleString('en-US');
