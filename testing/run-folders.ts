/** The sample design, laid out as the open flows lay out their runs and PDKs. */
import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { put, writeCornerFiles } from './corner-files.ts';

export const PVTS = { tt: 'tt_025C_1v80', ss: 'ss_100C_1v60', ff: 'ff_n40C_1v95' };

export function writeRunParts(folder: string) {
  mkdirSync(join(folder, 'plain'));
  const files = writeCornerFiles(join(folder, 'plain'));
  const copy = (from: string, ...to: string[]) =>
    put(join(folder, ...to), to.at(-1)!.endsWith('.gz') ? gzipSync(readFileSync(from)) : readFileSync(from));
  const [tt, ss, ff] = files.corners;
  const spefs = { nom: tt.spef[0], max: ss.spef[0], min: ff.spef[0] };
  const lef = readFileSync(files.lef[0], 'utf8');
  const cellsStart = lef.search(/^MACRO/m);

  function writePdk() {
    const library = ['pdks', 'demoA', 'libs.ref', 'cells'];
    put(join(folder, ...library, 'techlef', 'cells__nom.tlef'), lef.slice(0, cellsStart));
    put(join(folder, ...library, 'lef', 'cells.lef'), lef.slice(cellsStart));
    put(join(folder, 'pdks/demoA/libs.ref/alpha/lef/alpha.lef'), 'MACRO OTHER\n  SIZE 1 BY 1 ;\nEND OTHER\n');
    for (const { name, lib } of files.corners) copy(lib[0], ...library, 'lib', `cells__${PVTS[name]}.lib.gz`);
    put(join(folder, 'pdks/demoA/libs.tech/openlane/alpha/drc_exclude.cells'), 'INV_X1\n');
    put(join(folder, 'pdks/demoA/libs.tech/openlane/cells/drc_exclude.cells'), '# Too large\nBUF_X8\n');
    return join(folder, 'pdks');
  }

  function writeFinalViews(final: string, spefPath = (rc: string) => `${rc}/chip.${rc}.spef`) {
    copy(files.def, final, 'def', 'chip.def');
    copy(files.sdc[0], final, 'sdc', 'chip.sdc');
    for (const [rc, spef] of Object.entries(spefs)) copy(spef, final, 'spef', spefPath(rc));
    // The block's own views, which are no inputs.
    put(join(folder, final, 'lef', 'chip.lef'), 'MACRO chip\nEND chip\n');
  }

  /** As a repository keeps it: the final views, without the settings. */
  function writeLibreLaneRun(run: string, corners: string[]) {
    writeFinalViews(`${run}/final`);
    for (const name of corners) put(join(folder, run, 'final/lib', name, `chip__${name}.lib`), 'library (chip) {}\n');
    return join(folder, run);
  }

  return { ...files, spefs, copy, writePdk, writeFinalViews, writeLibreLaneRun };
}
