import type { Edit } from '../../app/design/edits.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import type { Workspace } from './workspace.ts';

/** The same workspace, but an operation that commits to it hands its edits to `take`, and saves nothing. */
export function withoutSaving(workspace: Workspace, take: (edits: readonly Edit[], label: string) => void): Workspace {
  const commit: Workspace['commit'] = (label, _origin, edits, figures = timingSummary(workspace.timer)) => {
    take(edits, label);
    return { ...workspace.file.revision(workspace.revision), figures };
  };
  return Object.assign(Object.create(workspace), { commit });
}
