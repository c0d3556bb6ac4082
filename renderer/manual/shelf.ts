/** Whatever is under docs/ when the renderer is built. */
import type { Shelf } from './markdown.ts';

const byPath = (files: Record<string, string>): Map<string, string> =>
  new Map(Object.entries(files).map(([path, content]) => [path.replace(/^.*?docs\//, ''), content]));

export const INDEX = 'README.md';

export const SHELF: Shelf = {
  pages: byPath(import.meta.glob<string>('../../docs/**/*.md', { eager: true, query: '?raw', import: 'default' })),
  images: byPath(
    import.meta.glob<string>('../../docs/**/*.{png,jpg,svg,webp}', { eager: true, query: '?url', import: 'default' }),
  ),
};
