import { NONE } from '../../../common/columns.ts';
import { remembered } from '../../../common/maps.ts';
import type { Design } from '../../../design/design.ts';
import { inputExchanges, repeaterPinsOf } from '../../../design/equivalents.ts';
import { pinsOfNet } from '../../../design/queries.ts';
import type { Timer } from '../../../timing/timer.ts';
import { fitRepeater, type RepeaterCell, repeaterLibrary, type RepeaterLibrary } from '../../library/repeaters.ts';
import type { Restrictions } from '../../optimizer.ts';
import { replacementsFor } from '../../rules/masters.ts';
import { type Permissions, permissionsFor } from '../../rules/permissions.ts';
import { isAnchor } from '../../rules/together.ts';
import { Wires } from './wires.ts';

const BUFFER_TYPES = 5;

/** The cells of one corner's library that may be inserted. */
export interface Stock extends RepeaterLibrary {
  /** For mending hold checks, delay cells among them. */
  delayers: RepeaterCell[];
}

/** What moves may use and touch. */
export class Kit {
  readonly design: Design;
  readonly permissions: Permissions;
  readonly wires: Wires;
  readonly mayResizeClocks: boolean;
  private readonly stocks = new Map<number, Stock>();
  private readonly sizes = new Map<number, number[]>();
  private readonly orders = new Map<number, number[][]>();

  constructor(timer: Timer, restrictions: Restrictions) {
    this.design = timer.design;
    this.permissions = permissionsFor(timer, restrictions);
    this.mayResizeClocks = restrictions.allow?.includes('clock-buffer') === true;
    this.wires = new Wires(this.design, Math.min(...timer.scenarios.map(({ design }) => this.stockIn(design).spacing)));
  }

  /** `design` is in the corner wanted. */
  stockIn(design: Design): Stock {
    return remembered(this.stocks, design.corner, () => {
      const { repeaters, delayCells } = this.permissions;
      const buffers = repeaters.filter((master) => !repeaterPinsOf(design.library.masters[master])?.inverts);
      const library = repeaterLibrary(design, buffers, BUFFER_TYPES);
      const delayers = [...new Set([...buffers, ...delayCells])].map((master) =>
        fitRepeater(design, master, library.typicalSlew),
      );
      return { ...library, delayers };
    });
  }

  /** Smallest first, and with the master itself. */
  sizesFor(master: number, isOnClock = false): number[] {
    return remembered(this.sizes, 2 * master + Number(isOnClock), () =>
      replacementsFor(this.permissions, this.design.library, master, isOnClock),
    );
  }

  /** The other orders of a master's inputs that are one exchange away. */
  ordersFor(master: number): number[][] {
    const { pins } = this.design.library.masters[master];
    return remembered(this.orders, master, () =>
      inputExchanges(this.design.library.masters[master]).map((exchange) => {
        const order = [...pins.keys()];
        for (const [a, b] of exchange) [order[a], order[b]] = [b, a];
        return order;
      }),
    );
  }

  /** Whether the pin must stay on the net that it is on: it is a port, or may not be reconnected. */
  keepsNet(pin: number): boolean {
    return this.design.pins.cell[pin] === NONE || isAnchor(this.design, this.permissions, pin);
  }

  mustLast(net: number): boolean {
    return pinsOfNet(this.design, net).some((pin) => this.keepsNet(pin));
  }
}
