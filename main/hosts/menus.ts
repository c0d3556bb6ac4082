import type { MenuItemConstructorOptions as MenuItem } from 'electron';
import { COMMAND_EVENT, type CommandId, COMMANDS, commandsIn, MENUS } from '../../app/view/commands.ts';

const SEPARATOR: MenuItem = { type: 'separator' };

/** The native menus. A choice reaches the page as a script that raises an event. */
export function menuTemplate(isMac: boolean, runInPage: (script: string) => void): MenuItem[] {
  const itemsOf = (id: CommandId): MenuItem[] => {
    const { title, keys, startsGroup } = COMMANDS[id];
    const item: MenuItem = {
      label: title,
      // The page handles the keys, since it knows when they are typing. macOS would take plain ones from it.
      accelerator: isMac && !keys?.startsWith('Mod') ? undefined : keys?.replace('Mod', 'CmdOrCtrl'),
      registerAccelerator: false,
      click: () => runInPage(`dispatchEvent(new CustomEvent('${COMMAND_EVENT}', { detail: '${id}' }))`),
    };
    return startsGroup ? [SEPARATOR, item] : [item];
  };
  const standard: Record<string, MenuItem[]> = {
    File: isMac ? [] : [SEPARATOR, { role: 'quit' }],
    Edit: [SEPARATOR, { role: 'cut' }, { role: 'copy' }, { role: 'paste' }, { role: 'selectAll' }],
    View: [
      SEPARATOR,
      { role: 'zoomIn', label: 'Larger text' },
      { role: 'zoomOut', label: 'Smaller text' },
      { role: 'resetZoom', label: 'Normal text' },
      { role: 'togglefullscreen' },
    ],
  };
  const menus = MENUS.map((label): MenuItem => {
    return { label, submenu: [...commandsIn(label).flatMap(itemsOf), ...(standard[label] ?? [])] };
  });
  return isMac ? [{ role: 'appMenu' }, ...menus.slice(0, -1), { role: 'windowMenu' }, ...menus.slice(-1)] : menus;
}
