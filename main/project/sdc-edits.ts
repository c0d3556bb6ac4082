/** Changes to the project's own copies of its SDC files. They travel as splices, since a file may have megabytes. */
import { UserError } from '../../app/common/errors.ts';
import { textOf } from '../../app/formats/source.ts';
import { decodeInput } from '../inputs/decode.ts';
import type { InputFile } from './records.ts';

export interface SdcEdit {
  /** A name that the project lacks makes a new file, common to all modes. */
  file: string;
  /** In order, and by their places in the stored text, counted in UTF-16 units. */
  splices: { from: number; to: number; insert: string }[];
}

export const isScript = ({ kind }: InputFile): boolean => kind === 'sdc' || kind === 'sourced';

export const scriptText = ({ name, content }: InputFile): string => textOf(decodeInput(name, content));

function spliced(text: string, { file, splices }: SdcEdit): Buffer {
  let [result, kept] = ['', 0];
  for (const { from, to, insert } of splices) {
    if (from < kept || to < from || to > text.length) throw new UserError(`The changes do not fit ${file}.`);
    result += text.slice(kept, from) + insert;
    kept = to;
  }
  return Buffer.from(result + text.slice(kept));
}

/** Every SDC file then describes the design as it stands, which is the one that the user wrote for. */
export function withSdcEdits(inputs: InputFile[], edits: SdcEdit[] = []): InputFile[] {
  if (edits.length === 0) return inputs;
  const added = edits
    .filter(({ file }) => !inputs.some((input) => isScript(input) && input.name === file))
    .map(({ file }): InputFile => ({ kind: 'sdc', name: file, content: new Uint8Array() }));
  return [...inputs, ...added].map((input) => {
    if (!isScript(input)) return input;
    const edit = edits.find(({ file }) => file === input.name);
    return { ...input, since: undefined, content: edit ? spliced(scriptText(input), edit) : input.content };
  });
}
