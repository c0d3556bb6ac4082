import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateDesign } from '../app/examples/generate.ts';
import { sampleLibrary } from '../app/examples/sample-library.ts';
import { textOf } from '../app/formats/source.ts';

/** Writes a generated design and the sample library into a folder, as a user would have them. */
export function writeSampleFiles(folder: string, { cells = 300, editDef = (text: string) => text } = {}) {
  const { lef, lib } = sampleLibrary();
  const { def, sdc } = generateDesign({ cells });
  const write = (name: string, text: string) => {
    writeFileSync(join(folder, name), text);
    return join(folder, name);
  };
  return {
    project: join(folder, 'chip.slackline'),
    lef: [write('cells.lef', textOf(lef))],
    lib: [write('cells.lib', textOf(lib))],
    def: write('chip.def', editDef(textOf(def))),
    sdc: [write('chip.sdc', textOf(sdc))],
  };
}
