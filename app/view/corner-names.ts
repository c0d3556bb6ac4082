/** Corners as the names of Liberty and SPEF files suggest them. It is a proposal, which the user sees before it is used. */

export interface NamedFiles {
  name: string;
  lib: string[];
  spef: string[];
}

const PROCESSES: [RegExp, string][] = [
  [/^(ss|ssg|ssgnp|slow|wc|worst|max|cworst|rcworst)$/, 'slow'],
  [/^(tt|typ|typical|tc|nom)$/, 'typical'],
  [/^(ff|ffg|ffgnp|fast|bc|best|min|cbest|rcbest)$/, 'fast'],
  [/^sf$/, 'sf'],
  [/^fs$/, 'fs'],
];
/** A voltage or a temperature, such as 1v80, 0p72v, n40c or 125c. */
const CONDITION = /^([nm]?\d+c|\d+[vp]\d+v?)+$/;

const fileOf = (path: string): string => path.replace(/^.*[/\\]/, '').replace(/\.(gz|bz2)$/, '');

/** As in `ss0p72v125c`, a process may run into its conditions. */
const wordsOf = (name: string): string[] =>
  name
    .toLowerCase()
    .split(/[^a-z0-9]+|(?<=(?:^|[^a-z0-9])(?:ss|tt|ff)[a-z]{0,3})(?=\d)/)
    .filter(Boolean);

const speedOfWord = (word: string): string | undefined => PROCESSES.find(([pattern]) => pattern.test(word))?.[1];
const processWord = (name: string): string | undefined => wordsOf(name).findLast(speedOfWord);
const speedOf = (name: string): string | undefined => speedOfWord(processWord(name) ?? '');

/** The same for one library in all its corners. */
const familyOf = (path: string): string =>
  wordsOf(fileOf(path))
    .filter((word) => !speedOfWord(word) && !CONDITION.test(word))
    .join();

/** The corners of these names that a file seems to be for: by their names in its own, or else by the same speed. */
export function cornersFor(path: string, names: string[]): string[] {
  const words = wordsOf(fileOf(path));
  const named = names.filter((name) => wordsOf(name).every((word) => words.includes(word)));
  const begun = names.filter((name) => speedOfWord(wordsOf(name)[0] ?? '') && words.includes(wordsOf(name)[0]));
  const speed = speedOf(fileOf(path));
  return [named, begun].find((found) => found.length > 0) ?? names.filter((name) => speed && speedOf(name) === speed);
}

/** Empty unless some library seems to be there in several corners. Files that are in no corner are common. */
export function guessCorners(lib: string[], spef: string[]): NamedFiles[] {
  const marked = lib.filter((path) => speedOf(fileOf(path)));
  if (new Set(marked.map(familyOf)).size === marked.length) return [];
  const corners = [...Map.groupBy(marked, (path) => speedOf(fileOf(path))).values()].flatMap((files) => {
    // One process may be there at several voltages or temperatures.
    const isOne = new Set(files.map(familyOf)).size === files.length;
    const conditions = (path: string): string[] => wordsOf(fileOf(path)).filter((word) => CONDITION.test(word));
    const nameOf = (path: string): string =>
      [processWord(fileOf(isOne ? files[0] : path)), ...(isOne ? [] : conditions(path))].join('_');
    return Array.from(Map.groupBy(files, nameOf), ([name, own]) => ({ name, lib: own }));
  });
  const names = corners.map(({ name }) => name);
  const shared = spef.length > 1 ? spef : [];
  return corners.map((corner) => ({
    ...corner,
    spef: shared.filter((path) => cornersFor(path, names).includes(corner.name)),
  }));
}
