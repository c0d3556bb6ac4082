import { generateDesign } from '../app/examples/generate.ts';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import { textOf } from '../app/formats/source.ts';
import { designFromText, type LoadedDesign } from './load-design.ts';

interface Changes {
  /** Appended to the generated constraints. */
  sdc?: string;
  editDef?: (text: string) => string;
}

export function generatedTexts(cells: number, { sdc = '', editDef = (text) => text }: Changes = {}) {
  const [library, generated] = [sampleLibrary(), generateDesign({ cells })];
  return {
    lef: textOf(library.lef),
    lib: textOf(library.lib),
    def: editDef(textOf(generated.def)),
    sdc: `${textOf(generated.sdc)}\n${sdc}\n`,
  };
}

/** A placed design on the sample library that fails timing. */
export const generatedDesign = (cells: number, changes?: Changes): LoadedDesign =>
  designFromText(generatedTexts(cells, changes));
