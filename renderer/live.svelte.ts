import type { Answers, CallName, CallRequest } from '../main/api/contract.ts';
import { call, failureOf } from './api.ts';
import { type Question, workbench } from './workbench.svelte.ts';

/** An answer that follows its question and the shown revision. The old one stays until the new one has come. */
export class Live<Name extends CallName> {
  value = $state.raw<Answers[Name] | null>(null);
  failure = $state<string | null>(null);
  isLoading = $state(false);

  /** Lasts as long as the component that makes it. A null question has no answer. */
  constructor(name: Name, question: () => Question<Name> | null, delayMs = 0) {
    // As text, so that a question that is built anew but is the same is not asked again.
    const asked = $derived(workbench.shown && JSON.stringify([workbench.at, question()]));
    $effect(() => {
      const [at, body] = JSON.parse(asked ?? '[]');
      this.failure = null;
      this.isLoading = Boolean(body);
      if (!body) return void (this.value = null);
      let isWanted = true;
      const timeout = setTimeout(async () => {
        await workbench.settled;
        // The change that was waited for may have made the question stale.
        await new Promise((resolve) => setTimeout(resolve));
        if (!isWanted) return;
        const outcome = await call(name, { ...at, ...body } as CallRequest<Name>).then(
          (value) => ({ value, failure: null }),
          (error) => ({ value: null, failure: failureOf(error).message }),
        );
        if (isWanted) [this.value, this.failure, this.isLoading] = [outcome.value, outcome.failure, false];
      }, delayMs);
      return () => {
        isWanted = false;
        clearTimeout(timeout);
      };
    });
  }
}
