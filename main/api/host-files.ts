import { createReadStream, createWriteStream, mkdtempSync } from 'node:fs';
import { mkdir, mkdtemp, readdir, rm, stat } from 'node:fs/promises';
import { homedir, tmpdir } from 'node:os';
import { basename, dirname, join, resolve, sep } from 'node:path';
import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { UserError } from '../../app/common/errors.ts';
import { describeFileError } from '../files.ts';

export interface Folder {
  /** Ends with the path separator. */
  path: string;
  parent: string | null;
  /** If the request named a file, its name. The rest then describes its folder. */
  file: string | null;
  entries: { name: string; isFolder: boolean; bytes: number }[];
}

export class TooLarge extends UserError {
  constructor(limit: number) {
    super(`The request is larger than the limit of ${limit} bytes.`);
  }
}

/** Where the example projects are kept. */
export function dataFolder(): string {
  const { SLACKLINE_HOME, APPDATA, XDG_DATA_HOME } = process.env;
  if (SLACKLINE_HOME) return resolve(SLACKLINE_HOME);
  if (process.platform === 'win32') return join(APPDATA || homedir(), 'Slackline');
  if (process.platform === 'darwin') return join(homedir(), 'Library', 'Application Support', 'Slackline');
  return join(XDG_DATA_HOME || join(homedir(), '.local', 'share'), 'slackline');
}

export const asFolder = (path: string): string => join(resolve(path), sep);

export async function listFolder(path: string): Promise<Folder> {
  const wanted = resolve(path.replace(/^~(?=$|[/\\])/, homedir()));
  const isFile = (await stat(wanted).catch(() => null))?.isFile();
  const folder = isFile ? dirname(wanted) : wanted;
  const names = await readdir(folder).catch((error) => {
    throw new UserError(`${folder}: ${describeFileError(error)}`);
  });
  const describe = async (name: string): Promise<Folder['entries']> => {
    const found = await stat(join(folder, name)).catch(() => null);
    return found ? [{ name, isFolder: found.isDirectory(), bytes: found.size }] : [];
  };
  const entries = (await Promise.all(names.filter((name) => !name.startsWith('.')).map(describe))).flat();
  entries.sort(
    (a, b) => Number(b.isFolder) - Number(a.isFolder) || a.name.localeCompare(b.name, 'en', { numeric: true }),
  );
  const parent = dirname(folder) === folder ? null : dirname(folder);
  return { path: asFolder(folder), parent, file: isFile ? basename(wanted) : null, entries };
}

/** Passes a body on, and fails once it has been longer than `limit`, whatever its headers claimed. */
export async function* limited(request: Request, limit: number): AsyncGenerator<Uint8Array> {
  if (Number(request.headers.get('content-length')) > limit) throw new TooLarge(limit);
  let size = 0;
  for await (const chunk of request.body ?? []) {
    size += chunk.length;
    if (size > limit) throw new TooLarge(limit);
    yield chunk;
  }
}

/** Files on their way from or to a browser, in a private folder that lasts as long as the host. */
export class Transfers {
  private root: string | undefined;
  private readonly folders = new Set<string>();
  private readonly downloads = new Set<string>();

  /** Each file gets a folder of its own, so that it can keep its name. */
  async newPath(name: string): Promise<string> {
    this.root ??= mkdtempSync(join(tmpdir(), 'slackline-'));
    return join(await mkdtemp(this.root + sep), name);
  }

  async receive(name: string, body: AsyncIterable<Uint8Array>): Promise<string> {
    const path = await this.newPath(name);
    try {
      await pipeline(body, createWriteStream(path));
    } catch (error) {
      await rm(dirname(path), { recursive: true, force: true });
      throw error instanceof UserError ? error : new UserError(`${name}: ${describeFileError(error)}`);
    }
    return path;
  }

  /** Puts a file below a new folder, or below one that this has returned before. */
  async receiveInFolder(names: string[], body: AsyncIterable<Uint8Array>, into?: string): Promise<string> {
    if (into !== undefined && !this.folders.has(into)) throw new UserError('That is not a folder of uploads.');
    const folder = into ?? (await this.newPath('dropped'));
    this.folders.add(folder);
    const path = join(folder, ...names);
    try {
      await mkdir(dirname(path), { recursive: true });
      await pipeline(body, createWriteStream(path));
    } catch (error) {
      throw error instanceof UserError ? error : new UserError(`${names.join('/')}: ${describeFileError(error)}`);
    }
    return folder;
  }

  async reserveDownload(name: string): Promise<string> {
    const path = await this.newPath(name);
    this.downloads.add(path);
    return path;
  }

  /** Null unless the path was reserved and has been written. The file is deleted once it is sent. */
  async send(path: string): Promise<{ bytes: number; body: ReadableStream } | null> {
    const found = this.downloads.has(path) && (await stat(path).catch(() => null));
    if (!found) return null;
    this.downloads.delete(path);
    const stream = createReadStream(path).on('close', () => void rm(path, { force: true }).catch(() => {}));
    return { bytes: found.size, body: Readable.toWeb(stream) as ReadableStream };
  }

  async close(): Promise<void> {
    if (this.root) await rm(this.root, { recursive: true, force: true });
  }
}
