/** The net lab: a net's curve by the linear model, the timer's verdict on a point of it, and applying one. */
import { UserError } from '../../app/common/errors.ts';
import { loadsOf } from '../../app/design/queries.ts';
import type { Effect, Trial } from '../../app/view/forecast.ts';
import type { Lens } from '../../app/view/scenarios.ts';
import { solveNetIn, type SolvedNet, studyNet } from '../operations/net.ts';
import { makeSolution } from '../operations/net/apply.ts';
import type { NetReport, NetRequest } from '../operations/net/types.ts';
import { effectOrRefusal, requireWritable } from './editing.ts';
import { type Session, SOLVED_NET } from './session.ts';

type NetQuestion = Omit<NetRequest, 'project'>;

function solved(session: Session, question: NetQuestion): SolvedNet {
  const { workspace } = session;
  const request = { ...question, project: workspace.file.path, revision: workspace.revision };
  session.markDontTouch();
  return session.remember(SOLVED_NET, Object.entries(request).sort(), () => studyNet(workspace, request));
}

export const NET_LAB_VIEWS = {
  solveNet(session: Session, request: NetRequest): NetReport {
    if (request.apply === undefined) return solved(session, request).report;
    requireWritable(session);
    session.markDontTouch();
    try {
      return solveNetIn(session.workspace, request);
    } finally {
      session.forgetEditor();
    }
  },
  /** Its slack is the worst at the net's sinks. */
  tryNetPoint: (
    session: Session,
    { question, point, scenario, check }: Lens & { question: NetQuestion; point: number },
  ): Effect | string =>
    effectOrRefusal(() => {
      const { timer, design } = session.workspace;
      const { study, solutions } = solved(session, question);
      if (point >= solutions.length) throw new UserError(`Point ${point} cannot be applied.`);
      const sinks = loadsOf(design, study.real.net);
      const trial: Trial = {
        cells: [],
        watchedPins: () => sinks,
        apply: () => makeSolution(timer, study, solutions[point]),
      };
      return session.editor.forecaster.effectOf(trial, { scenario, check });
    }),
};
