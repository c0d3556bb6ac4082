import { join } from 'node:path';
import { svelte } from '@sveltejs/vite-plugin-svelte';
import { defineConfig } from 'vite';

export default defineConfig({
  root: join(import.meta.dirname, 'renderer'),
  // Relative, because the browser host serves everything under its token.
  base: './',
  plugins: [svelte({ configFile: false })],
  build: {
    outDir: '../dist/renderer',
    emptyOutDir: true,
    assetsDir: '',
    // The content security policy admits no data: URLs.
    assetsInlineLimit: 0,
    target: 'es2024',
    chunkSizeWarningLimit: 1000,
    reportCompressedSize: false,
  },
});
