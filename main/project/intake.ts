/** Reads and times a set of inputs that is not yet in a project. An import and an update both begin so. */
import { cloneDesign } from '../../app/design/design.ts';
import type { Team } from '../../app/parallel/team.ts';
import { hasGivenActivity, withPower } from '../../app/power/report.ts';
import type { TimingSummary } from '../../app/timing/report-types.ts';
import { timingCoverage, timingSummary } from '../../app/timing/reports/summary.ts';
import { Timer } from '../../app/timing/timer.ts';
import { enterStage, type JobControl } from '../jobs/control.ts';
import { compressedAll } from './compression.ts';
import { snapshotOf } from './load.ts';
import { powerLibrariesOf } from './power-libraries.ts';
import { type Imported, readInputs, readScriptsOnto, type SourceFinder, type Step } from './read-inputs.ts';
import type { ImportSettings, InputFile, InputSet } from './records.ts';
import { describeWire } from '../../app/formats/link/wire-model.ts';

export interface Offer {
  inputs: InputFile[];
  settings: Omit<ImportSettings, 'sources'>;
  findSource: SourceFinder;
  history?: Step[];
  /** Where only the constraints are new: the design after the history, which is then not read again. */
  known?: Parameters<typeof readScriptsOnto>[0];
  /** Whether the timer will be used for edits, and so needs a design of its own. */
  isKept?: boolean;
}

export interface Intake {
  imported: Imported;
  timer: Timer;
  figures: TimingSummary;
  /** As the project is to store it. */
  set: InputSet;
  snapshot: Uint8Array;
}

export async function takeIn(offer: Offer, team: Team | Promise<Team>, control: JobControl): Promise<Intake> {
  const settings: ImportSettings = { ...offer.settings, sources: [] };
  const sourced = new Map<string, InputFile>();
  const findSource: SourceFinder = (asked, from) => {
    const known = settings.sources.find((source) => source.asked === asked && source.from === from);
    if (known) return sourced.get(known.name);
    const found = offer.findSource(asked, from);
    if (!found) return undefined;
    if (!sourced.has(found.name)) sourced.set(found.name, found);
    settings.sources.push({ from, asked, name: found.name });
    return sourced.get(found.name);
  };
  enterStage(control, 'Reading the files', 0.05);
  const stored = compressedAll(offer.inputs);
  const imported = offer.known
    ? readScriptsOnto(offer.known, offer.inputs, settings, findSource)
    : await readInputs(offer.inputs, settings, findSource, offer.history);
  const { start, modes, notices } = imported;
  enterStage(control, 'Timing the design', 0.6);
  const snapshot = snapshotOf(imported);
  const timer = new Timer(offer.isKept ? cloneDesign(start) : start, modes, await team);
  const summary = timingSummary(timer);
  const report = { wire: describeWire(start.wire), notices, ...timingCoverage(timer) };
  enterStage(control, 'Saving the project', 0.9);
  const inputs = [...(await stored), ...(await compressedAll([...sourced.values()]))];
  const figures = hasGivenActivity(timer)
    ? withPower(
        summary,
        timer,
        powerLibrariesOf(() => inputs),
      )
    : summary;
  return { imported, timer, figures, set: { design: start.name, inputs, settings, report }, snapshot: await snapshot };
}
