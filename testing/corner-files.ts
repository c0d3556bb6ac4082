/** A small design with three corners and their parasitics, as files. */
import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { textOf } from '../app/formats/source.ts';
import { importDesign } from '../app/formats/import.ts';
import { writeSpef } from '../app/formats/spef/write.ts';
import { readInput } from '../main/inputs/read.ts';
import { threeCorners } from './corners.ts';
import { writeSampleFiles } from './sample-files.ts';

export function put(path: string, content: string | Uint8Array): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, content);
  return path;
}

export function writeCornerFiles(folder: string, cells = 300) {
  const files = writeSampleFiles(folder, { cells });
  const [lef, lib] = [files.lef, files.lib].map((paths) => paths.map(readInput));
  /** What an extractor would make of a DEF. */
  const extract = (def: string, name: string, fFPerUm: number) => {
    const { design } = importDesign({ lef, lib, def: readInput(def), wire: { ohmPerUm: 4, fFPerUm } });
    return put(join(folder, name), Buffer.concat(writeSpef(design)));
  };
  const parasitics = { tt: ['nom', 0.2], ss: ['max', 0.26], ff: ['min', 0.15] } as const;
  const corners = threeCorners(lib[0]).map(({ name, lib: [own] }) => {
    const [rc, fFPerUm] = parasitics[name as keyof typeof parasitics];
    const spef = [extract(files.def, `chip.${rc}.spef`, fFPerUm)];
    return { name, lib: [put(join(folder, `cells_${name}.lib`), textOf(own))], spef };
  });
  const withPeriod = (name: string, period: number) =>
    put(join(folder, name), readFileSync(files.sdc[0], 'utf8').replace(/-period \S+/, `-period ${period}`));
  return { ...files, corners, extract, withPeriod };
}
