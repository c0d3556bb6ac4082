import type { Answers, CallName, CallRequest } from '../main/api/contract.ts';
import { call } from './api.ts';
import { type Question, workbench } from './workbench.svelte.ts';

/**
 * An answer that the user's next click may need. It is asked for as soon as its question arises, but one at a time,
 * so a moving pointer skips questions and queues none. A failure gives no answer: the click itself will report it.
 */
export class Lookahead<Name extends CallName> {
  private readonly name: Name;
  /** The request, as text. */
  private wanted = $state<string | null>(null);
  private known = $state.raw<{ request: string; answer: Answers[Name] | null } | null>(null);
  private pending: { request: string; answer: Promise<Answers[Name] | null> } | null = null;
  private isAsking = false;

  /** Lasts as long as the component that makes it. */
  constructor(name: Name, question: () => Question<Name> | null) {
    this.name = name;
    const wanted = $derived(this.requestFor(question()));
    $effect(() => {
      this.wanted = wanted;
      if (wanted) void this.catchUp();
      else this.known = null;
    });
    $effect(() => () => (this.wanted = null));
  }

  /** The last answer since there has been a question. */
  get latest(): Answers[Name] | null {
    return this.known?.answer ?? null;
  }

  /** Whether `latest` answers the present question. */
  get isCurrent(): boolean {
    return this.known?.request === this.wanted;
  }

  /** The answer, if it has come or is on its way. */
  async answerTo(question: Question<Name>): Promise<Answers[Name] | null> {
    const wanted = this.requestFor(question);
    return [this.known, this.pending].find((one) => one?.request === wanted)?.answer ?? null;
  }

  private requestFor(question: Question<Name> | null): string | null {
    return question && workbench.shown && JSON.stringify({ ...workbench.at, ...question });
  }

  private async catchUp(): Promise<void> {
    if (this.isAsking) return;
    this.isAsking = true;
    await workbench.idle();
    while (this.wanted && !this.isCurrent) {
      const request = this.wanted;
      this.pending = { request, answer: call(this.name, JSON.parse(request) as CallRequest<Name>).catch(() => null) };
      const answer = await this.pending.answer;
      this.pending = null;
      if (this.wanted) this.known = { request, answer };
      await workbench.idle();
    }
    this.isAsking = false;
  }
}
