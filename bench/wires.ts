// The estimates of wires, net by net: against the SPEF of routed blocks and, with OPENROAD set, its global router.
import type { Design, WireModel } from '../app/design/design.ts';
import { importDesign } from '../app/formats/import.ts';
import { chooseWireModel, type GivenWire, routedWireModel } from '../app/formats/link/wire-model.ts';
import { withDoubt } from '../app/wires/prediction.ts';
import { readInput } from '../main/inputs/read.ts';
import { sharedFiles } from '../testing/design-files.ts';
import { loadRoutedBlock, ROUTED_BLOCKS } from '../testing/routed-blocks.ts';
import { sharedDesign } from '../testing/shared-data.ts';
import { wireErrors } from '../testing/wire-errors.ts';
import { Bench } from './command.ts';
import { routerSpef } from './router.ts';
import { printTable } from './table.ts';

const PLACED = ['aes', 'aes_3vt', 'nvdla_m'];
const percent = (share: number): string => `${(100 * share).toFixed(0)}%`;

function rowOf(name: string, extracted: Design, given: GivenWire): string[] {
  const routed = routedWireModel(extracted, given, 'routed')?.wire as WireModel;
  const models = [
    chooseWireModel(extracted.library.layers, given).wire,
    routed,
    withDoubt(routed, 1, new Uint8Array(0)),
  ];
  const [plain, predicted, cautious] = models.map((wire) => wireErrors(extracted, wire));
  const columns = (['capacitance', 'delay'] as const).flatMap((kind) => [
    `${plain[kind].total.toFixed(2)} → ${predicted[kind].total.toFixed(2)}`,
    `${percent(plain[kind].error)} → ${percent(predicted[kind].error)}`,
    percent(cautious[kind].covered),
  ]);
  return [name, ...columns];
}

function rowOfRouter(name: string, openroad: string): string[] {
  using bench = new Bench();
  bench.import(sharedDesign(name));
  const spef = [readInput(routerSpef(bench, name, bench.export('def'), openroad))];
  const files = sharedFiles(name);
  return rowOf(name, importDesign({ ...files, spef }).design, files.wire ?? {});
}

/** The sections are blocks and designs. */
export async function run(
  names = [...ROUTED_BLOCKS.filter((name) => !name.endsWith('_tight')), ...PLACED],
): Promise<void> {
  const { OPENROAD } = process.env;
  const rows = names.flatMap((name) => {
    if (ROUTED_BLOCKS.includes(name)) return [rowOf(name, loadRoutedBlock(name, ['tt']).design, {})];
    return OPENROAD ? [rowOfRouter(name, OPENROAD)] : [];
  });
  const columns = ['C', 'Delay'].flatMap((kind) => [`${kind}: total`, `${kind}: error`, `${kind}: covered`]);
  printTable(
    'The plain → the routed model over the true values, and what caution covers',
    ['Design', ...columns],
    rows,
  );
}
