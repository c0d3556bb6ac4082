import type { Effect } from '../../app/view/editor.ts';
import type { HandEdit } from '../../app/view/hand-edits.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import type { EditPreview } from '../../main/api/contract.ts';
import type { Foresight } from '../editing.ts';
import { Live } from '../live.svelte.ts';
import { selection } from '../selection.svelte.ts';
import { workbench } from '../workbench.svelte.ts';

/** How long the pointer must rest before its edit is tried. */
const REST_MS = 70;

/** What the edit under the pointer would do, worked out while the pointer rests. */
export class Forecast {
  private readonly intent: () => HandEdit | null;
  private readonly answer: Live<'previewEdit'>;

  /** Lasts as long as the component that makes it. */
  constructor(intent: () => HandEdit | null) {
    this.intent = intent;
    this.answer = new Live(
      'previewEdit',
      () => {
        const edit = intent();
        return edit && { edit, selected: selection.target };
      },
      REST_MS,
    );
  }

  /** Or why the edit cannot be made. Null while that is not known. */
  get effect(): Effect | string | null {
    return this.preview?.effect ?? null;
  }

  foresightOf(edit: HandEdit): Foresight | undefined {
    const { preview } = this;
    if (!preview || !('label' in preview) || JSON.stringify(edit) !== JSON.stringify(this.intent())) return undefined;
    return { revision: workbench.at.revision, selected: selection.target, result: preview };
  }

  private get preview(): EditPreview | null {
    const { value, isLoading } = this.answer;
    return value && !isLoading ? unpackColumns<EditPreview>(value) : null;
  }
}
