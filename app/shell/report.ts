/** What the reports share: units, digits, the choice of scenarios, and the layout of OpenSTA's columns. */
import { NONE } from '../common/columns.ts';
import { type Design, DRIVES } from '../design/design.ts';
import { masterOf, pinName } from '../design/queries.ts';
import type { Call } from '../formats/sdc/call.ts';
import { quoted } from '../formats/tcl/errors.ts';
import { textOf } from '../formats/tcl/value.ts';
import type { Timer } from '../timing/timer.ts';
import type { Shell } from './shell.ts';

/** Each name is a scenario's, a corner's or a mode's. The flag has been called all of these. */
export const SCENARIO_FLAGS = '-corner= -scenario= -scenes= -scene=';

const DESCRIPTION_WIDTH = 36;

export function countOf(call: Call, flags: string, fallback: number, least = 1): number {
  const flag = flags.split(' ').find((name) => call.has(name));
  if (flag === undefined) return fallback;
  const count = call.number(flag);
  if (!Number.isInteger(count) || count < least) throw call.error(`${flag} must be a whole number from ${least} up`);
  return count;
}

/** The timer of the scenarios that a command names, or of all. */
export function timerFor(call: Call, { subject: { timer } }: Shell): Timer {
  const given = call.flags.filter(([flag]) => SCENARIO_FLAGS.includes(`${flag}=`));
  const names = given.flatMap(([, value]) => call.session.tcl.items(value).map(textOf));
  const chosen = names.flatMap((name) => {
    const found = timer.scenarios.filter((one) => [one.name, one.corner, one.mode].includes(name));
    const known = timer.scenarios.map((one) => one.name).join(', ');
    if (found.length === 0) throw call.error(`there is no scenario ${quoted(name)}: use ${known}`);
    return found;
  });
  const seen = names.length > 0 ? timer.among([...new Set(chosen)]) : timer;
  seen.updateArrivals();
  return seen;
}

/** Spells numbers in the units and to the digits that a command asks for. */
export class Style {
  readonly digits: number;
  readonly width: number;
  private readonly units: { ps: number; fF: number };

  constructor(call: Call) {
    const usual = Number(textOf(call.session.tcl.variables.find('::sta_report_default_digits')?.value ?? '2'));
    this.digits = Math.min(countOf(call, '-digits', usual >= 0 ? usual : 2, 0), 12);
    this.width = this.digits + 5;
    this.units = call.session.units;
  }

  number(value: number): string {
    if (!Number.isFinite(value)) return value > 0 ? 'INF' : '-INF';
    return value.toFixed(this.digits).replace(/^-(?=[0.]*$)/, '');
  }

  time(ps: number): string {
    return this.number(ps / this.units.ps);
  }

  capacitance(fF: number): string {
    return this.number(fF / this.units.fF);
  }

  /** A description, and figures to the right of it. */
  row(description: string, ...figures: string[]): string {
    return [description.padEnd(DESCRIPTION_WIDTH), ...figures.map((figure) => figure.padStart(this.width))].join(' ');
  }

  heading(description: string, ...titles: string[]): string[] {
    const line = this.row(description, ...titles);
    return [line, '-'.repeat(line.length)];
  }
}

export const verdict = (slack: number): string => (slack < 0 ? '(VIOLATED)' : '(MET)');

/** A pin with its library cell, or a port with one of these two words for its direction. */
export function describePin(design: Design, pin: number, directions = ['in', 'out']): string {
  const cell = design.pins.cell[pin];
  const what = cell === NONE ? directions[design.pins.role[pin] & DRIVES ? 0 : 1] : masterOf(design, cell).name;
  return `${pinName(design, pin)} (${what})`;
}
