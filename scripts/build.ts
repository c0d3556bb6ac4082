/** Builds `dist/`. With the argument `node` or `renderer`, only that half. */
import { mkdirSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { build } from 'esbuild';
import { compiledKernel } from '../main/clock/kernel-source.ts';
import { hashOfSources } from '../main/project/source-hash.ts';
import { quickerSource } from './quicker-source.ts';

const ROOT = resolve(import.meta.dirname, '..');
const DIST = join(ROOT, 'dist');

/** All bundles and chunks stand in one folder, so that each finds the workers beside itself. */
async function buildNodeSide(): Promise<void> {
  const { metafile } = await build({
    absWorkingDir: ROOT,
    entryPoints: {
      cli: 'main/cli/main.ts',
      desktop: 'main/hosts/desktop.ts',
      job: 'workers/job.ts',
      view: 'workers/view.ts',
      shell: 'workers/shell.ts',
      'sweep-point': 'workers/sweep-point.ts',
      'clock-trials': 'workers/clock-trials.ts',
      'team-member': 'workers/team-member.ts',
    },
    outdir: DIST,
    bundle: true,
    splitting: true,
    packages: 'external',
    format: 'esm',
    platform: 'node',
    target: 'node24',
    minifySyntax: true,
    plugins: [quickerSource],
    define: {
      BUILT_READERS_HASH: JSON.stringify(hashOfSources(join(ROOT, 'main/project/load.ts'))),
      BUILT_CLOCK_KERNEL: JSON.stringify(Buffer.from(await compiledKernel()).toString('base64')),
    },
    metafile: true,
    logLevel: 'warning',
  });
  for (const name of readdirSync(DIST)) {
    if (name.endsWith('.js') && !metafile.outputs[`dist/${name}`]) rmSync(join(DIST, name));
  }
}

/** A sandboxed preload script must be one CommonJS file. */
async function buildPreload(): Promise<void> {
  await build({
    entryPoints: [join(ROOT, 'main/hosts/preload.ts')],
    outfile: join(DIST, 'preload.cjs'),
    bundle: true,
    external: ['electron'],
    format: 'cjs',
    logLevel: 'warning',
  });
}

async function buildRenderer(): Promise<void> {
  const vite = await import('vite');
  await vite.build({ configFile: join(ROOT, 'vite.config.ts'), logLevel: 'warn' });
}

const [half] = process.argv.slice(2);
mkdirSync(DIST, { recursive: true });
// In the desktop app this folder is unpacked, away from the package.json that says so.
writeFileSync(join(DIST, 'package.json'), '{ "type": "module" }\n');
rmSync(join(DIST, '.built'), { force: true });
await Promise.all([
  ...(half === 'renderer' ? [] : [buildNodeSide(), buildPreload()]),
  ...(half === 'node' ? [] : [buildRenderer()]),
]);
