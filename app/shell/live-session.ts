import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { isRemoved, type SdcObject } from '../formats/sdc/objects.ts';
import { Session } from '../formats/sdc/session.ts';
import { quoted, TclError } from '../formats/tcl/errors.ts';
import type { Interpreter } from '../formats/tcl/interpreter.ts';
import type { Constraints } from '../timing/constraints/constraints.ts';

/**
 * An SDC session on the design as it stands. It starts from finished constraints, and not from their script, so nothing
 * that a project's SDC defines can come to run with the shell's access to files.
 */
export class LiveSession extends Session {
  /** Whether a command that cannot take effect is only a warning, as it is in an imported file. */
  isLenient = false;
  /** How many commands were passed over for that reason. */
  passedOver = 0;
  private readonly show: (line: string) => void;

  constructor(design: Design, constraints: Constraints, tcl: Interpreter, show: (line: string) => void) {
    super(design, tcl);
    this.show = show;
    for (const clock of constraints.clocks) {
      const id = this.clocks.named(clock.name);
      this.clocks.setSources(id, clock.sources);
      Object.assign(this.clocks.all[id], structuredClone(clock));
    }
    for (const id of constraints.clocks.keys()) this.keepGenerated(id);
    for (const key of ['inputDelays', 'outputDelays'] as const) {
      for (const [pin, delays] of Map.groupBy(structuredClone(constraints[key]), ({ pin }) => pin))
        this[key].set(pin, delays);
    }
    for (const key of ['dontTouchCells', 'dontTouchNets', 'dontUseMasters'] as const) {
      for (const id of constraints[key]) this[key].add(id);
    }
  }

  override warn(message: string, { file, line } = this.place): void {
    this.show(`warning: ${file === '' ? '' : `${file}:${line}: `}${message}`);
  }

  override inform(message: string): void {
    this.show(`note: ${message}`);
  }

  override passOver(command: string, reason: string): void {
    if (!this.isLenient) throw new TclError(`${command}: ${reason}`);
    this.passedOver++;
    super.passOver(command, reason);
  }

  /** A variable may hold an object that has since been removed, or one from another revision. */
  override present(object: SdcObject): SdcObject {
    const isOurs =
      object.catalog === this.catalog || (object.catalog.design === this.design && object.kind !== 'clock');
    const found = isOurs ? object : this.match(object.text, [object.kind], {}, true).at(0);
    if (found && !isRemoved(this.design, found.kind, found.id)) return found;
    throw new TclError(`the ${object.kind} ${quoted(object.text)} is no longer in the design`);
  }

  /** Gives a generated clock a derivation that leads to the waveform that it has. */
  private keepGenerated(id: number): void {
    const { generated, waveform, period } = this.clocks.all[id];
    if (!generated) return;
    const master = this.clocks.all[generated.master];
    const [rise, fall] = waveform.map((time, edge) => time - master.waveform[edge]);
    this.derivations.set(id, {
      ...{ place: this.place, source: master.sources[0] ?? NONE, master: generated.master },
      ...{ edges: [1, 2, 3], shifts: [rise, fall, rise + period - master.period] },
      ...{ divisor: 1, multiplier: 1, dutyPercent: undefined, invertsBefore: false, invertsAfter: false },
    });
  }
}
