import { NONE } from '../../common/columns.ts';
import { sameLanes } from '../../common/lanes.ts';
import type { Master, MasterKind, MasterPin, RoutingLayer, TimingArc } from '../../design/library.ts';
import type { LefMacro, LefPin } from '../lef/types.ts';
import type { LibertyCell } from '../liberty/types.ts';

const SUPPLY_NAME = /^[ad]?(vdd|vss|vcc|vee|vbb|vpp|gnd|vpwr|vgnd|vpb|vnb|vnw|vpw|vbp|vbn)/i;
const PHYSICAL_NAME = /tap|end_?cap|tie|ant|diode|bound|well/i;
const DECAP_NAME = /de?_?cap|fill(er)?_?cap|decoup/i;
const PHYSICAL_SUBCLASSES = ['WELLTAP', 'ANTENNACELL', 'FEEDTHRU'];
/** No standard cell is as tall, so this tells a macro that has no CLASS. */
const BLOCK_HEIGHT_UM = 30;

/** For pins and nets whose file does not say what they are for. */
export const isSupplyName = (name: string): boolean => SUPPLY_NAME.test(name);
export const isGroundName = (name: string): boolean => /gnd|vss|vee|vbb|vnb|vpw$|vbn|ground/i.test(name);

/** Joins what LEF and Liberty say of a cell. `tableBase` is where its Liberty file's tables start in the library's. */
export function joinMaster(
  name: string,
  macro: LefMacro | undefined,
  cell: LibertyCell | undefined,
  tableBase: number,
  dbuPerUm: number,
  layers: RoutingLayer[] = [],
): Master {
  const timed = new Map(cell?.pins.map((pin) => [pin.name, pin]));
  const shapes = new Map(macro?.pins.map((pin) => [pin.name, pin]));
  const supplyPins = new Set(cell?.supplyPins);
  for (const { name, use, direction } of shapes.values()) {
    const seemsSupply = !timed.has(name) && isSupplyName(name) && (use === '' || direction === 'inout');
    if (use === 'POWER' || use === 'GROUND' || seemsSupply) supplyPins.add(name);
  }
  const [width, height] = [macro?.width ?? 0, macro?.height ?? 0];
  const names = [...new Set([...timed.keys(), ...shapes.keys()])].filter((pin) => !supplyPins.has(pin)).sort();
  const pins = names.map((pin) => ({
    ...(timed.get(pin) ?? untimedPin(shapes.get(pin) as LefPin)),
    x: Math.round((shapes.get(pin)?.x ?? width / 2) * dbuPerUm),
    y: Math.round((shapes.get(pin)?.y ?? height / 2) * dbuPerUm),
  }));
  return {
    name,
    libraryName: cell?.libraryName ?? '',
    kind: kindOf(name, macro, cell, pins),
    width: Math.round(width * dbuPerUm),
    height: Math.round(height * dbuPerUm),
    site: macro?.site ?? '',
    pinLayers: layerBits(
      names.flatMap((pin) => shapes.get(pin)?.layers ?? []),
      layers,
    ),
    edgeTypes: macro && { left: macro.edgeTypes.left, right: macro.edgeTypes.right },
    areaUm2: macro ? width * height : (cell?.areaUm2 ?? 0),
    leakageNw: cell?.leakageNw ?? 0,
    hasTiming: cell !== undefined,
    dontUse: cell?.dontUse ?? false,
    dontTouch: cell?.dontTouch ?? false,
    isClockCell: cell?.isClockCell ?? false,
    isClockGate: cell?.isClockGate ?? false,
    isPowerCell: cell?.isPowerCell ?? false,
    footprint: cell?.footprint ?? '',
    slewSpan: cell?.slewSpan ?? 0.6,
    voltage: cell?.voltage ?? 0,
    pins,
    supplyPins: [...supplyPins],
    arcs: cell ? relinkedArcs(cell, names, tableBase) : [],
    storage: cell?.storage ?? null,
    buses: cell?.buses,
  };
}

const layerBits = (used: string[], layers: RoutingLayer[]): number =>
  layers.slice(0, 30).reduce((bits, { name }, index) => (used.includes(name) ? bits | (1 << index) : bits), 0);

function untimedPin({ name, direction, isThreeState, use }: LefPin): MasterPin {
  return {
    name,
    // An inout may share its net with other drivers, as a three-state output must.
    direction: isThreeState ? 'inout' : (direction ?? 'input'),
    x: 0,
    y: 0,
    capacitance: sameLanes(0),
    maxCapacitance: Infinity,
    maxSlew: Infinity,
    safeSlew: Infinity,
    maxFanout: Infinity,
    fanoutLoad: 1,
    isClock: use === 'CLOCK',
    logic: null,
    threeState: null,
  };
}

function relinkedArcs(cell: LibertyCell, pinNames: string[], tableBase: number): TimingArc[] {
  const indexes = new Map(pinNames.map((name, index) => [name, index]));
  const pinIndex = (index: number): number => indexes.get(cell.pins[index].name) ?? NONE;
  const moved = (table: number): number => (table === NONE ? NONE : table + tableBase);
  return cell.arcs
    .map(({ from, to, kind, sense, when, delay, slew }): TimingArc => {
      return {
        from: pinIndex(from),
        to: pinIndex(to),
        kind,
        sense,
        when,
        delay: [moved(delay[0]), moved(delay[1])],
        slew: [moved(slew[0]), moved(slew[1])],
      };
    })
    .filter(({ from, to }) => from !== NONE && to !== NONE);
}

/** Many LEF files call every cell plain CORE, and some call a decoupling cell a SPACER, so pins and names count too. */
function kindOf(
  name: string,
  macro: LefMacro | undefined,
  cell: LibertyCell | undefined,
  pins: MasterPin[],
): MasterKind {
  const { className = '', subclass = '', height = 0 } = macro ?? {};
  if (className === 'BLOCK' || className === 'RING') return 'block';
  if (className === 'PAD') return 'pad';
  if (className === 'COVER') return 'cover';
  // The four corner end caps belong to the pad ring.
  if (className === 'ENDCAP') return /^(TOP|BOTTOM)(LEFT|RIGHT)$/.test(subclass) ? 'pad' : 'physical';
  if (className === '' && (cell?.kind === 'block' || cell?.kind === 'pad')) return cell.kind;
  if (className === '' && height > BLOCK_HEIGHT_UM) return 'block';
  if (pins.some((pin) => pin.direction === 'output')) return 'core';
  if (PHYSICAL_SUBCLASSES.includes(subclass) || cell?.kind === 'physical') return 'physical';
  // A prefix such as `vendor_lib__` says nothing about the cell.
  const ownName = name.split('__').at(-1) ?? name;
  if (pins.length > 0) return subclass === 'SPACER' || /antenna|diode/i.test(ownName) ? 'physical' : 'core';
  if (PHYSICAL_NAME.test(ownName)) return 'physical';
  const isFiller = subclass === 'SPACER' || cell?.kind === 'filler' || /fill/i.test(ownName);
  const isDecap = cell?.kind === 'decap' || DECAP_NAME.test(ownName) || (isFiller && /cap/i.test(ownName));
  return isDecap ? 'decap' : isFiller ? 'filler' : 'physical';
}
