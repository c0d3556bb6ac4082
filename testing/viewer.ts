import { onTestFinished } from 'vitest';
import { Viewer, type ViewName, type ViewResult } from '../main/session/views.ts';

/** Asks about a project as the workbench does, until the test ends. */
export function viewerOf(project: string) {
  const viewer = new Viewer();
  onTestFinished(() => viewer.release());
  return <Name extends ViewName>(name: Name, request: object) =>
    viewer.answer(name, { project, ...request }) as Promise<ViewResult<Name>>;
}
