import { NONE } from '../../common/columns.ts';
import { cellCount, masterOf } from '../../design/queries.ts';
import { cellSlacks } from './summary.ts';
import type { Check } from '../report-types.ts';
import { sideOf } from '../scenario.ts';
import type { Timer } from '../timer.ts';

/** `cellSlacks` for a design that is being edited: it visits only the cells that the edits reached. One to a timer. */
export class CellSlacks {
  private readonly timer: Timer;
  private readonly check: Check;
  private slacks: Float32Array = new Float32Array(0);

  constructor(timer: Timer, check: Check = 'setup') {
    this.timer = timer;
    this.check = check;
  }

  /** The caller may keep them, but not change them. */
  now(): Float32Array {
    const { timer } = this;
    const { design } = timer;
    const old = this.slacks;
    const changes = timer.takeSlackChanges();
    if (!changes || old.length === 0) return (this.slacks = cellSlacks(timer, this.check));
    this.slacks = new Float32Array(cellCount(design)).fill(Infinity, old.length);
    this.slacks.set(old);
    for (const cell of changes.cells) this.refresh(cell);
    for (const net of changes.nets) {
      for (let pin = design.nets.firstPin[net]; pin !== NONE; pin = design.pins.next[pin])
        if (design.pins.cell[pin] !== NONE) this.refresh(design.pins.cell[pin]);
    }
    return this.slacks;
  }

  private refresh(cell: number): void {
    const { design, scenarios } = this.timer;
    const first = design.cells.firstPin[cell];
    const end = design.cells.master[cell] === NONE ? first : first + masterOf(design, cell).pins.length;
    const side = sideOf(this.check);
    let worst = Infinity;
    for (const { state } of scenarios) {
      const { slack } = state.pins;
      for (let pin = first; pin < end; pin++)
        if (design.pins.net[pin] !== NONE) worst = Math.min(worst, slack[pin * 4 + side], slack[pin * 4 + side + 1]);
    }
    this.slacks[cell] = worst;
  }
}
