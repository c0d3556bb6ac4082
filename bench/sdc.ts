import { plainName } from '../app/design/names.ts';
import { cellCount, masterOf } from '../app/design/queries.ts';
import { generateDesign } from '../app/examples/generate.ts';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import { importDesign } from '../app/formats/import.ts';
import { readSdc } from '../app/formats/sdc/read.ts';
import { sourceFromText } from '../app/formats/source.ts';
import { printTable } from './table.ts';

function timed<T>(work: () => T): [result: T, seconds: string] {
  const start = performance.now();
  return [work(), ((performance.now() - start) / 1000).toFixed(2)];
}

/** How long it takes to generate a design, and to read large constraint files against it. */
function measure(cells: number): string[] {
  const { lef, lib } = sampleLibrary();
  const [{ def, sdc }, generating] = timed(() => generateDesign({ cells }));
  const { design } = importDesign({ lef: [lef], lib: [lib], def });
  const registers = [...Array(cellCount(design)).keys()].filter(
    (cell) => masterOf(design, cell).storage?.kind === 'ff',
  );
  const register = (index: number): string =>
    plainName(design.cells.names, registers[(index * 7919) % registers.length]);
  const lines = (count: number, line: (index: number) => string): string =>
    Array.from({ length: count }, (_, index) => line(index)).join('\n');
  const scripts = [
    lines(
      200_000,
      (at) => `set_false_path -from [get_pins {${register(at)}/CK}] -to [get_pins {${register(at + 1)}/D}]`,
    ),
    lines(10_000, (at) => `set_false_path -to [get_pins -hierarchical {*${register(at).slice(2).split('[')[0]}*/D}]`),
    'foreach_in_collection cell [get_cells *] { if {[string match *_reg* [get_object_name $cell]]} { set_dont_touch $cell } }',
  ];
  const reading = scripts.map(
    (script) => timed(() => readSdc(design, [sdc, sourceFromText('large.sdc', script)], () => null))[1],
  );
  return [String(cellCount(design)), generating, ...reading];
}

export async function run(): Promise<void> {
  const header = [
    'Cells',
    'Generate',
    '200,000 exact exceptions',
    '10,000 wildcard exceptions',
    'A loop over all cells',
  ];
  printTable('The generator and the SDC reader, in seconds', header, [100_000, 1_000_000].map(measure));
}
