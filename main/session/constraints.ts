/** The SDC files of a revision, and what is wrong with them as the user edits them. */
import { InputError, type Notice } from '../../app/common/errors.ts';
import type { WireModel } from '../../app/design/design.ts';
import { readSdc } from '../../app/formats/sdc/read.ts';
import type { Workspace } from '../project/workspace.ts';
import { modeScripts } from '../project/read-inputs.ts';
import type { InputFile } from '../project/records.ts';
import { type SdcEdit, scriptText, withSdcEdits } from '../project/sdc-edits.ts';
import type { Session } from './session.ts';
import { describeWire } from '../../app/formats/link/wire-model.ts';

export interface ConstraintFiles {
  /** In the order of reading. `modes` is empty for a file that all modes read, or that another file sources. */
  files: { name: string; text: string; modes: string[]; isSourced: boolean }[];
  /** The estimate of each corner. */
  wires: (WireModel & { corner: string })[];
  /** The values that the user gave, if any. */
  givenWire: { ohmPerUm: number; fFPerUm: number } | null;
  isExtracted: boolean;
}

/** An error stops the reading of its mode, and the saving. */
export type SdcProblem = Omit<Notice, 'severity'> & { severity: Notice['severity'] | 'error' };

const scriptsOf = ({ file, revision }: Workspace): InputFile[] =>
  (['sdc', 'sourced'] as const).flatMap((kind) => file.inputs(kind, revision));

export const CONSTRAINT_VIEWS = {
  constraintFiles({ workspace }: Session): ConstraintFiles {
    const { corners } = workspace.design;
    const byName = Map.groupBy(scriptsOf(workspace), ({ name }) => name);
    return {
      files: Array.from(byName, ([name, uses]) => ({
        name,
        text: scriptText(uses[0]),
        modes: uses.flatMap(({ scope }) => scope ?? []),
        isSourced: uses[0].kind === 'sourced',
      })),
      wires: corners.map(({ name, wire }) => ({ ...describeWire(wire), corner: name })),
      givenWire: workspace.file.settings(workspace.revision).wire ?? null,
      isExtracted: corners.some(({ extraction }) => extraction !== null),
    };
  },
  checkConstraints({ workspace }: Session, { sdcEdits }: { sdcEdits: SdcEdit[] }): SdcProblem[] {
    const settings = workspace.file.settings(workspace.revision);
    const { modes, resolveSource } = modeScripts(withSdcEdits(scriptsOf(workspace), sdcEdits), settings);
    const problems = modes.flatMap(({ files }): SdcProblem[] => {
      try {
        return readSdc(workspace.design, files, resolveSource).notices;
      } catch (error) {
        if (!(error instanceof InputError)) throw error;
        return [{ severity: 'error', file: error.file, line: error.line, message: error.reason }];
      }
    });
    return [...new Map(problems.map((problem) => [JSON.stringify(problem), problem])).values()];
  },
};
