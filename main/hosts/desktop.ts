/** The Electron shell: windows, native dialogs, and the API on a private scheme. It opens no port. */
import { statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { app, BrowserWindow, dialog, Menu, protocol, session } from 'electron';
import { type Api, createApi, type Dialogs } from '../api/api.ts';
import type { Opening } from '../api/contract.ts';
import { menuTemplate } from './menus.ts';

const SCHEME = 'slackline';

/** By the host name in its address. Each window has an API of its own, and so its own project in memory and jobs. */
const workbenches = new Map<string, { window: BrowserWindow; api: Api }>();
const closingApis: Promise<void>[] = [];

function dialogsOver(window: BrowserWindow): Dialogs {
  return {
    async pickFiles({ title, several, isFolder, extension }) {
      const kind = isFolder ? 'openDirectory' : 'openFile';
      const { filePaths } = await dialog.showOpenDialog(window, {
        title,
        properties: several ? [kind, 'multiSelections'] : [kind],
        filters: extension ? [{ name: `.${extension} files`, extensions: [extension] }] : [],
      });
      return filePaths;
    },
    async pickTarget({ title, suggestion }) {
      const { canceled, filePath } = await dialog.showSaveDialog(window, { title, defaultPath: suggestion });
      return canceled ? null : filePath;
    },
  };
}

function openingOfArguments(): Opening {
  // From a checkout, Electron's own switches and then the script come first.
  const given = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  const project = given
    .slice(app.isPackaged ? 0 : 1)
    .find((word) => word.endsWith('.slackline') || statSync(word, { throwIfNoEntry: false })?.isFile());
  return project ? { project: resolve(project) } : { example: process.argv.includes('--example') };
}

/** Asked synchronously, so that a quit that is agreed to goes on to the other windows. */
const mayCancelJobs = (window: BrowserWindow): boolean =>
  dialog.showMessageBoxSync(window, {
    type: 'question',
    message: 'A job is still running.',
    detail: 'Closing the window cancels it. Every revision so far is saved.',
    buttons: ['Keep running', 'Cancel the job and close'],
    defaultId: 0,
    cancelId: 0,
  }) === 1;

function openWindow(opening: Opening): void {
  let name = 'app';
  for (let number = 2; workbenches.has(name); number++) name = `app${number}`;
  const window = new BrowserWindow({
    name,
    windowStatePersistence: true,
    width: 1440,
    height: 900,
    minWidth: 1024,
    minHeight: 640,
    backgroundColor: '#14171c',
    webPreferences: {
      // Not `app.enableSandbox()`, which would cancel the --no-sandbox that AppImages and Playwright pass.
      sandbox: true,
      contextIsolation: true,
      nodeIntegration: false,
      spellcheck: false,
      preload: join(import.meta.dirname, 'preload.cjs'),
    },
  });
  const folder = app.isPackaged ? app.getPath('documents') : process.cwd();
  const api = createApi({ opening, folder, dialogs: dialogsOver(window) });
  workbenches.set(name, { window, api });
  window.on('close', (event) => {
    if (api.hasRunningJobs() && !mayCancelJobs(window)) event.preventDefault();
  });
  window.on('closed', () => {
    workbenches.delete(name);
    closingApis.push(api.close());
  });
  // Loading also fails when the window is closed early, which must not end the other windows.
  window.loadURL(`${SCHEME}://${name}/`).catch(console.error);
}

/** A second start with nothing to open brings the app to the front. */
function answerSecondStart(opening: Opening): void {
  const [first] = workbenches.values();
  if (opening.project || opening.example || !first) return openWindow(opening);
  if (first.window.isMinimized()) first.window.restore();
  first.window.focus();
}

function start(openings: Opening[]): void {
  protocol.handle(
    SCHEME,
    (request) =>
      workbenches.get(new URL(request.url).hostname)?.api.fetch(request) ?? new Response(null, { status: 404 }),
  );
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  session.defaultSession.setPermissionCheckHandler(() => false);
  const runInPage = (script: string): void =>
    void BrowserWindow.getFocusedWindow()?.webContents.executeJavaScript(script);
  Menu.setApplicationMenu(Menu.buildFromTemplate(menuTemplate(process.platform === 'darwin', runInPage)));
  for (const opening of openings) openWindow(opening);
}

function launch(opening: Opening): void {
  protocol.registerSchemesAsPrivileged([
    { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
  ]);
  // Chromium no longer falls back to software WebGL by itself, and VNC has no other. Only our own page ever loads.
  app.commandLine.appendSwitch('enable-unsafe-swiftshader');
  app.on('web-contents-created', (_event, contents) => {
    contents.on('will-navigate', (event) => event.preventDefault());
    contents.on('will-attach-webview', (event) => event.preventDefault());
    contents.setWindowOpenHandler(() => ({ action: 'deny' }));
  });

  // macOS sends the file that the app was started with before the app is ready.
  let early: Opening[] | null = [];
  const open = (asked: Opening): void => void (early ? early.push(asked) : answerSecondStart(asked));
  app.on('open-file', (event, project) => {
    event.preventDefault();
    open({ project });
  });
  app.on('second-instance', (_event, _argv, _folder, asked) => open((asked ?? {}) as Opening));
  app.on('window-all-closed', () => app.quit());
  app.once('will-quit', (event) => {
    // A job that is saving its result finishes first.
    event.preventDefault();
    void Promise.allSettled(closingApis).then(() => app.exit());
  });

  // Not awaited: Electron becomes ready only after this module has finished.
  app
    .whenReady()
    .then(() => {
      const waiting = early ?? [];
      early = null;
      start(waiting.length > 0 && !opening.project ? waiting : [opening, ...waiting]);
    })
    .catch((error) => {
      console.error(error);
      app.exit(1);
    });
}

app.setName('Slackline');
const opening = openingOfArguments();
// The first instance is sent the opening itself, since Chromium reorders the arguments that it passes on.
if (app.requestSingleInstanceLock(opening)) launch(opening);
else app.quit();
