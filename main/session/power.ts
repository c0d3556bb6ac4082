import { type PowerReport, powerReports } from '../../app/power/report.ts';
import type { Session } from './session.ts';

export const POWER_VIEWS = {
  /** By revision. As in its figures, one without that scenario answers for that of its highest total. */
  power(session: Session, { of, scenario }: { of: number[]; scenario?: string }): Record<number, PowerReport> {
    const { workspace } = session;
    const reports = of.map((revision, side) => {
      const all = session.remember(`power ${side}`, revision, () => {
        const timer = revision === workspace.revision ? workspace.timer : workspace.timerAt(revision);
        return powerReports(timer, workspace.powerLibraries(revision));
      });
      return [revision, all.find((report) => report.scenario === scenario) ?? all[0]];
    });
    return Object.fromEntries(reports);
  },
};
