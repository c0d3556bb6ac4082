import { takeBaseline } from '../../design/baseline.ts';
import type { Baseline, Design, Extraction, WireModel } from '../../design/design.ts';
import { netCount } from '../../design/queries.ts';
import { isWhollyPlaced, lengthOfTree, NetRouter } from '../../wires/steiner-route.ts';
import { chooseWireModel, type GivenWire } from '../link/wire-model.ts';
import type { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import { readNetworks } from './nets.ts';

/** With fewer nets than this, and less than half of the design's, a fit would say little of the others. */
const ENOUGH_NETS = 20;
/** On any process, a wire's capacitance to its surroundings lies well within this range. */
const PLAUSIBLE_FF_PER_UM = [0.01, 1.5];
/** How closely the logarithms of capacitance and length go together, at the least. Routed blocks reach 0.9. */
const LEAST_CORRELATION = 0.5;

interface Sample {
  um: number;
  fF: number;
  ohm: number;
}

/**
 * Reads one corner's parasitics for the design as it now is, and fits the estimate of other wires to them. It changes
 * nothing. Where two files describe one net, the later holds. Corners may share a baseline, which saves memory.
 */
export function readParasitics(
  design: Design,
  files: SourceFile[],
  given: GivenWire,
  log: NoticeLog,
  baseline: Baseline = takeBaseline(design),
): { wire: WireModel; extraction: Extraction } {
  const extraction = readNetworks(files, design, baseline, log);
  const router = new NetRouter();
  const { dbuPerUm } = design.floorplan;
  const samples: Sample[] = [];
  let wired = 0;
  for (let net = 0; net < netCount(design); net++) {
    if (design.nets.pinCount[net] > 1) wired++;
    const tree = extraction.nodeCount[net] > 0 && isWhollyPlaced(design, net) && router.steinerTree(design, net);
    const um = (extraction.span[net] = tree ? lengthOfTree(tree) : NaN) / dbuPerUm;
    if (um > 0) samples.push({ um, fF: extraction.totalCapacitance[net], ohm: 1000 * extraction.totalResistance[net] });
  }
  if (samples.length === 0) return { wire: chooseWireModel(design.library.layers, given).wire, extraction };

  const length = sumOf(samples, ({ um }) => um);
  const fitted = {
    ohmPerUm: sumOf(samples, ({ ohm }) => ohm) / length,
    fFPerUm: sumOf(samples, ({ fF }) => fF) / length,
  };
  const isTelling = samples.length >= Math.min(ENOUGH_NETS, wired / 2);
  if (isTelling) warnIfImplausible(samples, fitted.fFPerUm, files[files.length - 1], log);
  return { wire: chooseWireModel(design.library.layers, given, isTelling ? fitted : {}).wire, extraction };
}

const sumOf = (samples: Sample[], valueOf: (sample: Sample) => number): number =>
  samples.reduce((sum, sample) => sum + valueOf(sample), 0);

function warnIfImplausible(samples: Sample[], fFPerUm: number, file: SourceFile, log: NoticeLog): void {
  const [least, most] = PLAUSIBLE_FF_PER_UM;
  if (fFPerUm < least || fFPerUm > most) {
    const found = `The SPEF has ${Number(fFPerUm.toPrecision(2))} fF for each µm of the placement's wires`;
    log.warn({ file }, `${found}, where 0.05 to 0.4 is usual; check its *C_UNIT, and that it is of this layout`);
  } else if (samples.length >= ENOUGH_NETS && correlationOf(samples) < LEAST_CORRELATION) {
    log.warn({ file }, "The SPEF's capacitances do not follow the nets' lengths; it may be of another placement");
  }
}

/** NaN where the lengths are too much alike to tell. */
function correlationOf(samples: Sample[]): number {
  const centred = (valueOf: (sample: Sample) => number): ((sample: Sample) => number) => {
    const mean = sumOf(samples, valueOf) / samples.length;
    return (sample) => valueOf(sample) - mean;
  };
  const [length, capacitance] = [centred(({ um }) => Math.log(um + 1)), centred(({ fF }) => Math.log(fF + 0.1))];
  const spread = sumOf(samples, (sample) => length(sample) ** 2);
  if (spread < 0.1 * samples.length) return NaN;
  const together = sumOf(samples, (sample) => length(sample) * capacitance(sample));
  return together / Math.sqrt(spread * sumOf(samples, (sample) => capacitance(sample) ** 2) + 1e-9);
}
