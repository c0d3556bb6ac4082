/** What each command does, and when it can. Their names, menus and keys are in app/view/commands.ts. */
import { COMMAND_IDS, type CommandId, COMMANDS } from '../app/view/commands.ts';
import { inputs } from './dialogs/inputs.svelte.ts';
import { openProject } from './dialogs/picker.svelte.ts';
import { applyEcoList, applyEdit, legalize, toggleDecaps, toggleDontTouch } from './editing.ts';
import type { Colouring } from './layout/shading.ts';
import { lens } from './lens.svelte.ts';
import { preferences } from './preferences.svelte.ts';
import { selection } from './selection.svelte.ts';
import { type ReportTab, type Tool, view } from './view.svelte.ts';
import { workbench } from './workbench.svelte.ts';

type Action = [run: () => unknown, isEnabled?: () => unknown];

const ZOOM_STEP = 1.5;
const IS_MAC = navigator.userAgent.includes('Mac');

const inProject = (): unknown => workbench.shown;
const inTiming = (): unknown => workbench.shown && view.workspace === 'timing';
const inLayout = (): unknown => view.layout;
const canEdit = (): unknown => inTiming() && !workbench.shown?.project.isReadOnly;

const dialog = (name: typeof workbench.dialog, when?: Action[1]): Action => [() => (workbench.dialog = name), when];
const tool = (name: Tool, when = inLayout): Action => [() => (view.tool = name), () => inLayout() && when()];
const colour = (name: Colouring): Action => [() => (view.colouring = name), inLayout];
const tab = (name: ReportTab): Action => [() => (view.tab = name), inTiming];
const cone = (kind: typeof view.drawn): Action => [
  () => ([view.tab, view.drawn] = ['schematic', kind]),
  () => inTiming() && selection.target,
];

const ACTIONS: Record<CommandId, Action> = {
  open: [openProject],
  import: [() => inputs.open('import')],
  update: [() => inputs.open('update'), () => inputs.canUpdate],
  applyList: [applyEcoList, canEdit],
  export: dialog('export', inProject),
  savePicture: [() => view.layout?.savePicture(), inLayout],
  close: [() => workbench.close(), inProject],

  undo: [() => workbench.undo(), () => workbench.undoTarget !== null],
  redo: [() => workbench.redo(), () => workbench.redoTarget !== null],
  find: [() => (view.searchBox?.focus(), view.searchBox?.select()), inTiming],
  deselect: [() => (view.tool === 'select' ? selection.clear() : (view.tool = 'select')), inTiming],
  selectTool: tool('select'),
  boxTool: tool('box'),
  moveTool: tool('move', canEdit),
  bufferTool: tool('buffer', canEdit),
  rulerTool: tool('ruler'),
  toggleDecaps: [toggleDecaps, canEdit],
  legalize: [legalize, canEdit],
  resizeMatching: dialog('resize', canEdit),
  removeBuffer: [
    () => applyEdit({ action: 'removeBuffer', cell: selection.inspection?.cell?.id ?? 0 }),
    () => canEdit() && selection.inspection?.cell?.isBuffer,
  ],
  dontTouch: [toggleDontTouch, () => canEdit() && (selection.inspection || selection.region?.cells.length)],

  palette: dialog('palette'),
  fit: [() => view.layout?.fit(), inLayout],
  zoomToSelection: [
    () => selection.reveal(),
    () => inLayout() && (selection.target || selection.region || selection.path),
  ],
  zoomIn: [() => view.layout?.zoom(ZOOM_STEP), inLayout],
  zoomOut: [() => view.layout?.zoom(1 / ZOOM_STEP), inLayout],
  colourBySlack: colour('slack'),
  colourBySlew: colour('slew'),
  colourByDensity: colour('density'),
  colourByChange: colour('change'),
  colourByCongestion: colour('congestion'),
  allRoutes: [() => (view.layers.routes = !view.layers.routes), inLayout],
  powerGrid: [() => (view.layers.power = !view.layers.power), inLayout],
  theme: [() => preferences.switchTheme()],
  tallPanel: [() => (view.isBottomTall = !view.isBottomTall), inTiming],
  resetPanels: [() => preferences.resetPanels(), inTiming],

  worstPath: [() => ((view.tab = 'endpoints'), selection.showWorstPath()), inTiming],
  switchCheck: [() => workbench.look({ check: lens.check === 'setup' ? 'hold' : 'setup' }), inTiming],
  endpoints: tab('endpoints'),
  paths: tab('paths'),
  schematic: tab('schematic'),
  fanin: cone('fanin'),
  fanout: cone('fanout'),
  constraints: dialog('constraints', () => workbench.shown?.project.inputs.length),
  violations: tab('violations'),
  importReport: tab('import'),
  netLab: tab('netLab'),
  optimise: [() => (view.side = 'optimise'), canEdit],
  jobs: tab('jobs'),
  sweep: tab('sweep'),
  console: tab('console'),
  compare: tab('compare'),
  describeRevision: [
    () => (view.described = workbench.revision),
    () => inProject() && !workbench.shown?.project.isReadOnly,
  ],

  manual: dialog('manual'),
  shortcuts: dialog('shortcuts'),
};

export const isEnabled = (id: CommandId): boolean => Boolean((ACTIONS[id][1] ?? (() => true))());

export function runCommand(id: CommandId): void {
  if (isEnabled(id)) void workbench.attempt(ACTIONS[id][0]);
}

/** A command's keys as this system spells them, or an empty string. */
export function keysOf(id: CommandId): string {
  const keys = (COMMANDS[id].keys ?? '').replace('Escape', 'Esc').replace('Delete', 'Del').replace(/^=$/, '+');
  return IS_MAC ? keys.replace('Mod+', '⌘').replace('Shift+', '⇧') : keys.replace('Mod', 'Ctrl');
}

export const hintFor = (id: CommandId): string =>
  COMMANDS[id].title.replace('…', '') + (COMMANDS[id].keys ? ` (${keysOf(id)})` : '');

const isTyping = (target: EventTarget | null): boolean =>
  target instanceof Element && target.matches('input:not([type=checkbox], [type=radio]), textarea, select');

const isCovered = (): boolean => document.querySelector('dialog[open], :popover-open:not([role=note])') !== null;

const ALIASES: Record<string, string> = {
  '+': '=',
  'Mod+Y': 'Mod+Shift+Z',
  'Mod+Shift+P': 'Mod+K',
  Backspace: 'Delete',
};

export function onShortcut(event: KeyboardEvent): void {
  if (event.defaultPrevented || event.altKey || isCovered()) return;
  const hasMod = event.ctrlKey || event.metaKey;
  const key = event.key.length === 1 ? event.key.toUpperCase() : event.key;
  const pressed = hasMod ? `Mod+${event.shiftKey ? 'Shift+' : ''}${key}` : key;
  const id = COMMAND_IDS.find((one) => COMMANDS[one].keys === (ALIASES[pressed] ?? pressed));
  if (!id || !isEnabled(id) || (isTyping(event.target) && (!hasMod || id === 'undo' || id === 'redo'))) return;
  event.preventDefault();
  runCommand(id);
}

/** From a native menu. In a text field, undo and redo are the text's own. */
export function onMenuCommand({ detail: id }: CustomEvent<CommandId>): void {
  if ((id === 'undo' || id === 'redo') && isTyping(document.activeElement)) document.execCommand(id);
  else if (!isCovered()) runCommand(id);
}
