/** Compiles the Monte Carlo kernel. The build uses this, and so does a run from source; a bundle never does. */
import { createHash, randomUUID } from 'node:crypto';
import { existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';

const ROOT = resolve(import.meta.dirname, '../..');
const ENTRIES = ['app/clock/variation/trials.as.ts', 'app/clock/yield/stages.as.ts'];
const SOURCES = [...ENTRIES, 'app/clock/variation/lanes.as.ts'];
const OPTIONS = ['--optimizeLevel', '3', '--shrinkLevel', '0', '--noAssert', '--runtime', 'stub', '--enable', 'simd'];

/** Imported by a variable, since its own types would put AssemblyScript's globals in place of Node's. */
const COMPILER = 'assemblyscript/asc';

interface Compiler {
  main(
    args: string[],
    files: {
      readFile(name: string): string | null;
      writeFile(name: string, content: Uint8Array): void;
      listFiles(): string[];
    },
  ): Promise<{ error: Error | null; stderr: { toString(): string } }>;
}

async function compile(sources: Record<string, string>): Promise<Uint8Array> {
  const asc = (await import(COMPILER)) as Compiler;
  let binary: Uint8Array | undefined;
  const { error, stderr } = await asc.main([...ENTRIES, '--outFile', 'trials.wasm', ...OPTIONS], {
    readFile: (name) => sources[name.replaceAll('\\', '/')] ?? null,
    writeFile: (_name, content) => void (binary = content),
    listFiles: () => [],
  });
  if (error || !binary) throw new Error(`The clock's kernel does not compile:\n${stderr.toString()}`);
  return binary;
}

/** Compiling takes seconds, so the result is kept for as long as the source and the compiler stay the same. */
export async function compiledKernel(): Promise<Uint8Array> {
  const sources = Object.fromEntries(SOURCES.map((name) => [name, readFileSync(join(ROOT, name), 'utf8')]));
  const compiler = readFileSync(join(ROOT, 'node_modules/assemblyscript/package.json'));
  const key = createHash('sha256')
    .update(JSON.stringify(sources))
    .update(compiler)
    .update(OPTIONS.join())
    .digest('hex');
  const cached = join(ROOT, 'node_modules/.cache/slackline', `${key}.wasm`);
  if (existsSync(cached)) return readFileSync(cached);
  const binary = await compile(sources);
  // Tests run side by side, and none may read half a file.
  const temporary = `${cached}.${randomUUID()}`;
  mkdirSync(dirname(cached), { recursive: true });
  writeFileSync(temporary, binary);
  renameSync(temporary, cached);
  return binary;
}
