import type { Edit } from '../../app/design/edits.ts';
import { timingSummary } from '../../app/timing/reports/summary.ts';
import type { Workspace } from './workspace.ts';

/** The same workspace, but an operation that commits to it hands its edits to `take`, and saves nothing. */
export function withoutSaving(workspace: Workspace, take: (edits: readonly Edit[], label: string) => void): Workspace {
  const commit: Workspace['commit'] = (label, _origin, edits) => {
    take(edits, label);
    return { ...workspace.file.revision(workspace.revision), figures: timingSummary(workspace.timer) };
  };
  return Object.assign(Object.create(workspace), { commit });
}
