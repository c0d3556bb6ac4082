// `desktop-session.js ENTRY PROJECT`: plays the system and the user to the packed shell, and throws if it misbehaves.
import assert from 'node:assert/strict';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { setImmediate } from 'node:timers/promises';
import { pathToFileURL } from 'node:url';
import { runInNewContext } from 'node:vm';
import { app, raise, system } from './electron-stand-in.js';

// An installed app has no script among its arguments.
const [, entry, given] = process.argv.splice(1);
const project = resolve(given);
const ask = (window, path, options) => system.handler(new Request(window.url + path, options));
const post = async (window, path, body) =>
  (await ask(window, `api/${path}`, { method: 'POST', body: JSON.stringify(body) })).json();
async function finish(window, name, request) {
  const ticket = await post(window, `jobs/${name}`, request);
  assert.ok(ticket.job, ticket.message);
  const events = await (await ask(window, `api/jobs/${ticket.job}/events`)).text();
  const outcome = JSON.parse(events.trim().split('\n').at(-1));
  assert.equal(outcome.state, 'done', JSON.stringify(outcome));
  return outcome.result;
}

// A double click on macOS: the file comes before the app is ready, and gets the only window.
await import(pathToFileURL(entry));
assert.equal(raise(app, 'open-file', project), false);
system.ready.resolve();
await setImmediate();
const [window, ...others] = system.windows;
assert.deepEqual(others, []);
assert.deepEqual(window.options.webPreferences, {
  ...window.options.webPreferences,
  sandbox: true,
  nodeIntegration: false,
});
assert.ok(window.options.name && window.options.windowStatePersistence);
assert.match(await (await ask(window, '')).text(), /<title>Slackline/);
assert.deepEqual((await post(window, 'call/host', {})).opening, { project });

// The preload script runs in the sandbox, where it can load nothing but Electron.
const page = {};
const electron = {
  contextBridge: { exposeInMainWorld: (name, value) => (page[name] = value) },
  webUtils: { getPathForFile: ({ name }) => `/dropped/${name}` },
};
runInNewContext(readFileSync(window.options.webPreferences.preload, 'utf8'), {
  require: (name) => (assert.equal(name, 'electron'), electron),
});
assert.equal(page.slacklineDesktop.pathOf({ name: 'top.sdc' }), '/dropped/top.sdc');

// Every worker, SQLite and the WebAssembly.
await finish(window, 'example', { project, name: 'multiplier-small' });
const optimization = { project, revision: 0, algorithm: 'auto', effort: 'quick', seed: 1 };
const { before, after } = await finish(window, 'optimize', optimization);
assert.ok(after.setup.tnsPs > before.setup.tnsPs);
await finish(window, 'clockBuild', { project, revision: 1, net: 'clk', topology: 'tree' });
assert.equal((await finish(window, 'clockMonteCarlo', { project, revision: 2, trials: 64 })).trials, 64);

// A second start: with nothing to open, and then with a project.
raise(app, 'second-instance', [], '/', { example: false });
assert.deepEqual(system.log.at(-1), ['focus', window.url]);
raise(app, 'second-instance', [], '/', { project });
const [, second] = system.windows;
assert.notEqual(second.url, window.url);

// Closing during a job asks first, and the job then leaves no revision.
await post(window, 'jobs/optimize', { ...optimization, effort: 'thorough' });
window.close();
assert.deepEqual([system.questions, system.windows.length], [1, 2]);
system.answer = 1;
window.close();
assert.equal((await ask(window, '')).status, 404);
assert.equal((await post(second, 'call/openProject', { project })).revisions.length, 3);
const exited = once(app, 'exited');
second.close();
assert.deepEqual([system.questions, await exited], [2, [0]]);

// As the second instance itself: it hands over its project, by its whole path, and goes.
system.isFirstInstance = false;
process.argv.splice(1, Infinity, '--some-switch', given);
const handedOver = once(app, 'exited');
await import(`${pathToFileURL(resolve(entry, '../../../app.asar.unpacked/dist/desktop.js'))}?again`);
await handedOver;
assert.deepEqual([system.log.at(-1), system.windows], [['lock', { project }], []]);
console.log('done');
