/** Apart from the writers, so that hosts can list the formats without loading the engine. */
export const EXPORT_FORMATS = [
  {
    name: 'csv',
    title: 'ECO list',
    extension: 'csv',
    isDifference: true,
    summary: 'The changes between two revisions, as CSV',
  },
  { name: 'def', title: 'DEF', extension: 'def', isDifference: false, summary: 'The imported DEF, with the changes' },
  { name: 'verilog', title: 'Verilog', extension: 'v', isDifference: false, summary: 'A flat structural netlist' },
  {
    name: 'spef',
    title: 'SPEF',
    extension: 'spef',
    isDifference: false,
    summary: 'The parasitics, as the timer uses them',
  },
  {
    name: 'spice',
    title: 'SPICE',
    extension: 'sp',
    isDifference: false,
    summary: 'A clock network, as a deck that measures its delays',
  },
] as const;

export type ExportFormat = (typeof EXPORT_FORMATS)[number]['name'];
