import { readSdc } from '../../app/formats/sdc/read.ts';
import type { Mode } from '../../app/timing/constraints/constraints.ts';
import type { Workspace } from './workspace.ts';

/** Scripts that run after the SDC files of their modes. */
export type AddedSdc = { mode: string; name: string; text: string }[];

/**
 * The modes that a revision would have if it were saved now with these scripts. The warnings are those that the project's
 * own files did not give before: they are read against the netlist as it stands.
 */
export function readWithSdc(workspace: Workspace, added: AddedSdc): { modes: Mode[]; warnings: string[] } {
  const { modes: scripts, resolveSource } = workspace.modeScripts();
  const known = new Set(workspace.file.report(workspace.revision).notices.map(({ message }) => message));
  const warnings: string[] = [];
  const modes = scripts.map(({ name, files }, index) => {
    const own = added.filter(({ mode }) => mode === name).map(({ name, text }) => ({ name, bytes: Buffer.from(text) }));
    if (own.length === 0) return workspace.modes[index];
    const { constraints, notices } = readSdc(workspace.design, [...files, ...own], resolveSource);
    for (const { severity, file, line, message } of notices) {
      if (severity === 'warning' && !known.has(message)) warnings.push(`${file}:${line}: ${message}`);
    }
    return { name, constraints };
  });
  return { modes, warnings };
}
