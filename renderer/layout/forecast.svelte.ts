import type { Effect } from '../../app/view/forecast.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import type { AskedEdit, EditPreview } from '../../main/api/contract.ts';
import type { Foresight } from '../editing.ts';
import { lens } from '../lens.svelte.ts';
import { Lookahead } from '../lookahead.svelte.ts';
import { selection } from '../selection.svelte.ts';
import { workbench } from '../workbench.svelte.ts';

/** What the edit under the pointer would do. It follows the pointer as fast as the host can time. */
export class Forecast {
  private readonly previews: Lookahead<'previewEdit'>;

  /** Lasts as long as the component that makes it. */
  constructor(intent: () => AskedEdit | null) {
    this.previews = new Lookahead('previewEdit', () => {
      const edit = intent();
      return edit && { edit, selected: selection.target, ...lens.asked };
    });
  }

  /** Or why the edit cannot be made. Null until the first is known. */
  get effect(): Effect | string | null {
    const { latest } = this.previews;
    return latest && unpackColumns<EditPreview>(latest).effect;
  }

  /** The edit in words, which name the buffer that the host chose. */
  get label(): string | null {
    const preview = this.previews.latest && unpackColumns<EditPreview>(this.previews.latest);
    return preview && 'label' in preview ? preview.label : null;
  }

  /** False while `effect` is for a place that the pointer has left. */
  get isCurrent(): boolean {
    return this.previews.isCurrent;
  }

  async foresightOf(edit: AskedEdit): Promise<Foresight | undefined> {
    const [{ revision }, selected] = [workbench.at, selection.target];
    const answer = await this.previews.answerTo({ edit, selected, ...lens.asked });
    const result = answer && unpackColumns<EditPreview>(answer);
    return result && 'label' in result ? { revision, selected, result } : undefined;
  }
}
