// Each clock sink's arrival in a routed block, as `sta` has it from the files that the referee gives it.
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { clockNames } from '../app/clock/model/probe.ts';
import { Chip } from '../app/clock/model/chip.ts';
import { viewClock } from '../app/clock/model/view.ts';
import { pinName } from '../app/design/queries.ts';
import { Timer } from '../app/timing/timer.ts';
import { loadRoutedBlock } from './routed-blocks.ts';
import { SHARED } from './shared-data.ts';

/** Its reports would mix in the data that a divider launches towards the same pins. */
const LIST_ARRIVALS = `report_worst_slack
foreach pin [get_pins {*/CLK* */GATE*}] {
  puts "pin [get_full_name $pin]"
  foreach edge {rise fall} {
    set paths [[lindex [$pin vertices] 0] path_iterator $edge max]
    while {[$paths has_next]} { set path [$paths next]; puts "$edge [$path arrival] [$path tag]" }
    $paths finish
  }
}
`;

export interface ClockError {
  clock: string;
  scenario: string;
  sinks: number;
  latencyPs: number;
  /** The furthest sink's, as a share of the latency. */
  worst: number;
}

/** `folder` takes the referee's files, unless it has them. */
export function clockErrors(block: string, folder: string, corners?: string[]): ClockError[] {
  if (!existsSync(join(folder, 'slacks.json')))
    spawnSync(process.execPath, [join(SHARED, 'tools/referee/routed.mjs'), block, '--keep', folder]);
  const { design, modes } = loadRoutedBlock(block, corners);
  const timer = new Timer(design, modes);
  return timer.scenarios.flatMap(({ name: scenario, constraints }) => {
    const cwd = join(folder, scenario);
    const script = [readFileSync(join(cwd, 'run.tcl'), 'utf8').split('report_checks')[0], LIST_ARRIVALS];
    writeFileSync(join(cwd, 'clock.tcl'), script.join('\n'));
    const { stdout } = spawnSync('sta', ['-no_splash', '-exit', 'clock.tcl'], {
      cwd,
      encoding: 'utf8',
      maxBuffer: 2 ** 28,
    });
    const reports = new Map(stdout.split(/^pin /m).map((text) => [text.slice(0, text.indexOf('\n')), text]));
    return clockNames(timer).flatMap((clock) => {
      const { model, figures } = viewClock(timer, { clock, scenario });
      const { waveform } = constraints.clocks.find(({ name }) => name === clock)!;
      const arrival = new Chip(model).run();
      const errors = model.sinks.map(({ tap, edge }, sink) => {
        const pin = model.taps.pin[tap];
        const report = reports.get(`u${design.pins.cell[pin]}/${pinName(design, pin).split('/').at(-1)}`) ?? '';
        // Through a multiplexer or a divider, either of the clock's edges may be the one that arrives.
        const theirs = [...report.matchAll(/^(rise|fall) (\S+) .*?max\S* (\S+) ([v^]) \(clock/gm)]
          .filter(([, way, , name]) => name === clock && way === ['rise', 'fall'][edge])
          .map(([, , seconds, , own]) => Number(seconds) * 1e12 - waveform[own === '^' ? 0 : 1]);
        return Math.min(...theirs.map((time) => Math.abs(time - arrival[sink])));
      });
      const { sinks, latencyPs } = figures;
      return sinks === 0 ? [] : [{ clock, scenario, sinks, latencyPs, worst: Math.max(...errors) / latencyPs }];
    });
  });
}
