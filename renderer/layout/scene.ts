import type { Layout } from '../../app/view/layout.ts';
import type { Layers } from '../view.svelte.ts';
import type { CellIndex } from './cell-index.ts';
import type { ShownMetal } from './metal.ts';
import type { Palette } from './palette.ts';
import type { Shading } from './shading.ts';

/** The chip as it is to be drawn. A new value means a new picture. */
export interface Scene {
  layout: Layout;
  index: CellIndex;
  shading: Shading;
  palette: Palette;
  metal: ShownMetal | null;
  /** Cells step back while a path, routes or changes are drawn over them. */
  isDimmed: boolean;
  layers: Pick<Layers, 'rows' | 'macros' | 'blockages' | 'ports'>;
}
