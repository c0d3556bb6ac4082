/** The Electron shell: a window, native dialogs, and the API on a private scheme. It opens no port. */
import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { app, BrowserWindow, dialog, Menu, protocol, session } from 'electron';
import { createApi, type Dialogs } from '../api/api.ts';

const SCHEME = 'slackline';

function dialogsOver(window: BrowserWindow): Dialogs {
  return {
    async pickFiles({ title, several, extension }) {
      const { filePaths } = await dialog.showOpenDialog(window, {
        title,
        properties: several ? ['openFile', 'multiSelections'] : ['openFile'],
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

async function start(): Promise<void> {
  const window = new BrowserWindow({
    width: 1440,
    height: 900,
    minWidth: 1024,
    minHeight: 640,
    backgroundColor: '#14171c',
    webPreferences: { sandbox: true, contextIsolation: true, nodeIntegration: false, spellcheck: false },
  });
  // From a checkout, Electron's own switches and then the script come first.
  const given = process.argv.slice(1).filter((word) => !word.startsWith('-'));
  const project = given
    .slice(app.isPackaged ? 0 : 1)
    .find((word) => statSync(word, { throwIfNoEntry: false })?.isFile());
  const api = createApi({
    opening: { project: project && resolve(project), example: process.argv.includes('--example') },
    folder: app.isPackaged ? app.getPath('documents') : process.cwd(),
    dialogs: dialogsOver(window),
  });
  protocol.handle(SCHEME, (request) => api.fetch(request));
  session.defaultSession.setPermissionRequestHandler((_contents, _permission, answer) => answer(false));
  session.defaultSession.setPermissionCheckHandler(() => false);
  Menu.setApplicationMenu(
    Menu.buildFromTemplate([
      { role: process.platform === 'darwin' ? 'appMenu' : 'fileMenu' },
      { role: 'editMenu' },
      { label: 'View', submenu: [{ role: 'zoomIn' }, { role: 'zoomOut' }, { role: 'resetZoom' }] },
      { role: 'windowMenu' },
    ]),
  );
  app.once('will-quit', (event) => {
    // A job that is saving its result may finish first.
    event.preventDefault();
    void api.close().finally(() => app.exit());
  });
  await window.loadURL(`${SCHEME}://app/`);
}

protocol.registerSchemesAsPrivileged([
  { scheme: SCHEME, privileges: { standard: true, secure: true, supportFetchAPI: true, stream: true } },
]);
app.setName('Slackline');
app.enableSandbox();
// Chromium no longer falls back to software WebGL by itself, and VNC has no other. Only our own page ever loads.
app.commandLine.appendSwitch('enable-unsafe-swiftshader');
app.on('web-contents-created', (_event, contents) => {
  contents.on('will-navigate', (event) => event.preventDefault());
  contents.on('will-attach-webview', (event) => event.preventDefault());
  contents.setWindowOpenHandler(() => ({ action: 'deny' }));
});
app.on('window-all-closed', () => app.quit());

// Not awaited: Electron becomes ready only after this module has finished.
app
  .whenReady()
  .then(start)
  .catch((error) => {
    console.error(error);
    app.exit(1);
  });
