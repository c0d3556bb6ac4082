import type { Effect } from '../../app/view/forecast.ts';
import { failureOf } from '../api.ts';
import { type Question, workbench } from '../workbench.svelte.ts';

/** This many of the cheapest points are timed unasked, and as many along the curve. Any other is when pointed at. */
const TIMED_POINTS = 10;

type Asked = Omit<Question<'tryNetPoint'>, 'point'> & { count: number };

/** The timer's verdicts on the net lab's points. One is tried at a time, so that a click waits for no more. */
export class PointTrials {
  effects = $state<(Effect | string | undefined)[]>([]);

  /** Lasts as long as the component that makes it. */
  constructor(asked: () => Asked | null, pointed: () => number | null) {
    const text = $derived(JSON.stringify([workbench.revision, asked()]));
    let [round, isTrying] = [0, false];
    const tryAll = async (): Promise<void> => {
      isTrying = true;
      for (;;) {
        await workbench.idle();
        const [own, wanted] = [round, isAlive && asked()];
        if (!wanted) break;
        const { count, ...question } = wanted;
        const spread = Array.from({ length: TIMED_POINTS }, (_, at) =>
          Math.round((at * (count - 1)) / (TIMED_POINTS - 1)),
        );
        const point = [pointed() ?? 0, ...spread, ...spread.keys()].find((one) => one < count && !this.effects[one]);
        if (point === undefined) break;
        const effect = await workbench
          .ask('tryNetPoint', { ...question, point })
          .catch((error) => failureOf(error).message);
        if (own === round) this.effects[point] = effect;
      }
      isTrying = false;
    };
    let isAlive = true;
    $effect(() => () => (isAlive = false));
    $effect(() => {
      void text;
      round++;
      this.effects = [];
    });
    $effect(() => {
      void [text, pointed()];
      if (!isTrying) void tryAll();
    });
  }
}
