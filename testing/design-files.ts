import { existsSync } from 'node:fs';
import { join } from 'node:path';
import type { DesignFiles } from '../app/formats/import.ts';
import { type SourceFile, sourceFromText } from '../app/formats/source.ts';
import { readInput } from '../main/inputs/read.ts';
import { SHARED, sharedDesign } from './shared-data.ts';

export interface DesignTexts {
  lef?: string;
  lib: string;
  def?: string;
  verilog?: string;
  top?: string;
  spef?: string;
  sdc?: string;
  wire?: DesignFiles['wire'];
}

export type FilesWithSdc = DesignFiles & { sdc: SourceFile[] };

/** The files are called test.lef, test.lib, test.def, test.v, test.spef and test.sdc. */
export function filesFromText({ lef, lib, def, verilog, top, spef, sdc, wire }: DesignTexts): FilesWithSdc {
  const files = (ending: string, text?: string): SourceFile[] =>
    text === undefined ? [] : [sourceFromText(`test.${ending}`, text)];
  return {
    lef: files('lef', lef),
    lib: files('lib', lib),
    def: files('def', def)[0],
    verilog: files('v', verilog),
    spef: files('spef', spef),
    sdc: files('sdc', sdc),
    top,
    wire,
  };
}

/** The files of a design in `../shared/designs`. Its SPEF, if it has one, is read unless `withSpef` is false. */
export function sharedFiles(name: string, { withSpef = true } = {}): FilesWithSdc {
  const own = (ending: string): string => join(SHARED, 'designs', name, `${name}.${ending}`);
  const spef = withSpef ? [own('spef'), own('spef.gz')].filter(existsSync).map(readInput) : [];
  if (name === 'gcd_spef') {
    const lib = [readInput(join(SHARED, 'platforms/sky130hd/sky130hd_tt.lib.gz'))];
    return { lef: [], lib, verilog: [readInput(own('v'))], spef, sdc: [readInput(own('sdc'))] };
  }
  const { lef, lib, def, sdc, wire } = sharedDesign(name);
  return { lef: lef.map(readInput), lib: lib.map(readInput), def: readInput(def), spef, sdc: [readInput(sdc)], wire };
}
