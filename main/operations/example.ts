import { mkdirSync } from 'node:fs';
import { dirname } from 'node:path';
import { UserError } from '../../app/common/errors.ts';
import type { SourceFile } from '../../app/formats/source.ts';
import { EXAMPLES } from '../../projects/index.ts';
import { addExampleClocks } from '../clock/example.ts';
import { cannotWrite } from '../files.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import type { InputFile, InputKind } from '../project/records.ts';
import { checkTarget, createProject, type ImportResult } from './import.ts';

export interface ExampleRequest {
  project: string;
  /** The first example if left out. */
  name?: string;
  force?: boolean;
}

export async function createExample(request: ExampleRequest, control: JobControl): Promise<ImportResult> {
  const { project, name = EXAMPLES[0].name } = request;
  const example = EXAMPLES.find((candidate) => candidate.name === name);
  if (!example) {
    throw new UserError(`There is no example ${name}. Choose from: ${EXAMPLES.map((known) => known.name).join(', ')}.`);
  }
  try {
    mkdirSync(dirname(project), { recursive: true });
  } catch (error) {
    throw cannotWrite(project, error);
  }
  checkTarget(request);
  enterStage(control, 'Generating the example', 0);
  const files = example.build();
  const inputsOf = (kind: InputKind, sources: SourceFile[] = [], scope?: string): InputFile[] =>
    sources.map(({ name, bytes }) => ({ kind, name, scope, content: bytes }));
  const { corners = [] } = files;
  const inputs = [
    ...(['lef', 'lib', 'def', 'sdc'] as const).flatMap((kind) => inputsOf(kind, [files[kind]].flat())),
    ...corners.flatMap(({ name, lib, spef }) => [...inputsOf('lib', lib, name), ...inputsOf('spef', spef, name)]),
  ];
  const result = await createProject({ ...request, corners: corners.map(({ name }) => ({ name })) }, inputs, control);
  if (example.clockNet) await addExampleClocks(project, example.clockNet);
  return result;
}
