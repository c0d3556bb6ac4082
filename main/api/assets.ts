import { readFile } from 'node:fs/promises';
import { join } from 'node:path';
import { Hono } from 'hono';
import { getMimeType } from 'hono/utils/mime';

/** The bundles stand in `dist/` itself, and this source file two folders below the root. */
export const BUILT_RENDERER = join(
  import.meta.dirname,
  import.meta.filename.endsWith('.ts') ? '../../dist/renderer' : 'renderer',
);

/** Serves the built renderer, which is one flat folder. The pattern admits no path. */
export function assetRoutes(folder: string): Hono {
  const send = async (name: string): Promise<Response> => {
    const content = await readFile(join(folder, name)).catch(() => null);
    if (content) return new Response(content, { headers: { 'content-type': getMimeType(name) ?? 'text/plain' } });
    return new Response(name === 'index.html' ? 'The workbench is not built. Run: npm run build' : 'Not found', {
      status: 404,
    });
  };
  return new Hono()
    .get('/', () => send('index.html'))
    .get('/:name{[\\w-][\\w.-]*}', (context) => send(context.req.param('name')));
}
