// What an optimiser was free to do at a cell or a net, and what it could have done with one obstacle lifted.
import { NONE } from '../../common/columns.ts';
import { remembered } from '../../common/maps.ts';
import { Legalizer } from '../../design/legalize/legalizer.ts';
import { driverOf, pinX, pinY } from '../../design/queries.ts';
import type { Timer } from '../../timing/timer.ts';
import { repeaterLibrary } from '../library/repeaters.ts';
import type { Restrictions } from '../optimizer.ts';
import { replacementsFor, type UsableMasters, usableMasters } from '../rules/masters.ts';
import { Ban, type BanReason, type Permissions, permissionsFor, whyBanned, whyFrozen } from '../rules/permissions.ts';
import { legalizerRules } from '../rules/placing.ts';

/** In the order in which they are tried. `no-free-sites` includes the decaps. */
export const OBSTACLES = ['decaps', 'no-free-sites', 'scope', 'preset', 'fixed-driver', 'dont-use'] as const;
export type Obstacle = (typeof OBSTACLES)[number];

/** In row heights. Sites further off than this are of no use to a cell. */
const REACH = 12;
const BUFFERS_TRIED = 3;

export class Freedom {
  private granted: Permissions | undefined;
  private readonly timer: Timer;
  private readonly restrictions: Restrictions;
  private readonly anyMaster: UsableMasters;
  /** By whether decaps give way. */
  private readonly legalizers = new Map<boolean, Legalizer>();
  private readonly known = new Map<string, number[]>();
  private readonly room = new Map<string, boolean>();
  private readonly buffers = new Map<UsableMasters, number[]>();

  constructor(timer: Timer, restrictions: Restrictions) {
    this.timer = timer;
    this.restrictions = restrictions;
    this.anyMaster = usableMasters({ design: timer.design, scenarios: [] }, {});
  }

  get permissions(): Permissions {
    return (this.granted ??= permissionsFor(this.timer, this.restrictions));
  }

  /** The cell's own size is always among them. */
  sizesOf(cell: number, lifted: readonly Obstacle[]): number[] {
    return remembered(this.known, `${cell} ${lifted}`, () => this.findSizes(cell, lifted));
  }

  /** Those that could go into the net, at one of its ends. */
  buffersFor(net: number, load: number, lifted: readonly Obstacle[]): number[] {
    return remembered(this.known, `${net} ${load} ${lifted}`, () => this.findBuffers(net, load, lifted));
  }

  private findSizes(cell: number, lifted: readonly Obstacle[]): number[] {
    const { cells, library } = this.timer.design;
    const own = cells.master[cell];
    if (binds(() => whyBanned(this.permissions, cell, Ban.resize), lifted)) return [own];
    const fits = (master: number): boolean =>
      library.masters[master].width <= library.masters[own].width ||
      this.hasRoom(master, cells.x[cell], cells.y[cell], { cell }, lifted);
    return replacementsFor(this.usable(lifted), library, own).filter(fits);
  }

  private findBuffers(net: number, load: number, lifted: readonly Obstacle[]): number[] {
    const { design } = this.timer;
    const driver = driverOf(design, net);
    if (driver === NONE || binds(() => whyFrozen(this.permissions, net), lifted)) return [];
    const usable = this.usable(lifted);
    const chosen = remembered(this.buffers, usable, () =>
      repeaterLibrary(design, usable.repeaters, BUFFERS_TRIED).cells.flatMap((cell) =>
        cell.inverting ? [] : cell.master,
      ),
    );
    return chosen.filter((master) =>
      [driver, load].some((pin) => this.hasRoom(master, pinX(design, pin), pinY(design, pin), { net }, lifted)),
    );
  }

  private usable(lifted: readonly Obstacle[]): UsableMasters {
    return lifted.includes('dont-use') ? this.anyMaster : this.permissions;
  }

  private hasRoom(
    master: number,
    x: number,
    y: number,
    owner: { cell?: number; net?: number },
    lifted: readonly Obstacle[],
  ): boolean {
    const { timer, restrictions } = this;
    const { design } = timer;
    const [row] = design.floorplan.rows;
    // Where a cell or net may not be touched, the legaliser cannot say what room there would be.
    if (!row || lifted.some((obstacle) => !['decaps', 'preset', 'dont-use'].includes(obstacle))) return true;
    const takesDecaps = lifted.includes('decaps') && restrictions.keepDecaps === true;
    const key = [master, x, y, takesDecaps].join();
    return remembered(this.room, key, () => {
      const legalizer = remembered(this.legalizers, takesDecaps, () => {
        const allow: BanReason[] = [...(restrictions.allow ?? []), 'decap'];
        const permissions = takesDecaps ? permissionsFor(timer, { ...restrictions, allow }) : this.permissions;
        return new Legalizer(design, legalizerRules(design, permissions));
      });
      return (
        legalizer.peek(master, x, y, { ...owner, reach: REACH * row.height, mayPush: !restrictions.freeSitesOnly }) !==
        null
      );
    });
  }
}

const binds = (reasons: () => BanReason[], lifted: readonly Obstacle[]): boolean =>
  lifted !== OBSTACLES &&
  reasons().some((reason) => !lifted.includes(reason === 'scope' || reason === 'preset' ? reason : 'fixed-driver'));
