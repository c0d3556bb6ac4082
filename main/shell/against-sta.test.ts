import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { slackline } from '../../testing/command-line.ts';
import { needProgram, needShared, scratchFolder } from '../../testing/environment.ts';
import { importRoutedBlock, routedPaths } from '../../testing/routed-blocks.ts';

/** In ns. Sums of a dozen stages, each within the timer's error of about a ps. */
const TOLERANCE = 0.01;
const NUMBER = /(?<=^|\s)-?\d+\.\d+(?:e[-+]\d+)?(?=\s|$)/g;

const REPORTS = `proc show {args} {
  puts "== $args"
  eval $args
}
set sta_report_default_digits 4
show report_checks
show report_checks -path_delay min_max -format full_clock_expanded -fields {input_pins slew}
show report_checks -group_count 3 -format summary
show report_checks -group_count 12 -format end
show report_checks -path_delay min -group_count 3 -format end
show report_checks -to uio_out*
show report_checks -from ui_in* -path_delay max_fall -group_count 3
show report_checks -from _1509_/CLK -through _1366_/Y -endpoint_count 2 -group_count 2
show report_checks -through fanout57/X -fall_through _1131_/X -rise_to _1563_/D
show report_checks -from rst_n -through _1134_/Y -through fanout57/X
show report_checks -rise_from clk -fall_to clk -format short
show report_checks -from _1546_/CLK -to _1565_/D -endpoint_count 2 -unique_paths_to_endpoint -group_count 2
show report_checks -slack_max 4 -group_count 50 -format end
show report_check_types -max_delay -min_delay -verbose
show report_worst_slack
set_clock_uncertainty -setup 4.5 [get_clocks clk]
set_false_path -to [get_pins _1565_/D]
show report_wns
show report_tns
show report_check_types -max_delay -all_violators
replace_cell _1131_ sky130_fd_sc_hd__and3_1
report_checks -format end -group_count 2 > ends.rpt
set file [open ends.rpt]
puts [read $file]
close $file
foreach path [find_timing_paths -group_count 2] {
  puts "[get_full_name [get_property $path startpoint]] [format %.4f [get_property $path slack]]"
}
puts [format %.4f [get_property [get_pins _1133_/X] actual_rise_transition_max]]
puts [get_property [get_cells _1133_] ref_name]
puts ==skew
report_clock_skew
report_net -connections -verbose _0607_
report_power
`;

/** A report's lines, without what only lays them out. */
const linesOf = (text: string) =>
  text
    .split(/\r?\n/)
    .map((line) => line.trim().replace(/\s+/g, ' '))
    .filter((line) => !/^-*$/.test(line));

test('one script of reports gives the same paths and slacks in sta and in the shell, on sky_vslc', async (context) => {
  needShared(context);
  needProgram(context, 'sta');
  const folder = scratchFolder();
  const at = (name: string) => join(folder, name);
  const { sdc, corners } = routedPaths('sky_vslc', ['tt']);
  await importRoutedBlock('sky_vslc', at('p.slackline'), ['tt']);
  writeFileSync(at('reports.tcl'), REPORTS);
  writeFileSync(at('ours.tcl'), `cd {${folder}}\nwrite_verilog top.v\nsource reports.tcl`);
  const ours = await slackline('shell', at('p.slackline'), at('ours.tcl'), '--threads', '1');
  expect(ours.status, ours.stderr).toBe(0);

  writeFileSync(at('cells.lib'), gunzipSync(readFileSync(corners[0].lib[0])));
  writeFileSync(at('top.spef'), gunzipSync(readFileSync(corners[0].spef[0])));
  const load = `set_delay_calculator arnoldi; read_liberty cells.lib; read_verilog top.v; link_design tt_um_jimktrains_vslc`;
  writeFileSync(at('sta.tcl'), `${load}\nsource {${sdc[0]}}\nread_spef top.spef\nsource reports.tcl`);
  const log = execFileSync('sta', ['-no_init', '-no_splash', '-exit', 'sta.tcl'], {
    cwd: folder,
    encoding: 'utf8',
    stdio: 'pipe',
  });
  expect(log).not.toMatch(/^Error/m);

  const [[actual, ourRest], [expected, theirRest]] = [ours.stdout, log.slice(log.indexOf('== '))].map((text) =>
    text.split('==skew'),
  );
  const wordsOf = (text: string) => linesOf(text).map((line) => line.replace(NUMBER, '#'));
  const numbersOf = (text: string) =>
    linesOf(text).flatMap((line) => (line.match(NUMBER) ?? []).map((one) => [line, Number(one)] as const));
  expect(wordsOf(actual)).toEqual(wordsOf(expected));
  const theirs = numbersOf(expected);
  expect(theirs.length).toBeGreaterThan(500);
  expect(numbersOf(actual).filter(([, number], index) => !(Math.abs(number - theirs[index][1]) < TOLERANCE))).toEqual(
    [],
  );

  // These three have the layout of later versions of OpenSTA.
  const figure = (text: string, pattern: RegExp) => Number(pattern.exec(text)![1]);
  for (const end of ['source', 'target']) {
    const [, latency, pin] = new RegExp(`([\\d.]+) ${end} latency (\\S+)`).exec(ourRest)!;
    expect(figure(theirRest, new RegExp(`${pin} \\^\\s+(\\S+)`))).toBeCloseTo(Number(latency), 2);
  }
  for (const pattern of [/Wire capacitance: +(?:r )?(\S+)/, /Number of loads: +(\S+)/])
    expect(figure(ourRest, pattern)).toBeCloseTo(figure(theirRest, pattern), 3);
  // Debian's sta gives no internal power here. These are of OpenSTA of August 2026: internal, switching and leakage.
  const total = /^Total +(\d\S+) +(\S+) +(\S+)/m.exec(ourRest)!.slice(1).map(Number);
  [6.405e-4, 5.066e-4, 7.067e-9].forEach((watts, part) => expect(total[part] / watts).toBeCloseTo(1, 1));
});
