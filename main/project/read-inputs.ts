import { designWithoutCells } from '../../app/clock/sinks/no-design.ts';
import type { Notice } from '../../app/common/errors.ts';
import type { Design } from '../../app/design/design.ts';
import { importDesign } from '../../app/formats/import.ts';
import { readSdc } from '../../app/formats/sdc/read.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import type { Constraints } from '../../app/timing/constraints/constraints.ts';
import { decodeInput } from '../inputs/decode.ts';
import { inflated } from './compression.ts';
import type { ImportSettings, InputFile, InputKind } from './records.ts';

export interface Imported {
  design: Design;
  constraints: Constraints;
}

/** Finds the file that an SDC file named `from` asks for with `source`. */
export type SourceFinder = (asked: string, from: string) => InputFile | undefined;

/** Runs the readers. The first import and every later one from the project's copies both come through here. */
export async function readInputs(
  inputs: InputFile[],
  { top, wire }: ImportSettings,
  findSource: SourceFinder,
): Promise<Imported & { notices: Notice[] }> {
  const unpacked = await Promise.all(inputs.map((input) => (input.kind === 'sourced' ? input : inflated(input))));
  const decode = ({ name, content }: InputFile): SourceFile => decodeInput(name, content);
  const filesOf = (kind: InputKind): SourceFile[] => unpacked.filter((input) => input.kind === kind).map(decode);
  const [lef, lib, [def], verilog, spef] = (['lef', 'lib', 'def', 'verilog', 'spef'] as const).map(filesOf);
  const { design, notices } =
    inputs.length > 0
      ? importDesign({ lef, lib, def, verilog, spef, top, wire })
      : { design: designWithoutCells(top ?? ''), notices: [] };
  const sdc = readSdc(design, filesOf('sdc'), (asked, from) => {
    const found = findSource(asked, from);
    return found ? decode(found) : null;
  });
  return { design, constraints: sdc.constraints, notices: inputs.length > 0 ? [...notices, ...sdc.notices] : [] };
}
