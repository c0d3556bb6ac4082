/** Installs Slackline outside the checkout, as a user would, and runs it on the system's own Node. */
import { execFileSync, spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { delimiter, join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';
import { scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';

const ROOT = resolve(import.meta.dirname, '../..');

/** Without what `npm run` has added: the pinned Node, and its own settings. */
const userEnvironment = (folder: string): NodeJS.ProcessEnv => ({
  ...Object.fromEntries(Object.entries(process.env).filter(([name]) => !/^npm_(?!config_(registry|cache))/.test(name))),
  PATH: process.env
    .PATH!.split(delimiter)
    .filter((entry) => !entry.includes('node_modules'))
    .join(delimiter),
  SLACKLINE_HOME: join(folder, 'home'),
});

async function checkInstallation(source: (folder: string, npm: (...args: string[]) => string) => string) {
  const folder = scratchFolder();
  const options = { cwd: folder, env: userEnvironment(folder), encoding: 'utf8', stdio: 'pipe' } as const;
  const npm = (...args: string[]) => execFileSync('npm', args, options);
  npm('install', '--prefix', folder, '--prefer-offline', '--no-audit', '--no-fund', source(folder, npm));
  const launcher = join(folder, 'node_modules/.bin/slackline');
  const slackline = (...args: string[]) => execFileSync(launcher, args, options);

  const { project, lef, lib, def, sdc } = writeSampleFiles(folder);
  slackline('import', project, '--lef', lef[0], '--lib', lib[0], '--def', def, '--sdc', sdc[0]);
  const { before, after } = JSON.parse(slackline('optimize', project, '--effort', 'quick', '--threads', '2', '--json'));
  expect(after.setup.tnsPs).toBeGreaterThan(before.setup.tnsPs);
  slackline('export', project, '--format', 'openroad', '--out', 'eco.tcl');
  expect(readFileSync(join(folder, 'eco.tcl'), 'utf8')).toMatch(/^sl_step resize /m);
  expect(spawnSync(launcher, ['timing', 'missing.slackline'], options).status).toBe(1);

  const host = spawn(launcher, ['--example', '--browser'], options);
  onTestFinished(async () => void (host.kill() && (await once(host, 'exit'))));
  const [url] = /http:\S+/.exec(String(await once(host.stdout, 'data')))!;
  const page = await (await fetch(url)).text();
  expect((await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1], url))).status).toBe(200);
  const post = async (path: string, body: object) =>
    (await fetch(`${url}api/${path}`, { method: 'POST', body: JSON.stringify(body) })).json();
  const { opening, examples } = await post('call/host', {});
  expect(opening.example).toBe(true);
  const { job } = await post('jobs/example', { project: examples[0].project, name: examples[0].name });
  expect(await (await fetch(`${url}api/jobs/${job}/events`)).text()).toContain('"state":"done"');
  expect(await post('call/openProject', { project: examples[0].project })).toMatchObject({ design: 'multipliers' });
}

test("from npm pack's tarball", () =>
  checkInstallation((folder, npm) => {
    const name = npm('pack', ROOT, '--silent').trim();
    expect(execFileSync('tar', ['tf', join(folder, name)], { encoding: 'utf8' })).not.toMatch(/\.ts$|testing|\.built/m);
    return join(folder, name);
  }));

// npm installs the development tools and builds in a clone, which takes minutes on a small machine.
test.runIf(process.env.SLACKLINE_TEST_GIT)('from a git URL, at the last commit', () =>
  checkInstallation(() => `git+${pathToFileURL(ROOT)}`),
);
