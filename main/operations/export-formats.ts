interface Format<Name> {
  name: Name;
  title: string;
  extension: string;
  /** Whether it compares two revisions, `from` and `to`, or holds the whole of one. */
  isDifference: boolean;
  summary: string;
}

const format =
  (isDifference: boolean) =>
  <Name extends string>(name: Name, title: string, extension: string, summary: string): Format<Name> => ({
    name,
    title,
    extension,
    isDifference,
    summary,
  });
const [list, whole] = [format(true), format(false)];

/** Apart from the writers, so that hosts can list the formats without loading the engine. */
export const EXPORT_FORMATS = [
  list('csv', 'ECO list', 'csv', 'The changes between two revisions, as CSV'),
  list('json', 'JSON list', 'json', 'The changes, for scripts and for applying to another project'),
  list('opensta', 'OpenSTA', 'tcl', 'A script that makes the changes to the netlist in OpenSTA'),
  list('openroad', 'OpenROAD', 'tcl', 'A script that makes and places the changes in OpenROAD'),
  list('openroad-route', 'OpenROAD route', 'tcl', 'A script that then refills, routes and extracts, for an update'),
  list('innovus', 'Innovus', 'tcl', 'A script that makes and places the changes in Cadence Innovus'),
  list('primetime', 'PrimeTime', 'tcl', 'A script that makes the changes in Synopsys PrimeTime or IC Compiler'),
  list('html', 'Report', 'html', 'A before-and-after page with figures, histograms and pictures'),
  whole('def', 'DEF', 'def', 'The imported DEF, with the changes'),
  whole('verilog', 'Verilog', 'v', 'A flat structural netlist'),
  whole('spef', 'SPEF', 'spef', 'The parasitics, as the timer uses them'),
  whole(
    'sdc',
    'Clock latencies',
    'sdc',
    "Each clock sink's latency and transition, for timing links and meshes elsewhere",
  ),
  whole('sdc-propagated', 'Clock constraints', 'sdc', "What clock changes added: propagation, and the ports' delays"),
  whole('spice', 'SPICE', 'sp', 'A clock network, as a deck that measures its delays'),
] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number]['name'];
