// The library cells that may be used, and for what.
import { UserError } from '../../common/errors.ts';
import { equivalentsOf, repeaterPinsOf } from '../../design/equivalents.ts';
import { type Design, DRIVES, NetUse } from '../../design/design.ts';
import type { Library, Master } from '../../design/library.ts';
import { pinsOfCell } from '../../design/queries.ts';
import { NetFlag } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import type { Restrictions } from '../optimizer.ts';
import { isDiode } from './diodes.ts';
import { matchesAny } from './scope.ts';

export interface UsableMasters {
  /** By master: whether it may be used in a data path. */
  isUsable: Uint8Array;
  /** The buffers and inverters that may be inserted there. */
  repeaters: number[];
  /** The buffers and inverters that are made for clocks. */
  clockBuffers: number[];
  /** The buffers that are made to mend hold checks. */
  delayCells: number[];
  /** The antenna diodes, smallest first. */
  diodeMasters: number[];
}

// Liberty can mark clock cells, but most libraries leave that to the name, and delay cells always.
const CLOCK_NAME = /(^|_)(clk|ck)_?(buf|inv|b|n)/i;
const DELAY_NAME = /(^|_)(clk|ck)_?dly|(^|_)(dly[a-d]?|del(ay)?)(\d|_|gate|metal|buf|$)|(^|_)hold/i;
/** A buffer with a pad of top metal on its output, for testing, which no router can reach. */
const PROBE_NAME = /(^|_)probe/i;

const isDelayMaster = ({ name }: Master): boolean => DELAY_NAME.test(name);
const isClockMaster = (master: Master): boolean =>
  (master.isClockCell || CLOCK_NAME.test(master.name)) && !isDelayMaster(master);

/** Whether a master is exactly one row high, as all are in a design without rows. */
export function oneRowTest({ floorplan }: Design): (master: Master) => boolean {
  const heights = new Set(floorplan.rows.map(({ height }) => height));
  const lowest = Math.min(...heights);
  return ({ height }) => heights.size === 0 || (heights.has(height) && height < 2 * lowest);
}

export function usableMasters(
  { design, scenarios }: Pick<Timer, 'design' | 'scenarios'>,
  restrictions: Restrictions,
): UsableMasters {
  const { bufferCells = [], dontUse = [], preset } = restrictions;
  const { masters } = design.library;
  const [isChosen, isRefused] = [matchesAny(bufferCells), matchesAny(dontUse)];
  const marked = new Set(scenarios.flatMap(({ constraints }) => constraints.dontUseMasters));
  const heights = new Set(design.floorplan.rows.map(({ height }) => height));
  const isOneRow = oneRowTest(design);
  const fits = ({ width, height }: Master): boolean => heights.size === 0 || (width > 0 && heights.has(height));
  const isAllowed = masters.map((master, id) => {
    const isWanted =
      !repeaterPinsOf(master) || (bufferCells.length === 0 ? !PROBE_NAME.test(master.name) : isChosen(master.name));
    return isWanted && fits(master) && !master.dontUse && !marked.has(id) && !isRefused(master.name);
  });
  const isUsable = Uint8Array.from(masters, (master, id) => {
    const isNamed = bufferCells.length > 0 && repeaterPinsOf(master) !== null;
    return Number(isAllowed[id] && (isNamed || !(isClockMaster(master) || isDelayMaster(master))));
  });
  const all = [...masters.keys()].filter((id) => isAllowed[id] && repeaterPinsOf(masters[id]) && isOneRow(masters[id]));
  const repeaters = all.filter((id) => isUsable[id] && !(preset && repeaterPinsOf(masters[id])?.inverts));
  if (bufferCells.length > 0 && repeaters.length === 0) {
    throw new UserError(`No usable buffer or inverter matches ${bufferCells.join(', ')}.`);
  }
  return {
    isUsable,
    repeaters,
    clockBuffers: all.filter((id) => isClockMaster(masters[id])),
    delayCells: all.filter((id) => isDelayMaster(masters[id]) && !repeaterPinsOf(masters[id])?.inverts),
    // Libraries mark their diodes dont_use only to keep synthesis from them.
    diodeMasters: [...masters.keys()]
      .filter((id) => isDiode(masters[id]) && fits(masters[id]))
      .sort((a, b) => masters[a].areaUm2 - masters[b].areaUm2),
  };
}

/** Whether the cell drives a clock in any mode. */
export function drivesClock({ design, whole }: Timer, cell: number): boolean {
  const isClock = (net: number): boolean =>
    design.nets.use[net] === NetUse.clock ||
    whole.scenarios.some(({ state }) => state.nets.flags[net] & NetFlag.carriesClock);
  return pinsOfCell(design, cell).some((pin) => design.pins.role[pin] & DRIVES && isClock(design.pins.net[pin]));
}

/**
 * What a cell of this master may become, itself included, smallest first. A clock buffer may become another wherever it
 * is. In a clock tree it may become nothing else, and there any buffer may become a clock buffer.
 */
export function replacementsFor(usable: UsableMasters, library: Library, master: number, isOnClock = false): number[] {
  const isForClocks = isClockMaster(library.masters[master]);
  return equivalentsOf(library, master).filter(
    (other) =>
      other === master ||
      (usable.isUsable[other] && !(isOnClock && isForClocks && repeaterPinsOf(library.masters[master]))) ||
      ((isOnClock || isForClocks) && usable.clockBuffers.includes(other)),
  );
}
