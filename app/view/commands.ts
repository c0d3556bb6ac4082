/** Every command of the workbench. The native menus, the page's menus, the palette and the help sheet all read this. */

export const MENUS = ['File', 'Edit', 'View', 'Timing', 'Help'] as const;

export interface Command {
  title: string;
  menu: (typeof MENUS)[number];
  /** `Mod` is Ctrl, or Command on a Mac. */
  keys?: string;
  /** Has a line above it in its menu. */
  startsGroup?: boolean;
}

const LIST = {
  open: { menu: 'File', title: 'Open a project…', keys: 'Mod+O' },
  import: { menu: 'File', title: 'Import a design…', keys: 'Mod+I' },
  update: { menu: 'File', title: 'Update the inputs…', keys: 'Mod+U' },
  applyList: { menu: 'File', title: 'Apply an ECO list…' },
  export: { menu: 'File', title: 'Export…', keys: 'Mod+E', startsGroup: true },
  savePicture: { menu: 'File', title: 'Save the layout as PNG' },
  close: { menu: 'File', title: 'Close the project', startsGroup: true },

  undo: { menu: 'Edit', title: 'Undo', keys: 'Mod+Z' },
  redo: { menu: 'Edit', title: 'Redo', keys: 'Mod+Shift+Z' },
  find: { menu: 'Edit', title: 'Find by name', keys: 'Mod+F', startsGroup: true },
  deselect: { menu: 'Edit', title: 'Clear the selection', keys: 'Escape' },
  selectTool: { menu: 'Edit', title: 'Select and pan', keys: 'V', startsGroup: true },
  boxTool: { menu: 'Edit', title: 'Select a box', keys: 'S' },
  moveTool: { menu: 'Edit', title: 'Move a cell', keys: 'M' },
  bufferTool: { menu: 'Edit', title: 'Insert a buffer', keys: 'B' },
  rulerTool: { menu: 'Edit', title: 'Measure', keys: 'K' },
  resizeMatching: { menu: 'Edit', title: 'Resize by pattern…', keys: 'R', startsGroup: true },
  removeBuffer: { menu: 'Edit', title: 'Remove the buffer', keys: 'Delete' },
  dontTouch: { menu: 'Edit', title: 'Set or clear dont_touch', keys: 'D' },
  toggleDecaps: { menu: 'Edit', title: 'Keep or release the decaps', startsGroup: true },
  legalize: { menu: 'Edit', title: 'Legalise the placement' },

  palette: { menu: 'View', title: 'Command palette…', keys: 'Mod+K' },
  fit: { menu: 'View', title: 'Fit the die', keys: 'F', startsGroup: true },
  zoomToSelection: { menu: 'View', title: 'Zoom to the selection', keys: 'Z' },
  zoomIn: { menu: 'View', title: 'Zoom in', keys: '=' },
  zoomOut: { menu: 'View', title: 'Zoom out', keys: '-' },
  colourBySlack: { menu: 'View', title: 'Colour by slack', keys: '1', startsGroup: true },
  colourBySlew: { menu: 'View', title: 'Colour by slew', keys: '2' },
  colourByDensity: { menu: 'View', title: 'Colour by density', keys: '3' },
  colourByChange: { menu: 'View', title: 'Colour by change', keys: '4' },
  colourByCongestion: { menu: 'View', title: 'Colour by congestion', keys: '5' },
  allRoutes: { menu: 'View', title: 'Show or hide all routes', keys: 'W' },
  powerGrid: { menu: 'View', title: 'Show or hide the power grid', keys: 'G' },
  theme: { menu: 'View', title: 'Switch between light and dark', keys: 'T', startsGroup: true },
  tallPanel: { menu: 'View', title: 'Enlarge or shrink the bottom panel', keys: 'X' },
  resetPanels: { menu: 'View', title: 'Reset the panels' },

  worstPath: { menu: 'Timing', title: 'Show the worst path', keys: 'P' },
  switchCheck: { menu: 'Timing', title: 'Switch between setup and hold', keys: 'H' },
  endpoints: { menu: 'Timing', title: 'Endpoints', keys: 'E' },
  paths: { menu: 'Timing', title: 'Search and report paths', keys: 'Q' },
  schematic: { menu: 'Timing', title: 'Schematic', keys: 'A' },
  fanin: { menu: 'Timing', title: 'Fan-in of the selection', keys: '[' },
  fanout: { menu: 'Timing', title: 'Fan-out of the selection', keys: ']' },
  violations: { menu: 'Timing', title: 'Violations', keys: 'L' },
  constraints: { menu: 'Timing', title: 'Constraints…', keys: 'U' },
  importReport: { menu: 'Timing', title: 'Import report' },
  netLab: { menu: 'Timing', title: 'Net lab', keys: 'N', startsGroup: true },
  optimise: { menu: 'Timing', title: 'Optimise…', keys: 'O' },
  jobs: { menu: 'Timing', title: 'Jobs', keys: 'J' },
  sweep: { menu: 'Timing', title: 'Sweep' },
  console: { menu: 'Timing', title: 'Tcl console', keys: '`' },
  compare: { menu: 'Timing', title: 'Compare revisions', keys: 'C', startsGroup: true },
  describeRevision: { menu: 'Timing', title: 'Name this revision…', keys: 'F2' },

  manual: { menu: 'Help', title: 'Manual', keys: 'F1' },
  shortcuts: { menu: 'Help', title: 'Keyboard shortcuts', keys: '?' },
} satisfies Record<string, Command>;

export type CommandId = keyof typeof LIST;
export const COMMANDS: Record<CommandId, Command> = LIST;
export const COMMAND_IDS = Object.keys(LIST) as CommandId[];

export const commandsIn = (menu: Command['menu']): CommandId[] =>
  COMMAND_IDS.filter((id) => COMMANDS[id].menu === menu);

/** The window event by which a native menu runs a command. Its `detail` is the command's id. */
export const COMMAND_EVENT = 'slackline-command';
