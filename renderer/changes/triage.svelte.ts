/* eslint-disable svelte/prefer-svelte-reactivity -- The ticks are replaced whole, which is one update for any number. */
import type { ChangeQuery } from '../../app/eco/change-query.ts';

export const UNFILTERED = { text: '', kind: null, check: null } as const;

/** The work on one list of changes. */
export class Triage {
  query = $state<ChangeQuery>({ ...UNFILTERED, order: 'list', isDescending: false });
  /** Rows of the whole list, so a filter hides ticks and does not drop them. */
  ticked = $state.raw<ReadonlySet<number>>(new Set());

  tick(rows: number[], isTicked: boolean): void {
    const ticked = new Set(this.ticked);
    for (const row of rows) ticked[isTicked ? 'add' : 'delete'](row);
    this.ticked = ticked;
  }
}

const known = new Map<string, Triage>();

/** It lasts while other tabs or other revisions are shown. */
export function triageOf(key: string): Triage {
  if (!known.has(key)) known.set(key, new Triage());
  return known.get(key) as Triage;
}
