/**
 * A process to be killed: `busy-writer.ts PROJECT SEED [REVISIONS]`. It saves revisions of many sizes as fast as it can,
 * and prints each one's number once it is saved. Now and then it also replaces an export and a second project.
 */
import { writeSync } from 'node:fs';
import { Random } from '../app/common/random.ts';
import type { Edit } from '../app/design/edits.ts';
import { replaceContent } from '../main/files.ts';
import { ProjectFile } from '../main/project/project-file.ts';

const [project, seed, revisions = Infinity] = process.argv.slice(2);
const random = new Random(Number(seed));
const file = ProjectFile.open(project);
const { figures } = file.revision(0);
const copy = {
  design: file.designName(),
  inputs: file.inputs(),
  settings: file.settings(),
  report: file.report(),
  figures,
};

const churn = (pairs: number): Edit[] =>
  Array.from({ length: pairs * 2 }, (_, step) => ({
    kind: step % 2 ? 'removeNet' : 'addNet',
    net: `n${seed}`.padEnd(400, '_'),
  }));

writeSync(1, `${file.currentRevision()}\n`);
for (let count = 0; count < Number(revisions); count++) {
  const edits = churn(random.pick([1, 10, 100, 1000]));
  const { id } = file.addRevision({
    parent: file.currentRevision(),
    label: seed,
    origin: { command: 'test' },
    edits,
    figures,
  });
  writeSync(1, `${id}\n`);
  if (count % 8 === 1) replaceContent(`${project}.txt`, [Buffer.alloc(2 ** 20, 'x'), Buffer.from('end')]);
  if (count % 8 === 3) ProjectFile.create(`${project}.second`, copy, true);
}
file.close();
