import { unpackColumns } from '../../app/view/packing.ts';
import { Live } from '../live.svelte.ts';
import { view } from '../view.svelte.ts';

/** By cell, in percent. It takes a pass over all nets, so it is asked for only while it colours the layout. */
export class Congestion {
  private readonly live = new Live('congestion', () => (view.colouring === 'congestion' ? {} : null));
  readonly usage = $derived(this.live.value && unpackColumns<{ usage: Float32Array }>(this.live.value).usage);
}
