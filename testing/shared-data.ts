import { readFileSync } from 'node:fs';
import { join, resolve } from 'node:path';

/** Real designs and the referee. They are outside data, so they live beside the checkout. */
export const SHARED = resolve(import.meta.dirname, '../../shared');

export interface SharedDesign {
  lef: string[];
  lib: string[];
  def: string;
  sdc: string;
  wire: { ohmPerUm: number; fFPerUm: number };
}

/** The input files of a design in `../shared/designs`, as absolute paths. */
export function sharedDesign(name: string): SharedDesign {
  const folder = join(SHARED, 'designs', name);
  const design = JSON.parse(readFileSync(join(folder, 'design.json'), 'utf8'));
  const platformFolder = join(SHARED, 'platforms', design.platform);
  const platform = JSON.parse(readFileSync(join(platformFolder, 'platform.json'), 'utf8'));
  const inPlatform = (file: string): string => join(platformFolder, file);
  return {
    lef: platform.lef.map(inPlatform),
    lib: platform.lib.map(inPlatform),
    def: join(folder, design.def),
    sdc: join(folder, design.sdc),
    wire: platform.wire,
  };
}
