import { existsSync, globSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { expect, test } from 'vitest';

const ROOT = join(import.meta.dirname, '..');
const INDEX = join(ROOT, 'docs/README.md');
const PAGES = globSync('docs/**/*.md', { cwd: ROOT }).map((page) => join(ROOT, page));

const proseOf = (page: string): string => readFileSync(page, 'utf8').replace(/^```[^]*?^```/gm, '');

/** As GitHub makes them. */
const anchorsOf = (page: string): string[] =>
  [...proseOf(page).matchAll(/^#+ (.+)/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N}_ -]/gu, '')
      .replaceAll(' ', '-'),
  );

const linksOf = (page: string) =>
  [...proseOf(page).matchAll(/\]\((?!\w+:)([^)#]*)#?([^)]*)\)/g)].map(([text, path, anchor]) => ({
    where: `${relative(ROOT, page)}: ${text}`,
    file: path ? resolve(dirname(page), path) : page,
    anchor,
  }));

test('every relative link leads to a file, and to a heading of it', () => {
  const links = [join(ROOT, 'README.md'), ...PAGES].flatMap(linksOf);
  const broken = links.filter(({ file, anchor }) => !existsSync(file) || (anchor && !anchorsOf(file).includes(anchor)));
  expect(links.length).toBeGreaterThan(PAGES.length);
  expect(broken.map(({ where }) => where)).toEqual([]);
});

test('the index lists every page', () => {
  const listed = new Set([INDEX, ...linksOf(INDEX).map(({ file }) => file)]);
  expect(PAGES.filter((page) => !listed.has(page))).toEqual([]);
});
