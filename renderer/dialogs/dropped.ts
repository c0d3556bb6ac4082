/** From what was dropped on the window to paths on the host. */
import { DESKTOP_BRIDGE, type DesktopBridge } from '../../app/view/desktop-bridge.ts';
import { upload, uploadFolder } from '../api.ts';

const DEEPEST_FOLDER = 3;
const DEEPEST_RUN = 8;
/** Of a dropped folder, only what may be an input is worth sending to the host. */
const LIKELY_INPUT = /\.(t?lef|lib|def|vg?|sdc|spef|saif|tcl)(\.gz|\.bz2)?$/i;
const FINAL_DEF = /\/(final\/def\/[^/]+|6_final)\.def(\.gz|\.bz2)?$/;
/** A run is many times larger than what signs it off. */
const OF_A_RUN =
  /\/final\/(def|sdc|spef|lib)\/|\/(6_final\.(def|spef)|resolved\.json|config\.(tcl|mk)|[^/]+\.(sdc|t?lef|lib))(\.gz|\.bz2)?$/;
/** The steps of a run, and its scratch files. */
const PASSED_OVER = /^(\..*|\d+-.*|tmp|logs|reports|objects|node_modules)$/;

async function entriesIn(entry: FileSystemEntry, depth: number): Promise<FileSystemFileEntry[]> {
  if (entry.isFile) return [entry as FileSystemFileEntry];
  const reader = (entry as FileSystemDirectoryEntry).createReader();
  const found: FileSystemFileEntry[] = [];
  while (depth <= DEEPEST_RUN) {
    const batch = await new Promise<FileSystemEntry[]>((resolve, reject) => reader.readEntries(resolve, reject));
    if (batch.length === 0) break;
    for (const child of batch) {
      const isPassedOver = child.isDirectory && depth >= DEEPEST_FOLDER && PASSED_OVER.test(child.name);
      if (!isPassedOver) found.push(...(await entriesIn(child, depth + 1)));
    }
  }
  return found;
}

const fileOf = (entry: FileSystemFileEntry): Promise<File> =>
  new Promise((resolve, reject) => entry.file(resolve, reject));

/** A run keeps its folders, which tell what each file is. */
async function uploadRun(entries: FileSystemFileEntry[], results: string[]): Promise<string> {
  const isWanted = ({ fullPath }: FileSystemFileEntry): boolean => {
    const platform = /\/(?:platforms|designs)\/([^/]+)\//.exec(fullPath)?.[1];
    const isOfOtherPlatform =
      platform && results.every((path) => /6_final/.test(path) && !path.includes(`/${platform}/`));
    const isOfAStep = fullPath
      .split('/')
      .slice(2, -1)
      .some((name) => PASSED_OVER.test(name) && !results.some((path) => path.includes(`/${name}/`)));
    return OF_A_RUN.test(fullPath) && !isOfOtherPlatform && !isOfAStep;
  };
  const wanted = entries.filter(isWanted);
  return uploadFolder(
    await Promise.all(wanted.map(async (entry) => ({ path: entry.fullPath.slice(1), file: await fileOf(entry) }))),
  );
}

async function uploadEntry(entry: FileSystemEntry): Promise<string[]> {
  const entries = await entriesIn(entry, 0);
  const results = entries.map(({ fullPath }) => fullPath).filter((path) => FINAL_DEF.test(path));
  if (entry.isDirectory && results.length > 0) return [await uploadRun(entries, results)];
  const isLikely = ({ name, fullPath }: FileSystemFileEntry): boolean =>
    entry.isFile || (LIKELY_INPUT.test(name) && fullPath.split('/').length <= DEEPEST_FOLDER + 3);
  const paths: string[] = [];
  for (const one of entries.filter(isLikely)) paths.push(await upload(await fileOf(one)));
  return paths;
}

/** On the desktop a file or folder is read where it is, so that an SDC finds what it sources. A browser uploads copies. */
function droppedAs(item: DataTransferItem): string | FileSystemEntry | File | null {
  const bridge: DesktopBridge<File> | undefined = Reflect.get(window, DESKTOP_BRIDGE);
  const file = item.getAsFile();
  return (file && bridge?.pathOf(file)) || (item.webkitGetAsEntry() ?? file);
}

/** Call within the drop event, after which the browser lets go of what was dropped. */
export async function droppedPaths({ items }: DataTransfer): Promise<string[]> {
  const paths: string[] = [];
  for (const one of [...items].map(droppedAs)) {
    if (typeof one === 'string') paths.push(one);
    else if (one instanceof File) paths.push(await upload(one));
    else if (one) paths.push(...(await uploadEntry(one)));
  }
  return paths;
}
