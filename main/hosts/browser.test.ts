import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { request } from 'node:http';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import type { Layout } from '../../app/view/layout.ts';
import { unpackColumns } from '../../app/view/packing.ts';
import { scratchFolder } from '../../testing/environment.ts';
import { writeSampleFiles } from '../../testing/sample-files.ts';
import { commitUpsizing, sampleProject } from '../../testing/sample-project.ts';
import { UNWATCHED } from '../jobs/control.ts';
import { importProject } from '../operations/import.ts';
import { type BrowserHost, startBrowserHost } from './browser.ts';

let host: BrowserHost;
let base: string;
beforeAll(async () => {
  host = await startBrowserHost({}, 0);
  base = new URL(host.url).pathname;
});
afterAll(() => host.close());

/** Always to our own server; only what the request says about itself varies. */
const send = (path: string, { method = 'POST', headers = {}, body = '{}' } = {}) =>
  new Promise<{ status?: number; body: string }>((resolve, reject) => {
    const options = { host: '127.0.0.1', port: host.port, path, method, headers, agent: false };
    request(options, async (response) => resolve({ status: response.statusCode, body: await text(response) }))
      .on('error', reject)
      .end(method === 'GET' ? undefined : body);
  });

const post = (address: string, body: object) =>
  fetch(`${host.url}api/${address}`, { method: 'POST', body: JSON.stringify(body) });
const call = async (name: string, body: object) => (await post(`call/${name}`, body)).json();
const start = async (name: string, body: object) =>
  ((await (await post(`jobs/${name}`, body)).json()) as { job: number }).job;
const eventsOf = async (job: number) =>
  (await (await fetch(`${host.url}api/jobs/${job}/events`)).text())
    .trimEnd()
    .split('\n')
    .map((line) => JSON.parse(line));

describe('the guard', () => {
  test('lets in its own page, also through a tunnel that ends on another port', async () => {
    for (const name of [`127.0.0.1:${host.port}`, 'localhost:9']) {
      const { status } = await send(`${base}api/call/host`, { headers: { host: name, origin: `http://${name}` } });
      expect(status).toBe(200);
    }
  });

  test('refuses a missing or wrong token', async () => {
    const wrong = base.replace(/.\/$/, 'x/');
    for (const path of ['/api/call/host', `${wrong}api/call/host`, `${base.slice(0, -2)}/api/call/host`]) {
      expect((await send(path)).status).toBe(401);
    }
    const page = await send('/', { method: 'GET' });
    expect(page.status).toBe(401);
    expect(page.body).not.toContain(base.slice(1, -1));
  });

  test('refuses a foreign Host or Origin', async () => {
    const origins = ['http://other.invalid', 'null', `http://127.0.0.1:${host.port + 1}`].map((origin) => ({ origin }));
    for (const headers of [{ host: 'other.invalid' }, { host: 'localhost.other.invalid' }, ...origins]) {
      expect((await send(`${base}api/call/host`, { headers })).status).toBe(403);
    }
  });

  test('refuses an oversized request, announced or not', async () => {
    const announced = { method: 'PUT', headers: { 'content-length': 2 ** 32 } };
    expect((await send(`${base}api/uploads?name=big.def`, announced)).status).toBe(413);
    const chunked = { headers: { 'transfer-encoding': 'chunked' }, body: `${' '.repeat(2 ** 20)}{}` };
    expect((await send(`${base}api/call/host`, chunked)).status).toBe(413);
  });

  test('says when its port is taken', async () => {
    await expect(startBrowserHost({}, host.port)).rejects.toThrow('it is in use');
  });
});

