import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import type { Design } from '../design.ts';
import { isMirrored } from '../floorplan.ts';
import { type EdgeSpacing, isFill } from '../library.ts';
import { FillKit } from './fill-kit.ts';
import { masterCounts } from './fillers.ts';
import type { Lane } from './lanes.ts';

/** -1 is the left, and 1 the right. */
export type Side = 1 | -1;

/** The edge of a blockage, a row's end or a cell without a type. */
export const PLAIN_EDGE = 0;

/** Fill is tried on gaps of up to this many sites. Longer ones are like the one that is shorter by a filler. */
const LONGEST_TRIED = 64;

/** Which gaps between neighbours are legal, in lanes of one pitch and height. */
export interface GapRule {
  /** No gap of this many sites or more is forbidden. */
  reach: number;
  /** Between two edges. */
  allows(one: number, other: number, sites: number): boolean;
  /** False also for a gap that is allowed since it may be unavoidable: an odd one, where all fillers are even. */
  fills(sites: number): boolean;
}

/** Edge-type spacing, and no gap that the library's fillers cannot fill. */
export class GapRules {
  private readonly design: Design;
  /** By master: its left and right edge. An edge is an index into `spacings`. */
  private readonly edges: [number, number][];
  /** By two edges. */
  private readonly spacings: EdgeSpacing[][][];
  private readonly byPitch = new Map<string, GapRule | null>();

  constructor(design: Design) {
    this.design = design;
    const { masters, edgeSpacings = [] } = design.library;
    const kinds: string[][] = [[]];
    const ids = new Map<string, number>();
    const idOf = (given: string[] = []): number => {
      const types = given.length > 0 ? given : ['DEFAULT'];
      return remembered(ids, types.join(' '), () => kinds.push(types) - 1);
    };
    this.edges = masters.map((master) =>
      edgeSpacings.length === 0 || isFill(master)
        ? [PLAIN_EDGE, PLAIN_EDGE]
        : [idOf(master.edgeTypes?.left), idOf(master.edgeTypes?.right)],
    );
    const binds = ({ types: [a, b] }: EdgeSpacing, one: string[], other: string[]): boolean =>
      (one.includes(a) && other.includes(b)) || (one.includes(b) && other.includes(a));
    this.spacings = kinds.map((one) => kinds.map((other) => edgeSpacings.filter((rule) => binds(rule, one, other))));
  }

  get hasEdges(): boolean {
    return this.spacings.length > 1;
  }

  /** A side of a cell as it stands, with this master. The cell may be NONE. */
  edgeOf(cell: number, master: number, side: Side): number {
    const isSwapped = cell !== NONE && isMirrored(this.design.cells.orientation[cell]);
    return this.edges[master][side > 0 !== isSwapped ? 1 : 0];
  }

  /** Null where any gap will do, as in most libraries. */
  in(lane: Lane): GapRule | null {
    return remembered(this.byPitch, `${lane.step} ${lane.height}`, () => this.ruleFor(lane));
  }

  private ruleFor(lane: Lane): GapRule | null {
    const { masters, edgeSpacings = [] } = this.design.library;
    const { step, height } = lane;
    const fillers = masters.filter(
      (master) => master.kind === 'filler' && master.height === height && master.width > 0 && master.width % step === 0,
    );
    const narrowest = fillers.length > 0 ? Math.min(...fillers.map(({ width }) => width / step)) : 1;
    if (narrowest === 1 && !this.hasEdges) return null;
    const kit = new FillKit(masters, masterCounts(this.design), lane);
    const fillable = Array.from(
      { length: LONGEST_TRIED + narrowest },
      (_, sites) => narrowest === 1 || kit.fills(sites),
    );
    const fills = (sites: number): boolean =>
      fillable[sites < LONGEST_TRIED ? sites : LONGEST_TRIED + ((sites - LONGEST_TRIED) % narrowest)];
    const lastUnfillable = fillable.lastIndexOf(false);
    const forbiddenBelow = lastUnfillable < LONGEST_TRIED ? lastUnfillable + 1 : narrowest;
    const isKept = ({ spacing, isExact, mayAbut }: EdgeSpacing, gap: number): boolean =>
      (mayAbut && gap === 0) || (isExact ? gap !== spacing : gap >= spacing);
    return {
      reach: Math.max(forbiddenBelow, ...edgeSpacings.map(({ spacing }) => Math.floor(spacing / step) + 1)),
      allows: (one, other, sites) =>
        (sites >= forbiddenBelow || fills(sites)) &&
        this.spacings[one][other].every((rule) => isKept(rule, sites * step)),
      fills,
    };
  }
}
