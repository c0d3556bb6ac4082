/** The changes that the user makes by hand. Each becomes a revision, so each can be undone. */
import { commandWith } from '../app/shell/echo-options.ts';
import { nameWord } from '../app/shell/spell.ts';
import type { TimingSummary } from '../app/timing/report-types.ts';
import type { Effect } from '../app/view/forecast.ts';
import { unpackColumns } from '../app/view/packing.ts';
import { isSameTarget, type Target } from '../app/view/targets.ts';
import type { AskedEdit, EditResult } from '../main/api/contract.ts';
import { call } from './api.ts';
import { transcript } from './console/transcript.svelte.ts';
import { pickFiles } from './dialogs/picker.svelte.ts';
import { describeBreaks } from './effects.ts';
import { counted, decimal, signedDuration } from './format.ts';
import { frameDrawn } from './frames.ts';
import { lens } from './lens.svelte.ts';
import { selection } from './selection.svelte.ts';
import { type Question, workbench } from './workbench.svelte.ts';

/** Names the scenario and the check, unless they are the usual ones. */
function effectOn(before: TimingSummary | undefined, after = workbench.shown?.summary): string {
  if (!before || !after) return '';
  const [old, now] = [before, after].map((summary) => lens.figuresOf(summary)[lens.check]);
  if (now.worstSlackPs === null) return 'Nothing is timed';
  const seen = [lens.check === 'hold' && 'Hold', lens.scenario].filter(Boolean).join(' in ');
  const worst = now.worstSlackPs - (old.worstSlackPs ?? 0);
  return `${seen && `${seen}: `}Δ WNS ${signedDuration(worst)}, Δ TNS ${signedDuration(now.tnsPs - old.tnsPs)}`;
}

/** An edit's result as it was worked out beforehand, for this revision and selection. */
export interface Foresight {
  revision: number;
  selected: Target | null;
  result: EditResult & { effect: Effect };
}

/** The result is shown first, at once if it was foreseen. Making and saving it take a core that the picture needs. */
export function applyEdit(
  edit: AskedEdit,
  coming?: Foresight | Promise<Foresight | undefined>,
  onShown?: () => void,
): Promise<void> {
  return workbench.inTurn(null, async () => {
    const foresight = await coming;
    const { at, shown, status } = workbench;
    const selected = selection.target;
    const make = async (): Promise<EditResult> =>
      unpackColumns(await call('edit', { ...at, ...lens.asked, edit, selected }));
    const isForeseen = foresight?.revision === at.revision && isSameTarget(foresight.selected, selected);
    const result = isForeseen ? foresight.result : await make();
    if (result.label === null || !shown) return;
    if (selection.target === selected && (selected || result.selection)) selection.take(result.selection);
    const pushed = result.pushed > 0 ? `, ${counted(result.pushed, 'neighbour')} moved` : '';
    const decap = result.decapLostUm2 > 0.005 ? `, ${decimal(result.decapLostUm2, 2)} µm² of decap lost` : '';
    workbench.showEdit(result);
    const breaks = isForeseen ? describeBreaks(foresight.result.effect) : [];
    workbench.status = [`${effectOn(shown.summary)}${pushed}${decap}. ${result.label}.`, ...breaks].join(' ');
    onShown?.();
    try {
      await frameDrawn();
      if (isForeseen) await make();
      workbench.list(await call('savedProject', { project: at.project }));
    } catch (error) {
      workbench.status = status;
      await workbench.show(shown.project);
      void workbench.attempt(() => selection.update());
      throw error;
    }
  });
}

/** For a change that the host saves by itself. It gives the words for the status bar. */
function applyOnHost(label: string, change: () => Promise<string>): Promise<void> {
  return workbench.inTurn(label, async () => {
    const before = workbench.shown?.summary;
    const done = await change();
    await workbench.refresh();
    workbench.status = `${effectOn(before)}. ${done}.`;
  });
}

export function setDontTouch(marks: Question<'setDontTouch'>): Promise<void> {
  return workbench.inTurn(null, async () => {
    const label = await call('setDontTouch', { ...workbench.at, ...marks });
    await workbench.refresh();
    workbench.status = `${label}.`;
  });
}

/** Marks what is selected, or clears its mark. */
export async function toggleDontTouch(): Promise<void> {
  const { region, inspection } = selection;
  const { cell, net } = inspection ?? {};
  if (region) await setDontTouch({ cells: region.cells, nets: [], isSet: true });
  else if (cell) await setDontTouch({ cells: [cell.id], nets: [], isSet: !cell.isDontTouch });
  else if (net) await setDontTouch({ cells: [], nets: [net.id], isSet: !net.isDontTouch });
}

export const applyNetPoint = (question: Question<'solveNet'>, point: number): Promise<void> =>
  applyOnHost('Applying the solution', async () => {
    const { net, applied } = await call('solveNet', { ...workbench.at, ...question, apply: point });
    transcript.add('action', commandWith('solve_net', { ...question, net: undefined, apply: point }, nameWord(net)));
    if (applied?.revision === null) return `Point ${point} is ${net} as it stands`;
    if (applied?.warning) workbench.error = `Point ${point} was applied. ${applied.warning}`;
    return `Applied point ${point} to ${net}`;
  });

export const carryChanges = (question: Question<'carryChanges'>): Promise<void> =>
  applyOnHost('Applying the changes', () => call('carryChanges', { ...workbench.at, ...question }));

export const legalize = (): Promise<void> => applyOnHost('Legalising', () => call('legalize', workbench.at));

export const toggleDecaps = (): Promise<void> =>
  applyOnHost('Marking the decaps', () => call('toggleDecaps', workbench.at));

export async function applyEcoList(): Promise<void> {
  const [list] = await pickFiles({ title: 'Apply an ECO list', several: false });
  if (list) await applyOnHost('Applying the list', () => call('applyList', { ...workbench.at, list }));
}
