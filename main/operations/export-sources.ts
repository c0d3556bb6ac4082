/** What exports take from a revision's input files, beyond the design that was read from them. */
import { UserError } from '../../app/common/errors.ts';
import { summarizeSupplies, type Supplies } from '../../app/design/supplies.ts';
import { counted } from '../../app/eco/change-list.ts';
import { readDefSupplies } from '../../app/formats/def/supplies.ts';
import { writeDef } from '../../app/formats/def/write.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import { readVerilogSupplies } from '../../app/formats/verilog/supplies.ts';
import { decodeInput } from '../inputs/decode.ts';
import type { Workspace } from '../project/workspace.ts';

const sourcesOf = ({ file, revision }: Workspace, kind: 'def' | 'verilog'): SourceFile[] =>
  file.inputs(kind, revision).map(({ name, content }) => decodeInput(name, content));

export function defOf(workspace: Workspace): Uint8Array[] {
  const [original] = sourcesOf(workspace, 'def');
  if (!original) throw new UserError('This project was imported without a DEF, so it has no placement to export.');
  return writeDef(original, workspace.imported, workspace.design);
}

/** Those of a placed design are read from its DEF export, so that the layout and the netlist agree in LVS. */
export function suppliesOf(workspace: Workspace): Supplies {
  const netlists = sourcesOf(workspace, 'verilog');
  if (netlists.length > 0) return readVerilogSupplies(netlists, workspace.design);
  return readDefSupplies({ name: 'the exported DEF', bytes: Buffer.concat(defOf(workspace)) }, workspace.design);
}

export function supplyWarnings({ design }: Workspace, supplies: Supplies): string[] {
  const { usual, open } = summarizeSupplies(design, supplies);
  if (usual.size === 0) return ['The input connects no supply pin, so the netlist has none.'];
  const pins = [...open].map(([pin, count]) => `${pin} of ${counted(count, 'cell')}`);
  return pins.length > 0 ? [`The input has these supply pins on no net, so they are open: ${pins.join(', ')}.`] : [];
}
