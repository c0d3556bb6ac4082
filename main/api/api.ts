import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { text } from 'node:stream/consumers';
import { type Context, Hono } from 'hono';
import { Piscina } from 'piscina';
import { z } from 'zod';
import { UserError } from '../../app/common/errors.ts';
import { OPTIMIZERS } from '../../app/optimize/registry.ts';
import manifest from '../../package.json' with { type: 'json' };
import { EXAMPLES } from '../../projects/index.ts';
import { endPool } from '../threads/end-pool.ts';
import { workerFile } from '../threads/entry.ts';
import type { ViewTask } from '../session/views.ts';
import { failureOf } from '../jobs/outcome.ts';
import { EXPORT_FORMATS } from '../operations/export-formats.ts';
import { NET_ALGORITHM_NAMES } from '../session/requests.ts';
import type { ViewName } from '../session/views.ts';
import { ShellClient } from '../shell/client.ts';
import { runInConsole } from '../shell/console.ts';
import { assetRoutes, BUILT_RENDERER } from './assets.ts';
import { type Answers, type CallName, type CallRequest, CALLS, fileName, JOB_REQUESTS } from './contract.ts';
import type { Failure, JobName, Opening, Outcome } from './contract.ts';
import { detectFiles } from './detect-files.ts';
import { asFolder, dataFolder, limited, listFolder, TooLarge, Transfers } from './host-files.ts';
import { JobBoard } from './job-board.ts';
import { readPreferences, savePreferences } from './preferences.ts';

export interface Dialogs {
  pickFiles(request: CallRequest<'pickFiles'>): Promise<string[]>;
  pickTarget(request: CallRequest<'pickTarget'>): Promise<string | null>;
}

export interface ApiOptions {
  opening: Opening;
  /** Where new projects are suggested. */
  folder: string;
  /** Only the desktop has them. */
  dialogs?: Dialogs;
}

export interface Api {
  fetch(request: Request): Response | Promise<Response>;
  /** A path for a file that only this user can read, and that goes when the API is closed. */
  privatePath(name: string): Promise<string>;
  hasRunningJobs(): boolean;
  close(): Promise<void>;
}

const MAX_JSON_BYTES = 2 ** 20;
const MOST_NESTED = 16;
const MAX_UPLOAD_BYTES = 2 ** 31 - 1;

/** The only inline styles that are admitted: PaneForge sets the cursor with them while a divider is dragged. */
const DRAG_STYLES = ['', ...['ew', 'e', 'w', 'ns', 'n', 's'].map((way) => `*{cursor: ${way}-resize!important;}`)]
  .map((style) => `'sha256-${createHash('sha256').update(style).digest('base64')}'`)
  .join(' ');

const RESPONSE_HEADERS = {
  'content-security-policy':
    `default-src 'none'; script-src 'self'; style-src 'self' ${DRAG_STYLES}; img-src 'self'; font-src 'self'; ` +
    "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
  'x-content-type-options': 'nosniff',
  'referrer-policy': 'same-origin',
  'cache-control': 'no-store',
};

function validated<T>(schema: z.ZodType<T>, value: unknown): T {
  const { success, data, error } = schema.safeParse(value);
  if (success) return data;
  const faults = error.issues.map(({ path, message }) => [path.join('.'), message].filter(Boolean).join(': '));
  throw new UserError(`The request is not valid (${faults.join('; ')}).`);
}

async function bodyOf<T>(context: Context, schema: z.ZodType<T>): Promise<T> {
  const body = await text(limited(context.req.raw, MAX_JSON_BYTES));
  let value: unknown;
  try {
    value = JSON.parse(body);
  } catch {
    throw new UserError('The request is not JSON.');
  }
  return validated(schema, value);
}

const refusal = (failure: Failure, status = failure.stack ? 500 : 400): Response => Response.json(failure, { status });

type HostCalls = {
  [Name in Exclude<CallName, ViewName>]: (request: CallRequest<Name>) => Answers[Name] | Promise<Answers[Name]>;
};

