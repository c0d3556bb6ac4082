import { type BanReason, type Permissions, permissionsFor } from '../../optimize/rules/permissions.ts';
import type { Timer } from '../../timing/timer.ts';

/** What only keeps other tools away from a clock. Marks, fixed cells, special wiring and constraints still bind. */
const LIFTED: BanReason[] = ['clock', 'clock-buffer', 'ideal', 'shared-net', 'constant', 'untimed'];

export const clockPermissions = (timer: Timer): Permissions => permissionsFor(timer, { allow: LIFTED });
