import type { Check, TimingSummary } from '../app/timing/report-types.ts';
import { figuresIn, type Lens } from '../app/view/scenarios.ts';

/** The scenario and the check that every panel and the layout's colours follow. `workbench.look` changes them. */
class ChosenLens {
  /** Undefined for the worst of all. */
  scenario = $state<string | undefined>();
  check = $state<Check>('setup');

  /** For a request. */
  get asked(): Required<Pick<Lens, 'check'>> & Lens {
    return { scenario: this.scenario, check: this.check };
  }

  set({ scenario, check = 'setup' }: Lens): void {
    [this.scenario, this.check] = [scenario, check];
  }

  figuresOf(summary: TimingSummary): TimingSummary {
    return figuresIn(summary, this.scenario);
  }
}

export const lens = new ChosenLens();
