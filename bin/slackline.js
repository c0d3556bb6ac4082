#!/usr/bin/env node
// The launcher. It must run on any Node from 20 on, while the program needs the pinned one.
import { spawn } from 'node:child_process';
import { existsSync } from 'node:fs';
import module from 'node:module';
import { constants } from 'node:os';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const NEEDED_NODE = 24;
const PROGRAM = new URL('../dist/cli.js', import.meta.url);

function fail(message) {
  console.error(`error: ${message}`);
  process.exit(1);
}

function pinnedNode() {
  try {
    const folder = dirname(module.createRequire(import.meta.url).resolve('node/package.json'));
    return [join(folder, 'bin', 'node.exe'), join(folder, 'bin', 'node')].find(existsSync);
  } catch {
    return undefined;
  }
}

function runOnPinnedNode() {
  const node = pinnedNode();
  if (!node || node === process.execPath) {
    fail(
      `Slackline needs Node ${NEEDED_NODE}, and its own copy is missing. ` +
        `Use Node ${NEEDED_NODE}, or install again and let npm run the install script of the package "node".`,
    );
  }
  const child = spawn(node, [fileURLToPath(import.meta.url), ...process.argv.slice(2)], { stdio: 'inherit' });
  for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
  child.on('error', (error) => fail(`${node} did not start: ${error.message}`));
  child.on('exit', (status, signal) => process.exit(status ?? 128 + constants.signals[signal]));
}

if (!existsSync(PROGRAM)) fail('Slackline is not built. Run: npm run build');
if (Number.parseInt(process.versions.node) < NEEDED_NODE) {
  runOnPinnedNode();
} else {
  await import(PROGRAM.href);
}
