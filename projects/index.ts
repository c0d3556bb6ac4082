import { generateDesign } from '../app/examples/generate.ts';
import { generateRoutedDesign } from '../app/examples/routed.ts';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import type { CornerFiles } from '../app/formats/import.ts';
import type { SourceFile } from '../app/formats/source.ts';

/** A recipe for a project that needs no outside data. */
export interface Example {
  name: string;
  title: string;
  description: string;
  /** The net that the example comes with clock networks on. */
  clockNet?: string;
  build(): { lef: SourceFile[]; lib: SourceFile[]; def: SourceFile; sdc: SourceFile[]; corners?: CornerFiles[] };
}

const multipliers =
  (cells: number): Example['build'] =>
  () => {
    const { lef, lib } = sampleLibrary();
    const { def, sdc } = generateDesign({ cells, seed: 1 });
    return { lef: [lef], lib: [lib], def, sdc: [sdc] };
  };

/** The default comes first. */
export const EXAMPLES: Example[] = [
  {
    name: 'multipliers',
    title: 'Multiplier array',
    description:
      'About 10,000 cells: twelve pipelined multipliers and four RAMs. It fails timing until it is optimised.',
    build: multipliers(10_000),
  },
  {
    name: 'routed',
    title: 'Routed block',
    description: 'One multiplier, routed and extracted in three corners. A few checks fail, for an ECO to close.',
    build: () => ({ lib: [], ...generateRoutedDesign({ cells: 900, seed: 1 }, 750) }),
  },
  {
    name: 'multiplier-small',
    title: 'One multiplier',
    description: 'About 900 cells and one RAM: small enough to follow each change.',
    build: multipliers(900),
  },
  {
    name: 'multipliers-large',
    title: 'Large multiplier array',
    description: 'About 100,000 cells and 36 RAMs, for trying the workbench at scale.',
    build: multipliers(100_000),
  },
  {
    name: 'clock',
    title: 'Clock network',
    description: "The multiplier array's clock as a tree and with cross links, ready to be sized and compared.",
    clockNet: 'clk',
    build: multipliers(10_000),
  },
];
