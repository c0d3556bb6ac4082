import { type Outcome, outcomeOf } from '../main/jobs/outcome.ts';
import { Viewer, type ViewTask } from '../main/session/views.ts';

const viewer = new Viewer();

export default function runView(task: ViewTask): Promise<Outcome<unknown>> {
  return outcomeOf(() => (task.name === 'release' ? viewer.release() : viewer.answer(task.name, task.request)));
}
