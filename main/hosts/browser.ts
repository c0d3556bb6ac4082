import { spawn } from 'node:child_process';
import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { writeFile } from 'node:fs/promises';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { UserError } from '../../app/common/errors.ts';
import { type Api, createApi } from '../api/api.ts';
import type { Opening } from '../api/contract.ts';
import { hasDisplay } from './launch-desktop.ts';

export interface BrowserHost {
  /** Holds the token. */
  url: string;
  port: number;
  /** Opens the user's browser, where there is one. */
  showInBrowser(): Promise<void>;
  close(): Promise<void>;
}

/** Any port passes, because an SSH tunnel may end on another one. */
const LOOPBACK_HOST = /^(127\.0\.0\.1|localhost|\[::1\])(:\d+)?$/;

const refuse = (status: number, message: string): Response => Response.json({ message }, { status });

/**
 * The token is the first part of every path. A cookie would also be sent to other users' servers
 * on a shared machine, since cookies ignore ports.
 */
function guard(api: Api, token: string, request: Request): Response | Promise<Response> {
  const host = request.headers.get('host') ?? '';
  if (!LOOPBACK_HOST.test(host)) return refuse(403, 'This server answers only as 127.0.0.1 or localhost.');
  const origin = request.headers.get('origin');
  if (origin !== null && origin !== `http://${host}`) return refuse(403, 'Requests from other sites are refused.');
  const url = new URL(request.url);
  const [, first, ...rest] = url.pathname.split('/');
  const [given, wanted] = [Buffer.from(first), Buffer.from(token)];
  if (given.length !== wanted.length || !timingSafeEqual(given, wanted)) {
    return refuse(401, 'Open the whole address that slackline printed when it started.');
  }
  if (rest.length === 0) return new Response(null, { status: 307, headers: { location: `/${token}/` } });
  url.pathname = `/${rest.join('/')}`;
  const { method, headers, body } = request;
  return api.fetch(new Request(url, { method, headers, body, duplex: 'half' }));
}

async function showInBrowser(api: Api, url: string): Promise<void> {
  if (!hasDisplay()) return;
  // Other users can read a command line, so the browser is sent to a private file that holds the address.
  const page = await api.privatePath('open.html');
  await writeFile(page, `<!doctype html><meta http-equiv="refresh" content="0;url=${url}">`);
  const opener = process.platform === 'darwin' ? 'open' : process.platform === 'win32' ? 'explorer' : 'xdg-open';
  // If this fails, the address has been printed anyway.
  spawn(opener, [page], { stdio: 'ignore', detached: true })
    .on('error', () => {})
    .unref();
}

/** Serves the workbench on 127.0.0.1. Port 0 is any free one. */
export async function startBrowserHost(opening: Opening, requestedPort: number): Promise<BrowserHost> {
  const token = randomBytes(24).toString('hex');
  const api = createApi({ opening, folder: process.cwd() });
  const listener = getRequestListener((request) => guard(api, token, request), { overrideGlobalObjects: false });
  // An upload through a slow tunnel may take longer than any fixed limit.
  const server = createServer({ requestTimeout: 0 }, listener);
  try {
    await once(server.listen(requestedPort, '127.0.0.1'), 'listening');
  } catch (error) {
    await api.close();
    const { code, message } = error as NodeJS.ErrnoException;
    const cause = code === 'EADDRINUSE' ? 'it is in use' : message;
    throw new UserError(`Cannot serve on port ${requestedPort}: ${cause}. Choose another with --port.`);
  }
  const { port } = server.address() as AddressInfo;
  const url = `http://127.0.0.1:${port}/${token}/`;
  return {
    url,
    port,
    showInBrowser: () => showInBrowser(api, url),
    async close() {
      server.close().closeAllConnections();
      await api.close();
    },
  };
}
