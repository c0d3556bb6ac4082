// Installs and builds, each only if it is out of date. Plain JavaScript without dependencies,
// because on a fresh clone it runs on the system's Node before anything is installed.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const BUILD_INPUTS = ['app', 'main', 'workers', 'renderer', 'projects', 'resources', 'scripts', 'docs'];
const BUILD_SETTINGS = ['package.json', 'package-lock.json', 'vite.config.ts'];

function filesIn(folder) {
  return readdirSync(join(ROOT, folder), { recursive: true })
    .map((name) => join(folder, name))
    .filter((file) => !file.endsWith('.test.ts') && statSync(join(ROOT, file)).isFile())
    .sort();
}

function hashOf(files) {
  const hash = createHash('sha256').update(`${process.platform} ${process.arch}`);
  for (const file of files) hash.update(file).update(readFileSync(join(ROOT, file)));
  return hash.digest('hex');
}

/** Runs an npm command, unless the stamp says that it has succeeded on these very files. */
function refresh(stamp, files, command) {
  const path = join(ROOT, stamp);
  const hash = hashOf(files);
  if (existsSync(path) && readFileSync(path, 'utf8') === hash) return;
  console.error(`> npm ${command}`);
  // Standard output is kept for the command that this prepares for.
  const { status } = spawnSync(`npm ${command}`, { cwd: ROOT, shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
  writeFileSync(path, hash);
}

// This is also npm's `prepare` script, so the installation below starts it once more.
if (process.env.SLACKLINE_PREPARING === ROOT) process.exit(0);
process.env.SLACKLINE_PREPARING = ROOT;

// `install` keeps what is already there, which may include the Node that runs this.
const install = existsSync(join(ROOT, 'node_modules')) ? 'install --no-save' : 'ci';
// An outer `npm install --global` or `npm pack --dry-run` hands its flags down.
const flags = '--include=dev --global=false --location=project --dry-run=false --json=false --loglevel=error';
refresh('node_modules/.slackline-installed', ['package-lock.json'], `${install} ${flags}`);
refresh(
  'dist/.built',
  [...BUILD_INPUTS.flatMap(filesIn), ...BUILD_SETTINGS],
  'run -s build --global=false --location=project',
);