/** The calls that need no design, and so are answered on this thread, and the console's, which has its own. */
function hostCalls(
  { opening, folder, dialogs }: ApiOptions,
  jobs: JobBoard,
  transfers: Transfers,
  shell: ShellClient,
): HostCalls {
  const noDialogs = (): never => {
    throw new UserError('Only the desktop app has file dialogs.');
  };
  return {
    host: () => ({
      version: manifest.version,
      isDesktop: dialogs !== undefined,
      opening,
      folder: asFolder(folder),
      examples: EXAMPLES.map(({ name, title, description }) => {
        const project = join(dataFolder(), 'examples', `${name}.slackline`);
        return { name, title, description, project, exists: existsSync(project) };
      }),
      algorithms: OPTIMIZERS.map(({ name, title, summary, settings }) => ({ name, title, summary, settings })),
      netAlgorithms: NET_ALGORITHM_NAMES,
      preferences: readPreferences(),
      formats: EXPORT_FORMATS,
      runningJobs: jobs.running(),
      optimisations: jobs.optimisations(),
    }),
    cancelJob: ({ job }) => ({ isAccepted: jobs.cancel(job) }),
    stopJob: ({ job }) => ({ isAccepted: jobs.stop(job) }),
    runInConsole: (request) => runInConsole(shell, request),
    completeInConsole: ({ line, ...place }) => shell.complete(place, line),
    interruptConsole: () => ({ isAccepted: shell.interrupt() }),
    savePreferences,
    detectFiles: ({ paths }) => detectFiles(paths),
    listFolder: ({ path }) => listFolder(path),
    fileExists: ({ path }) => existsSync(path),
    downloadPath: ({ name }) => transfers.reserveDownload(name),
    pickFiles: dialogs?.pickFiles ?? noDialogs,
    pickTarget: dialogs?.pickTarget ?? noDialogs,
  };
}

/** The renderer and everything that it can ask for, as one handler. It trusts its caller: hosts guard it. */
export function createApi(options: ApiOptions): Api {
  const jobs = new JobBoard();
  const transfers = new Transfers();
  // A page can ask for all that the console can do, so it runs no programs.
  const shell = new ShellClient({ runsPrograms: false });
  const calls = hostCalls(options, jobs, transfers, shell);
  // One worker, because it keeps the open project in memory.
  const viewer = new Piscina({ filename: workerFile('view'), minThreads: 1, maxThreads: 1 });
  const view = (task: ViewTask): Promise<Outcome<unknown>> => viewer.run(task);

  const app = new Hono();
  app.use(async (context, next) => {
    await next();
    for (const [name, value] of Object.entries(RESPONSE_HEADERS)) context.res.headers.set(name, value);
  });
  app.onError((error) => refusal(failureOf(error), error instanceof TooLarge ? 413 : undefined));
  app.notFound(() => refusal({ message: 'There is nothing at this address.' }, 404));

  app.post('/api/call/:name', async (context) => {
    const name = context.req.param('name') as CallName;
    if (!Object.hasOwn(CALLS, name)) return context.notFound();
    const request = await bodyOf<unknown>(context, CALLS[name]);
    if (name in calls) return Response.json(await calls[name as keyof HostCalls](request as never));
    const outcome = await view({ name, request } as ViewTask);
    if (outcome.state !== 'done')
      return refusal(outcome.state === 'failed' ? outcome.failure : { message: 'Cancelled.' });
    if (!(outcome.result instanceof ArrayBuffer)) return Response.json(outcome.result);
    return new Response(outcome.result, { headers: { 'content-type': 'application/octet-stream' } });
  });

  app.post('/api/jobs/:name', async (context) => {
    const name = context.req.param('name') as JobName;
    if (!Object.hasOwn(JOB_REQUESTS, name)) return context.notFound();
    const request = await bodyOf<z.infer<(typeof JOB_REQUESTS)[JobName]>>(context, JOB_REQUESTS[name]);
    // Windows cannot replace a file that is open.
    if ('force' in request && request.force) await Promise.all([view({ name: 'release' }), shell.close()]);
    return Response.json(jobs.start(name, request));
  });

  app.get('/api/jobs/:number/events', (context) => {
    const events = jobs.events(Number(context.req.param('number')));
    return events ? new Response(events, { headers: { 'content-type': 'application/x-ndjson' } }) : context.notFound();
  });

  app.put('/api/uploads', async (context) => {
    const { name, path, into } = context.req.query();
    const body = limited(context.req.raw, MAX_UPLOAD_BYTES);
    if (path === undefined) return Response.json({ path: await transfers.receive(validated(fileName, name), body) });
    const names = validated(z.array(fileName).max(MOST_NESTED), path.split('/'));
    return Response.json({ folder: await transfers.receiveInFolder(names, body, into) });
  });

  app.get('/api/downloads', async (context) => {
    const path = context.req.query('path') ?? '';
    const file = await transfers.send(path);
    if (!file) return context.notFound();
    const name = encodeURIComponent(basename(path)).replaceAll("'", '%27');
    return context.body(file.body, 200, {
      'content-type': 'application/octet-stream',
      'content-length': String(file.bytes),
      'content-disposition': `attachment; filename*=UTF-8''${name}`,
    });
  });

  app.route('/', assetRoutes(BUILT_RENDERER));

  return {
    fetch: (request) => app.fetch(request),
    privatePath: (name) => transfers.newPath(name),
    hasRunningJobs: () => jobs.running().length > 0,
    async close() {
      await jobs.close();
      await Promise.all([endPool(viewer), transfers.close(), shell.close()]);
    },
  };
}
