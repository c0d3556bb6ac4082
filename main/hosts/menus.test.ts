import { runInNewContext } from 'node:vm';
import type { MenuItemConstructorOptions } from 'electron';
import { expect, test } from 'vitest';
import { COMMAND_EVENT, COMMAND_IDS, COMMANDS } from '../../app/view/commands.ts';
import { menuTemplate } from './menus.ts';

test('the native menus raise every command once, and no two commands share their keys', () => {
  const raised: CustomEvent[] = [];
  const page = { CustomEvent, dispatchEvent: (event: CustomEvent) => raised.push(event) };
  const menus = menuTemplate(true, (script) => runInNewContext(script, page));
  for (const { click } of menus.flatMap(({ submenu = [] }) => submenu as MenuItemConstructorOptions[]))
    (click as (() => void) | undefined)?.();
  expect(raised.map(({ type, detail }) => [type, detail])).toEqual(COMMAND_IDS.map((id) => [COMMAND_EVENT, id]));
  const keys = COMMAND_IDS.flatMap((id) => COMMANDS[id].keys ?? []);
  expect(new Set(keys).size).toBe(keys.length);
});
