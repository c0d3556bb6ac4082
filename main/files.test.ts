import { lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { needSystem, scratchFolder } from '../testing/environment.ts';
import { replaceContent, replaceFile } from './files.ts';

test('a write that fails half way leaves the old file, and nothing else', () => {
  const folder = scratchFolder();
  const path = join(folder, 'out.def');
  writeFileSync(path, 'old');
  const fail = (temporary: string) => {
    writeFileSync(temporary, 'half');
    throw Object.assign(new Error('write'), { syscall: 'write', code: 'ENOSPC' });
  };
  expect(() => replaceFile(path, fail)).toThrow('the disk is full');
  expect(readFileSync(path, 'utf8')).toBe('old');
  expect(readdirSync(folder)).toEqual(['out.def']);
});

test('replacing keeps a link and the permissions', (context) => {
  needSystem(context, ['linux', 'darwin'], 'Windows has no such permissions, and links need a privilege');
  const folder = scratchFolder();
  const [path, link] = [join(folder, 'out.def'), join(folder, 'link.def')];
  writeFileSync(path, 'old', { mode: 0o600 });
  symlinkSync(path, link);
  replaceContent(link, [Buffer.from('ne'), Buffer.from('w')]);
  expect(readFileSync(path, 'utf8')).toBe('new');
  expect(lstatSync(link).isSymbolicLink()).toBe(true);
  expect(statSync(path).mode & 0o777).toBe(0o600);
});
