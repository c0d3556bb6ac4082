import { randomBytes, timingSafeEqual } from 'node:crypto';
import { once } from 'node:events';
import { createServer, type RequestListener, type Server } from 'node:http';
import type { AddressInfo } from 'node:net';
import { getRequestListener } from '@hono/node-server';
import { UserError } from '../../app/common/errors.ts';
import { type Api, createApi } from '../api/api.ts';
import type { Opening } from '../api/contract.ts';
import { hasDisplay } from './launch-desktop.ts';
import { type OpeningPage, openInBrowser, writeOpeningPage } from './opening-page.ts';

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
function guard(api: Pick<Api, 'fetch'>, token: string, request: Request): Response | Promise<Response> {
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

/** An upload through a slow tunnel may take any time. Headers keep a limit, which Node would drop with the other. */
export const createPatientServer = (listener: RequestListener, headersTimeout = 60_000): Server =>
  createServer({ requestTimeout: 0, headersTimeout, connectionsCheckingInterval: headersTimeout / 2 }, listener);

/** Serves the workbench on 127.0.0.1. Port 0 is any free one. */
export async function startBrowserHost(opening: Opening, requestedPort: number): Promise<BrowserHost> {
  const token = randomBytes(24).toString('hex');
  const api = createApi({ opening, folder: process.cwd() });
  let page: OpeningPage | null = null;
  const admitted: Pick<Api, 'fetch'> = {
    fetch(request) {
      // A browser has arrived, so the page that sent it has done its work.
      void page?.remove();
      page = null;
      return api.fetch(request);
    },
  };
  const listener = getRequestListener((request) => guard(admitted, token, request), { overrideGlobalObjects: false });
  const server = createPatientServer(listener);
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
    async showInBrowser() {
      if (!hasDisplay()) return;
      // If this fails, the address has been printed anyway.
      page ??= await writeOpeningPage(api, url).catch(() => null);
      if (page) openInBrowser(page.path);
    },
    async close() {
      server.close().closeAllConnections();
      await Promise.all([api.close(), page?.remove()]);
    },
  };
}
