import type { LimitViolation } from '../app/timing/report-types.ts';
import type { SchematicScope } from '../app/view/schematic.ts';
import type { Colouring } from './layout/shading.ts';

export type Tool = 'select' | 'box' | 'move' | 'buffer' | 'ruler';
export type ReportTab =
  | 'endpoints'
  | 'paths'
  | 'schematic'
  | 'violations'
  | 'netLab'
  | 'jobs'
  | 'compare'
  | 'tradeOff'
  | 'sweep'
  | 'console'
  | 'import';
export type SideTab = 'inspect' | 'optimise';

export const LAYERS = {
  cells: 'Cells',
  physical: 'Fillers and taps',
  added: 'New cells',
  macros: 'Macros',
  rows: 'Rows',
  blockages: 'Blockages',
  ports: 'Ports',
  pins: 'Pins',
  names: 'Names',
  routes: 'All routes in view',
  vias: 'Their vias',
  power: 'Power grid',
  toRoute: 'Nets to route',
  minimap: 'Minimap',
};
const OFF_AT_FIRST = ['routes', 'power'];
export type Layers = Record<keyof typeof LAYERS, boolean>;

/** What commands can ask of the layout while it is shown. */
export interface LayoutControls {
  fit(): void;
  zoom(factor: number): void;
  savePicture(): Promise<void>;
}

/** How the project is being looked at. None of it is part of the project. */
class View {
  workspace = $state<'timing' | 'clock'>('timing');
  tool = $state<Tool>('select');
  colouring = $state<Colouring>('slack');
  layers = $state(
    Object.fromEntries(Object.keys(LAYERS).map((name) => [name, !OFF_AT_FIRST.includes(name)])) as Layers,
  );
  /** The names of the routing layers that are turned off. */
  hiddenMetal = $state.raw<string[]>([]);
  /** What the Violations tab lists. Null is every limit. */
  violations = $state<LimitViolation['kind'] | 'toRoute' | null>(null);
  tab = $state<ReportTab>('endpoints');
  side = $state<SideTab>('inspect');
  /** The library cell that the buffer tool inserts, if the user has chosen one. */
  buffer = $state<string | null>(null);
  /** The revisions to compare. Null follows the import and the current revision. */
  compared = $state.raw<{ from: number; to: number } | null>(null);
  /** Whether the list of changes has the Compare tab to itself. */
  isTriaging = $state(false);
  /** What the export dialog was opened for, if not for the current revision. */
  exported: { from: number; to: number; changes?: number[] } | null = null;
  /** What the Schematic tab draws. */
  drawn = $state<SchematicScope['kind']>('path');
  /** Whether the bottom panel has taken most of the layout's room. */
  isBottomTall = $state(false);
  /** The revision whose name and note are being written. */
  described = $state<number | null>(null);
  layout = $state.raw<LayoutControls | null>(null);
  searchBox: HTMLInputElement | undefined;
}

export const view = new View();
