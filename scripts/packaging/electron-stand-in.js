// Loaded before the packed app under plain Node: `import 'electron'` gets this module, which records what the shell does.
import { EventEmitter } from 'node:events';
import { registerHooks } from 'node:module';

registerHooks({
  resolve: (name, context, next) =>
    name === 'electron' ? { url: import.meta.url, shortCircuit: true } : next(name, context),
});

/** What the test sets and looks at. */
export const system = {
  isFirstInstance: true,
  answer: 0,
  questions: 0,
  log: [],
  windows: [],
  ready: Promise.withResolvers(),
};

/** Returns whether the default action may go ahead. */
export function raise(emitter, name, ...details) {
  let isAllowed = true;
  emitter.emit(name, { preventDefault: () => (isAllowed = false) }, ...details);
  return isAllowed;
}

let isReady = false;
const ready = system.ready.promise.then(() => (isReady = true));
function needReady(wanted, what) {
  if (isReady !== wanted) throw new Error(`${what} is not allowed ${wanted ? 'before' : 'after'} the app is ready`);
}

export const app = Object.assign(new EventEmitter(), {
  isPackaged: true,
  commandLine: { appendSwitch: () => needReady(false, 'appendSwitch') },
  enableSandbox() {
    throw new Error('enableSandbox cancels the --no-sandbox that an AppImage passes');
  },
  setName() {},
  getPath: () => process.cwd(),
  whenReady: () => ready,
  requestSingleInstanceLock: (data) => (system.log.push(['lock', data]), system.isFirstInstance),
  quit: () => raise(app, 'will-quit') && app.exit(),
  exit: (status = 0) => app.emit('exited', status),
});

export class BrowserWindow extends EventEmitter {
  constructor(options) {
    super();
    needReady(true, 'A window');
    if (system.windows.some((other) => other.options.name === options.name)) throw new Error('the name is in use');
    this.options = options;
    system.windows.push(this);
  }
  async loadURL(url) {
    this.url = url;
  }
  isMinimized = () => false;
  focus = () => system.log.push(['focus', this.url]);
  close() {
    if (!raise(this, 'close')) return;
    system.windows.splice(system.windows.indexOf(this), 1);
    this.emit('closed');
    if (system.windows.length === 0) app.emit('window-all-closed');
  }
}

export const protocol = {
  registerSchemesAsPrivileged: () => needReady(false, 'registerSchemesAsPrivileged'),
  handle: (_scheme, handler) => (needReady(true, 'protocol.handle'), (system.handler = handler)),
};
export const dialog = { showMessageBoxSync: () => (system.questions++, system.answer) };
export const session = { defaultSession: { setPermissionRequestHandler() {}, setPermissionCheckHandler() {} } };
export const Menu = { buildFromTemplate: (template) => template, setApplicationMenu: () => needReady(true, 'A menu') };
