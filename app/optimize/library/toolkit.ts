import { floatColumn, NONE } from '../../common/columns.ts';
import type { Design } from '../../design/design.ts';
import { cellCount, portCount } from '../../design/queries.ts';
import { type LimitRules, limitRules } from '../../timing/reports/limits.ts';
import { Limit, type TimingState } from '../../timing/state.ts';
import type { Timer } from '../../timing/timer.ts';
import { type FreeArea, freeAreaOf } from '../../wires/free-area.ts';
import { type Exchange, inputExchanges, repeaterPinsOf, type RepeaterPins } from '../../design/equivalents.ts';
import { repeaterLibrary, type RepeaterLibrary } from './repeaters.ts';
import type { OptimizeOptions, Restrictions } from '../optimizer.ts';
import type { DynamicCosts } from '../power/dynamic.ts';
import { replacementsFor } from '../rules/masters.ts';
import { Ban, isBanned, type Permissions, permissionsFor } from '../rules/permissions.ts';
import type { ScenarioTimer } from '../../timing/scenario.ts';
import { dropUnreachable } from './reachable-limits.ts';
import { logicArea } from '../../timing/reports/summary.ts';

/** A master that a cell may become, with the timer's model of it. */
export interface Size {
  master: number;
  model: number;
}

/** What every optimiser needs to know of the library, the floorplan and the rules. Plain data, for any thread. */
export interface Toolkit {
  permissions: Permissions;
  repeaters: RepeaterLibrary;
  freeArea: FreeArea;
  limits: LimitRules;
  /** By master. */
  repeaterPins: (RepeaterPins | null)[];
  /** Area in µm², with a part of it standing for leakage. */
  bulk: number[];
  /** Only while dynamic power is a goal. */
  dynamic: DynamicCosts | null;
  plainModels: number[];
  swaps: Exchange[][];
  /** By the timer's model, smallest first. A cell's own size is always among them. */
  sizes: Size[][];
}

/** What a kernel of an optimiser works on. */
export interface ToolState extends TimingState {
  kit: Toolkit;
}

/** `perKind` bounds the buffers, and the inverters, that buffering tries. Models and delays are those of `base`. */
export function createToolkit(
  timer: Timer,
  restrictions: Restrictions & Pick<OptimizeOptions, 'leakageWeight'> = {},
  perKind = 4,
  base = timer.scenarios[0],
): Toolkit {
  const { design, graph, state } = base;
  const modes = [...new Set(timer.scenarios.map(({ constraints }) => constraints))];
  const permissions = permissionsFor(timer, restrictions);
  const repeaters = repeaterLibrary(design, permissions.repeaters, perKind);
  const kit: Toolkit = {
    permissions,
    repeaters,
    freeArea: freeAreaOf(design, permissions.region ?? undefined),
    limits: dropUnreachable(state, permissions, limitRules(modes, loadsOfPerfectPorts(base, repeaters))),
    repeaterPins: design.library.masters.map(repeaterPinsOf),
    bulk: bulkOf(design, restrictions.leakageWeight),
    dynamic: null,
    plainModels: [],
    swaps: [],
    sizes: [],
  };
  kit.limits.slew.field = Limit.safeSlew;
  const listSizes = (model: number, master: number): void => {
    if (kit.sizes[model]) return;
    const family = replacementsFor(permissions, design.library, master);
    family.sort((a, b) => kit.bulk[a] - kit.bulk[b]);
    kit.sizes[model] = family.map((other) => ({ master: other, model: graph.models.sibling(model, other) }));
    kit.swaps[master] ??= kit.swaps[family[0]] ?? inputExchanges(design.library.masters[master]);
    for (const size of kit.sizes[model]) listSizes(size.model, size.master);
  };
  kit.repeaterPins.forEach(
    (pins, master) => pins && listSizes((kit.plainModels[master] = graph.models.plain(master)), master),
  );
  for (let cell = 0; cell < cellCount(design); cell++) {
    if (design.cells.master[cell] !== NONE) listSizes(state.cells.model[cell], design.cells.master[cell]);
  }
  return kit;
}

/** For a cell that leaks as much for its area as most do, leakage is this share of its bulk. */
const LEAKAGE_SHARE = 0.1;

/** The leakage a µm² of the library's median cell. A design that leaks more moves it half way to its own, or area would hardly count. */
function usualLeakageOf(design: Design): number {
  const { masters } = design.library;
  const leaky = masters.filter(({ kind, leakageNw, areaUm2 }) => kind === 'core' && leakageNw > 0 && areaUm2 > 0);
  const median = leaky.map(({ leakageNw, areaUm2 }) => leakageNw / areaUm2).sort((a, b) => a - b)[leaky.length >> 1];
  const leakages = masters.map(({ leakageNw }) => leakageNw);
  const own = logicArea(design, leakages).areaUm2 / logicArea(design).areaUm2;
  return own > median ? Math.sqrt(own * median) : median;
}

/** Among threshold voltages of one size, this is what makes the slow cell the cheap one. */
export function bulkOf(design: Design, leakageWeight = 1): number[] {
  const { masters } = design.library;
  const usual = usualLeakageOf(design);
  return masters.map(({ areaUm2, leakageNw }) =>
    usual ? (1 - LEAKAGE_SHARE) * areaUm2 + (leakageWeight * LEAKAGE_SHARE * leakageNw) / usual : areaUm2,
  );
}

/**
 * An input with no driving cell or resistance would take any load for free, which is a gap in the constraints and not
 * a fact. So it is given no more than it has now, or than a repeater of middling strength drives at ease.
 */
export function loadsOfPerfectPorts(
  { design, constraints, state }: ScenarioTimer,
  { cells, typicalSlew }: RepeaterLibrary,
): Float32Array {
  const modest =
    (4 * typicalSlew) /
    (cells.map(({ slewResistance }) => slewResistance).sort((a, b) => a - b)[cells.length >> 1] ?? 0);
  const limits = floatColumn(portCount(design)).fill(Infinity);
  for (let port = 0; port < limits.length; port++) {
    const net = design.pins.net[port];
    if (net !== NONE)
      limits[port] = Math.max(modest, 1.15 * Math.max(state.nets.load[net * 4], state.nets.load[net * 4 + 1]));
  }
  for (const { pin, cells: drivers, resistance } of constraints.inputDrives) {
    if (drivers.some(Boolean) || resistance.some((value) => value > 0)) limits[pin] = Infinity;
  }
  return limits;
}

/** The sizes that a cell may take now. */
export function sizesOf({ design, cells }: TimingState, kit: Toolkit, cell: number): Size[] {
  const sizes = isBanned(kit.permissions, cell, Ban.resize) ? undefined : kit.sizes[cells.model[cell]];
  return sizes ?? [{ master: design.cells.master[cell], model: cells.model[cell] }];
}
