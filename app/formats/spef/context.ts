import type { Design } from '../../design/design.ts';
import type { NoticeLog } from '../notices.ts';
import type { SpefHeader } from './header.ts';
import type { SpefNames } from './names.ts';
import type { Network } from './network.ts';
import type { SpefTokens } from './tokens.ts';

/** What the parts of the SPEF reader share while they read one file. */
export interface SpefContext {
  tokens: SpefTokens;
  header: SpefHeader;
  names: SpefNames;
  network: Network;
  design: Design;
  log: NoticeLog;
}
