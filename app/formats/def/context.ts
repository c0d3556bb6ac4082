import type { Design } from '../../design/design.ts';
import type { Rect, Region } from '../../design/floorplan.ts';
import type { LinkedLibrary } from '../link/library.ts';
import type { NoticeLog } from '../notices.ts';
import type { DefWords } from './words.ts';

/** Cells that an entry of GROUPS or COMPONENTS assigns to a region. */
export interface Assignment {
  /** Null for a component's own attribute. */
  group: string | null;
  members: string[];
  /** Old files give a rectangle in the place of a name. */
  region: string | Rect[];
  from: number;
}

/** REGIONS, GROUPS and components' REGION attributes, which may come in any order, until all are read. */
interface RegionEntries {
  regions: (Region & { isGuide: boolean })[];
  assignments: Assignment[];
}

/** What the parts of the DEF reader share. */
export interface DefContext {
  words: DefWords;
  design: Design;
  linked: LinkedLibrary;
  log: NoticeLog;
  /** By port: the net that its entry names, and whether the entry gives a direction. */
  portEntries: { net: string; hasDirection: boolean; from: number }[];
  /** Entries of PINS that are no ports: supplies, and further shapes of another pin. */
  omittedPins: Set<string>;
  regionEntries: RegionEntries;
}
