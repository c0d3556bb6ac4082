import js from '@eslint/js';
import { defineConfig, globalIgnores } from 'eslint/config';
import svelte from 'eslint-plugin-svelte';
import globals from 'globals';
import { builtinModules } from 'node:module';
import ts from 'typescript-eslint';

const TESTS = ['**/*.test.ts', 'e2e/**', 'testing/**'];
const HOST_PACKAGES = `^(node:.*|${builtinModules.join('|')}|electron|better-sqlite3|piscina)$`;
const folders = (...names) => `^(\\.\\./)+(${names.join('|')})/`;

/** A file's folder says what it may import. */
const layer = (folder, ...patterns) => ({
  files: [`${folder}/**`],
  ignores: TESTS,
  rules: { '@typescript-eslint/no-restricted-imports': ['error', { patterns }] },
});
const noTestCode = { regex: folders('testing', 'bench', 'e2e'), message: 'The product does not import test code.' };

/** Each folder of the engine may import those before it. */
const ENGINE_ORDER =
  'common design parallel wires buffering timing power optimize clock formats examples view eco shell sweep'.split(' ');
const engineLayer = (folder, index) =>
  layer(
    `app/${folder}`,
    { regex: HOST_PACKAGES, message: 'The engine uses no Node, Electron or SQL.' },
    { regex: '^(svelte|pixi\\.js|hono)', message: 'The engine has no user interface.' },
    { regex: folders('main', 'workers', 'renderer', 'projects'), message: 'The engine imports only itself.' },
    { regex: folders(...ENGINE_ORDER.slice(index + 1), 'app'), message: `${folder} comes before that folder.` },
    noTestCode,
  );

export default defineConfig(
  globalIgnores(['dist', 'release', 'test-results', 'playwright-report']),
  js.configs.recommended,
  ts.configs.recommended,
  svelte.configs.recommended,
  { languageOptions: { globals: globals.node }, rules: { eqeqeq: 'error' } },
  { files: ['renderer/**', 'e2e/**'], languageOptions: { globals: globals.browser } },
  { files: ['**/*.svelte', '**/*.svelte.ts'], languageOptions: { parserOptions: { parser: ts.parser } } },
  {
    files: ['**/*.ts', '**/*.svelte'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...ENGINE_ORDER.map(engineLayer),
  {
    files: ['app/**'],
    ignores: TESTS,
    rules: { 'no-restricted-globals': ['error', 'process', 'Buffer', 'require', 'window', 'document', 'fetch'] },
  },
  layer('workers', { regex: `${folders('renderer')}|^electron$`, message: 'Workers have no window.' }, noTestCode),
  layer(
    'main',
    { regex: folders('renderer'), message: 'Hosts serve the built renderer.' },
    { regex: folders('workers'), message: 'Workers are started by file, through main/threads.' },
    noTestCode,
  ),
  layer(
    'renderer',
    { regex: HOST_PACKAGES, message: 'The renderer talks only to the API.' },
    { regex: folders('main', 'workers'), allowTypeImports: true, message: "Import only the API's types." },
    noTestCode,
  ),
);
