/** Apart from the model, so that hosts and the renderer can list the figures without loading it. */
export interface WholeClockFigures {
  clock: string;
  scenario: string;
  periodPs: number;
  /** Whether the constraints leave it ideal. The figures are those of its network all the same. */
  isIdeal: boolean;
  topology: 'unbuffered' | 'tree' | 'links' | 'mesh';
  sinks: number;
  /** Buffers and inverters, and then the other cells on the way: gates, multiplexers and dividers. */
  buffers: number;
  gates: number;
  links: number;
  /** In database units. */
  wireLength: number;
  wireUm: number;
  wireCapFF: number;
  /** Wires and pins. */
  capFF: number;
  /** The latest sink's arrival, under both its names. */
  latencyPs: number;
  maxDelayPs: number;
  skewPs: number;
  /** Between two registers that share a path, and their clock pins: launching, capturing. */
  pathSkewPs: number;
  pathSkewPins: [string, string] | null;
  /** The worst at a sink. */
  slewPs: number;
  areaUm2: number;
  /** Switching and leakage. */
  powerUw: number;
}

type NumericKey = {
  [Key in keyof WholeClockFigures]: WholeClockFigures[Key] extends number ? Key : never;
}[keyof WholeClockFigures];

export const WHOLE_CLOCK_FIGURES: { key: NumericKey; label: string; unit: string; digits: number }[] = [
  { key: 'sinks', label: 'Sinks', unit: '', digits: 0 },
  { key: 'buffers', label: 'Buffers', unit: '', digits: 0 },
  { key: 'gates', label: 'Gates and dividers', unit: '', digits: 0 },
  { key: 'links', label: 'Links', unit: '', digits: 0 },
  { key: 'latencyPs', label: 'Latency', unit: 'ps', digits: 1 },
  { key: 'skewPs', label: 'Skew', unit: 'ps', digits: 1 },
  { key: 'pathSkewPs', label: 'Skew along a path', unit: 'ps', digits: 1 },
  { key: 'slewPs', label: 'Worst slew', unit: 'ps', digits: 1 },
  { key: 'wireUm', label: 'Wire length', unit: 'µm', digits: 1 },
  { key: 'capFF', label: 'Capacitance', unit: 'fF', digits: 1 },
  { key: 'powerUw', label: 'Power', unit: 'µW', digits: 1 },
];

/** An RC edge that takes more of the period than this does not finish before the next one starts. */
const ABSURD_SHARE = 0.2;

/** A warning for a network without buffers whose wires take this long, or nothing. */
export function absurdityOf(subject: string, periodPs: number, delayPs: number): string[] {
  if (!(delayPs > ABSURD_SHARE * periodPs)) return [];
  return [
    `${subject} has no buffers, and its edges take ${delayPs.toFixed(0)} ps of a ${periodPs.toFixed(0)} ps period, ` +
      'so it cannot work on a chip. "clock synthesize" builds a buffered one.',
  ];
}
