import { type CommandId, COMMANDS } from '../app/view/commands.ts';
import { copyText } from './clipboard.ts';
import { isEnabled, keysOf, runCommand } from './commands.ts';
import { selection } from './selection.svelte.ts';
import { workbench } from './workbench.svelte.ts';

export interface MenuItem {
  title: string;
  keys?: string;
  run(): unknown;
}

/** Those of the commands that can run now. */
export const commandItems = (...ids: CommandId[]): MenuItem[] =>
  ids.filter(isEnabled).map((id) => ({ title: COMMANDS[id].title, keys: keysOf(id), run: () => runCommand(id) }));

export const copyItem = (name: string): MenuItem => ({
  title: 'Copy the name',
  async run() {
    await copyText(name);
    workbench.status = `Copied ${name}.`;
  },
});

/** What can be done with the selection, in groups. */
export function selectionMenu(): MenuItem[][] {
  const { inspection, region } = selection;
  const name = (inspection?.cell ?? inspection?.pin ?? inspection?.net)?.name;
  const general = commandItems('worstPath', 'fit', 'allRoutes');
  if (region) return [commandItems('zoomToSelection', 'deselect'), commandItems('optimise', 'dontTouch'), general];
  if (!name) return [general];
  const ofNet = inspection?.net ? commandItems('netLab', 'bufferTool') : [];
  const ofCell = inspection?.cell && !inspection.cell.lock ? commandItems('moveTool', 'removeBuffer') : [];
  return [
    [...commandItems('zoomToSelection', 'fanin', 'fanout'), copyItem(name)],
    [...ofNet, ...ofCell, ...commandItems('dontTouch')],
    general,
  ];
}

/** The menu of the right mouse button, or of the menu key. */
class ContextMenu {
  shown = $state.raw<{ x: number; y: number; groups: MenuItem[][] } | null>(null);

  open(event: MouseEvent, groups: () => MenuItem[][]): void {
    event.preventDefault();
    this.shown = { x: event.clientX, y: event.clientY, groups: groups().filter((group) => group.length > 0) };
  }
}

export const contextMenu = new ContextMenu();
