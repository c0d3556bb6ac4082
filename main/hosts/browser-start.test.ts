import { once } from 'node:events';
import { readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { delimiter, dirname, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, onTestFinished, test, vi } from 'vitest';
import { needSystem, scratchFolder } from '../../testing/environment.ts';
import { createPatientServer, startBrowserHost } from './browser.ts';

test('headers that never end are cut off, while a slow upload is not', async () => {
  const server = createPatientServer(async (request, response) => void response.end(await text(request)), 500);
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => server.close().closeAllConnections());
  const open = () => connect((server.address() as { port: number }).port, '127.0.0.1');
  const [slow, stalled] = [open(), open()];
  slow.write('PUT / HTTP/1.1\r\nHost: localhost\r\nConnection: close\r\nContent-Length: 4\r\n\r\nsl');
  await once(server, 'request');
  stalled.write('PUT / HTTP/1.1\r\nHost: loc');
  expect(await text(stalled)).toContain('408');
  slow.write('ow');
  expect(await text(slow)).toMatch(/200 OK.*slow$/s);
});

test('the browser gets a private page that a snap can read, which goes once it has arrived', async (context) => {
  needSystem(context, ['linux'], 'only Linux has snaps');
  const [home, programs] = [scratchFolder(), scratchFolder()];
  writeFileSync(join(programs, 'xdg-open'), '#!/bin/sh\necho "$1" > "$0.asked"\n', { mode: 0o755 });
  vi.stubEnv('HOME', home)
    .stubEnv('DISPLAY', ':0')
    .stubEnv('PATH', programs + delimiter + process.env.PATH);
  const host = await startBrowserHost({}, 0);
  onTestFinished(() => (vi.unstubAllEnvs(), host.close()));
  await host.showInBrowser();
  const asked = () => readFileSync(join(programs, 'xdg-open.asked'), 'utf8').trim();
  await vi.waitFor(() => expect(asked()).toMatch(/html$/), 60_000);
  expect(asked().replace(home, '~')).toMatch(/^~\/\w[^/]*\/open.html$/);
  expect(statSync(dirname(asked())).mode & 0o077).toBe(0);
  expect(readFileSync(asked(), 'utf8')).toContain(host.url);
  await fetch(host.url);
  await vi.waitFor(() => expect(readdirSync(home)).toEqual([]), 60_000);
});
