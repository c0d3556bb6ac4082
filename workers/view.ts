import { type Outcome, outcomeOf } from '../main/jobs/outcome.ts';
import { Viewer, type ViewName, type ViewRequest } from '../main/session/views.ts';

export type ViewTask = { name: ViewName; request: ViewRequest } | { name: 'release' };

const viewer = new Viewer();

export default function runView(task: ViewTask): Promise<Outcome<unknown>> {
  return outcomeOf(() => (task.name === 'release' ? viewer.release() : viewer.answer(task.name, task.request)));
}