describe('the API', () => {
  test('refuses what the contract does not allow', async () => {
    expect(await send(`${base}api/call/layout`, { body: '{"project": "p", "revision": -1}' })).toMatchObject({
      status: 400,
      body: expect.stringContaining('revision'),
    });
    expect((await send(`${base}api/call/host`, { body: '{' })).status).toBe(400);
    expect((await send(`${base}api/call/constructor`)).status).toBe(404);
    expect((await send(`${base}api/uploads?name=..%2Fup`, { method: 'PUT' })).status).toBe(400);
    for (const query of ['path=run%2F..%2F..%2Fup', `path=up&into=${encodeURIComponent(scratchFolder())}`]) {
      expect((await send(`${base}api/uploads?${query}`, { method: 'PUT' })).status).toBe(400);
    }
  });

  test('sends no file but its own page and its own exports', async () => {
    const { def } = writeSampleFiles(scratchFolder());
    for (const address of [`api/downloads?path=${def}`, '..%2F..%2Fpackage.json', '..%2Fcli.js']) {
      expect((await send(base + address, { method: 'GET' })).status).toBe(404);
    }
    const policy = (await fetch(host.url)).headers.get('content-security-policy');
    expect(policy).toContain("default-src 'none'");
    expect(policy).not.toContain('unsafe');
  });

  test('imports an upload with streamed progress, and sends geometry and an export', async () => {
    const files = writeSampleFiles(scratchFolder());
    const sent = await fetch(`${host.url}api/uploads?name=up.def`, { method: 'PUT', body: readFileSync(files.def) });
    const { path: def } = (await sent.json()) as { path: string };
    const events = await eventsOf(await start('import', { ...files, def }));
    expect(events.map((event) => event.progress?.stage)).toContain('Reading the files');
    expect(events.at(-1)).toMatchObject({ state: 'done', result: { design: 'multipliers' } });

    const at = { project: files.project, revision: 0 };
    const layout = unpackColumns<Layout>(await (await post('call/layout', at)).arrayBuffer());
    expect(Math.min(...layout.slack)).toBeCloseTo(events.at(-1).result.setup.worstSlackPs, 1);

    const out = await call('downloadPath', { name: 'out.def' });
    await eventsOf(await start('export', { project: files.project, format: 'def', out }));
    const download = await fetch(`${host.url}api/downloads?path=${encodeURIComponent(out)}`);
    expect(await download.text()).toBe(readFileSync(files.def, 'utf8'));
  });

  test('reports a bad file by name and line', async () => {
    const files = writeSampleFiles(scratchFolder(), { editDef: (def) => def.replace('DIEAREA ( 0', 'DIEAREA ( x') });
    const { failure } = (await eventsOf(await start('import', files))).at(-1);
    expect(failure.place).toMatchObject({ file: files.def, line: 6 });
    expect(existsSync(files.project)).toBe(false);
  });

  test('answers during a job, which leaves no revision once it is cancelled', async () => {
    const { project } = await sampleProject({ cells: 10_000 });
    const job = await start('optimize', { project, revision: 0, algorithm: 'auto', effort: 'thorough', seed: 1 });
    expect((await call('host', {})).runningJobs).toEqual([{ job, name: 'optimize', project }]);
    expect(await call('cancelJob', { job })).toEqual({ isAccepted: true });
    expect((await eventsOf(job)).at(-1)).toEqual({ state: 'cancelled' });
    expect((await call('openProject', { project })).revisions).toHaveLength(1);
  });

  test('sees what another process adds to an open project, and a project put in its place', async () => {
    const { project, folder, lef, lib, def } = await sampleProject();
    const worstPath = (revision: number) => call('path', { project, revision, check: 'setup' });
    expect((await call('openProject', { project })).current).toBe(0);
    const imported = await worstPath(0);
    const { figures } = await commitUpsizing(project);
    expect((await call('openProject', { project })).current).toBe(1);
    expect((await worstPath(1)).slackPs).toBeCloseTo(figures.setup.worstSlackPs!, 2);

    writeFileSync(join(folder, 'slow.sdc'), 'create_clock -period 5000 [get_ports clk]\n');
    const sdc = [join(folder, 'slow.sdc')];
    await importProject({ project, lef, lib, def, sdc, force: true, threads: 1 }, UNWATCHED);
    expect(await call('openProject', { project })).toMatchObject({ current: 0 });
    expect((await worstPath(0)).slackPs).toBeGreaterThan(imported.slackPs + 1000);
  });
});
