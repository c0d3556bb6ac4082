import type { Design } from '../../design/design.ts';
import type { LinkedLibrary } from '../link/library.ts';
import type { NoticeLog } from '../notices.ts';
import type { DefWords } from './words.ts';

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
}
