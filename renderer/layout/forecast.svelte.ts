import type { Effect } from '../../app/view/editor.ts';
import type { HandEdit } from '../../app/view/hand-edits.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import type { EditPreview } from '../../main/api/contract.ts';
import type { Foresight } from '../editing.ts';
import { Lookahead } from '../lookahead.svelte.ts';
import { selection } from '../selection.svelte.ts';
import { workbench } from '../workbench.svelte.ts';

/** What the edit under the pointer would do. It follows the pointer as fast as the host can time. */
export class Forecast {
  private readonly previews: Lookahead<'previewEdit'>;

  /** Lasts as long as the component that makes it. */
  constructor(intent: () => HandEdit | null) {
    this.previews = new Lookahead('previewEdit', () => {
      const edit = intent();
      return edit && { edit, selected: selection.target };
    });
  }

  /** Or why the edit cannot be made. Null until the first is known. */
  get effect(): Effect | string | null {
    const { latest } = this.previews;
    return latest && unpackColumns<EditPreview>(latest).effect;
  }

  /** False while `effect` is for a place that the pointer has left. */
  get isCurrent(): boolean {
    return this.previews.isCurrent;
  }

  async foresightOf(edit: HandEdit): Promise<Foresight | undefined> {
    const [{ revision }, selected] = [workbench.at, selection.target];
    const answer = await this.previews.answerTo({ edit, selected });
    const result = answer && unpackColumns<EditPreview>(answer);
    return result && 'label' in result ? { revision, selected, result } : undefined;
  }
}
