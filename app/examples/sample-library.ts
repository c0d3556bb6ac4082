import { type SourceFile, sourceFromText } from '../formats/source.ts';
import { sampleLef } from './sample-lef.ts';
import { sampleLiberty } from './sample-liberty.ts';

/** The cell library of the examples, in ps and fF. */
export function sampleLibrary(): { lef: SourceFile; lib: SourceFile } {
  return { lef: sourceFromText('sample.lef', sampleLef()), lib: sourceFromText('sample.lib', sampleLiberty()) };
}
