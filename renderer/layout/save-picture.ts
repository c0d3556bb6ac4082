import type { ProjectView } from '../../main/api/contract.ts';
import { baseName } from '../format.ts';
import { workbench } from '../workbench.svelte.ts';

const DOWNLOAD_MS = 60_000;

/** Lays canvases of one size over each other, and hands the result to the user as a PNG. */
export async function savePicture(layers: HTMLCanvasElement[], { path, current }: ProjectView): Promise<void> {
  const picture = new OffscreenCanvas(layers[0].width, layers[0].height);
  for (const layer of layers) picture.getContext('2d')?.drawImage(layer, 0, 0);
  const link = document.createElement('a');
  link.href = URL.createObjectURL(await picture.convertToBlob());
  link.download = `${baseName(path).replace(/\.slackline$/, '')}-r${current}.png`;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
  workbench.status = `Made ${link.download}.`;
}
