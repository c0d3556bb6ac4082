import { inputCapacitance, type Stage } from './technology.ts';

export interface DelayArc {
  from: string;
  stages: Stage[];
  sense?: 'positive_unate' | 'negative_unate' | 'non_unate';
  type?: string;
  when?: string;
}

/** `margin` is in ps, for a sharp clock and a sharp rising signal. */
export interface CheckArc {
  from: string;
  type: string;
  margin: number;
}

export interface PinType {
  name: string;
  isOutput: boolean;
  /** The number of bits of a bus. */
  bits?: number;
  capacitance: number;
  /** Liberty attributes, as they are written. */
  attributes: string[];
  delays: DelayArc[];
  checks: CheckArc[];
}

export interface CellType {
  name: string;
  lefClass: string;
  sites: number;
  rows: number;
  drive: number;
  /** Liberty attributes and groups, as they are written. */
  attributes: string[];
  pins: PinType[];
}

export const RAM = { name: 'RAM64X16', addressBits: 6, dataBits: 16 };

const stage = (drive: number, effort = 1, parasitic = 1): Stage => ({ drive, effort, parasitic });
/** The inner stage of a two-stage cell grows more slowly than its output. */
const inner = (drive: number): number => Math.max(0.7, drive / 3);

const input = (name: string, capacitance: number, checks: CheckArc[] = [], attributes: string[] = []): PinType => ({
  name,
  isOutput: false,
  capacitance,
  attributes,
  delays: [],
  checks,
});
const clockInput = (name: string, capacitance: number, ...attributes: string[]): PinType =>
  input(name, capacitance, [], ['clock : true;', ...attributes]);
const output = (name: string, logic: string, delays: DelayArc[], ...attributes: string[]): PinType => ({
  name,
  isOutput: true,
  capacitance: 0,
  attributes: logic === '' ? attributes : [`function : "${logic}";`, ...attributes],
  delays,
  checks: [],
});

function cell(family: string, drive: number, sites: number, pins: PinType[], ...attributes: string[]): CellType {
  return {
    name: `${family}_X${drive}`,
    lefClass: 'CORE',
    sites: Math.round(sites),
    rows: 1,
    drive,
    attributes: [`cell_footprint : "${family}";`, ...attributes],
    pins,
  };
}

/** A cell whose inputs load their nets with the first stages of their arcs. */
function gate(family: string, drive: number, sites: number, outputs: PinType[]): CellType {
  const arcs = outputs.flatMap(({ delays }) => delays);
  const loadOf = (name: string): number =>
    Math.max(...arcs.filter(({ from }) => from === name).map(({ stages }) => inputCapacitance(stages[0])));
  const inputs = [...new Set(arcs.map(({ from }) => from))].map((name) => input(name, loadOf(name)));
  return cell(family, drive, sites, [...inputs, ...outputs]);
}

/** Single-stage gates: the function, and the logical effort of each input. */
const INVERTING: [family: string, logic: string, efforts: number[]][] = [
  ['NAND2', '!(A&B)', [1.25, 1.25]],
  ['NAND3', '!(A&B&C)', [1.5, 1.5, 1.5]],
  ['NOR2', '!(A|B)', [1.55, 1.55]],
  ['NOR3', '!(A|B|C)', [2.1, 2.1, 2.1]],
  ['AOI21', '!((A&B)|C)', [1.8, 1.8, 1.55]],
  ['OAI21', '!((A|B)&C)', [1.8, 1.8, 1.25]],
  ['AOI22', '!((A&B)|(C&D))', [1.8, 1.8, 1.8, 1.8]],
];

/** Inputs further down a stack of transistors have more to discharge. */
function stackArcs(efforts: number[], drive: number, after: Stage[] = []): DelayArc[] {
  const sense = after.length === 0 ? 'negative_unate' : 'positive_unate';
  return efforts.map((effort, index) => ({
    from: 'ABCD'[index],
    sense,
    stages: [stage(drive, effort, efforts.length * (1 + 0.2 * index)), ...after],
  }));
}

/** An exclusive or follows or inverts one input, by the state of the other. */
function parityArcs(drive: number, isInverted: boolean): DelayArc[] {
  return ['AB', 'BA'].flatMap(([from, other], index): DelayArc[] => {
    const last = stage(drive, 1.7, 3 + 0.5 * index);
    return [
      {
        from,
        sense: 'positive_unate',
        when: isInverted ? other : `!${other}`,
        stages: [stage(drive * 0.9, 1.5, 1.5), last],
      },
      { from, sense: 'negative_unate', when: isInverted ? `!${other}` : other, stages: [last] },
    ];
  });
}

function logicCells(drive: number): CellType[] {
  const through = (from: string, sense: DelayArc['sense'], ...before: Stage[]): DelayArc => ({
    from,
    sense,
    stages: [...before, stage(drive)],
  });
  const first = inner(drive);
  const select = [stage(first, 2), stage(first, 1.8, 4)];
  const carry = stage(first, 3, 5);
  return [
    ...INVERTING.map(([family, logic, efforts]) =>
      gate(family, drive, 1 + efforts.length * drive, [output('Y', logic, stackArcs(efforts, drive))]),
    ),
    gate('AND2', drive, 3 + drive * 1.2, [output('Y', 'A&B', stackArcs([1.25, 1.25], first, [stage(drive)]))]),
    gate('OR2', drive, 3 + drive * 1.2, [output('Y', 'A|B', stackArcs([1.55, 1.55], first, [stage(drive)]))]),
    gate('XOR2', drive, 2 + 4 * drive, [output('Y', 'A^B', parityArcs(drive, false))]),
    gate('XNOR2', drive, 2 + 4 * drive, [output('Y', '!(A^B)', parityArcs(drive, true))]),
    gate('MUX2', drive, 6 + drive * 1.2, [
      output('Y', '(A&!S)|(B&S)', [
        through('A', 'positive_unate', select[1]),
        through('B', 'positive_unate', select[1]),
        { ...through('S', 'positive_unate', stage(first, 2, 4)), when: '!A&B' },
        { ...through('S', 'negative_unate', ...select), when: 'A&!B' },
      ]),
    ]),
    gate('HA', drive, 7 + drive * 2.4, [
      output('CO', 'A&B', stackArcs([2.4, 2.4], first, [stage(drive)])),
      output(
        'S',
        'A^B',
        ['A', 'B'].map((from) => through(from, 'non_unate', stage(first, 2.4, 2), stage(first, 1.7, 3))),
      ),
    ]),
    gate('FA', drive, 14 + drive * 2.4, [
      output(
        'CO',
        '(A&B)|(CI&(A|B))',
        ['A', 'B', 'CI'].map((from, index) => through(from, 'positive_unate', { ...carry, parasitic: 7 - index })),
      ),
      output(
        'S',
        'A^B^CI',
        ['A', 'B', 'CI'].map((from, index) => through(from, 'non_unate', carry, stage(first, 2, 6 - index))),
      ),
    ]),
    gate('TBUF', drive, 5 + drive * 1.5, [
      output(
        'Y',
        'A',
        [
          through('A', 'positive_unate', stage(first, 2, 3)),
          { ...through('EN', 'positive_unate', stage(first, 1.5), stage(first, 1.3, 2)), type: 'three_state_enable' },
          { ...through('EN', 'negative_unate', stage(first, 1.5)), type: 'three_state_disable' },
        ],
        'three_state : "!EN";',
      ),
    ]),
  ];
}

const dataChecks = (from: string, edge: string, setup: number, hold: number): CheckArc[] => [
  { from, type: `setup_${edge}`, margin: setup },
  { from, type: `hold_${edge}`, margin: hold },
];

function storageCells(drive: number): CellType[] {
  const tail = [stage(inner(drive), 1.6, 3), stage(drive)];
  const launch = (from: string, edge: string): DelayArc => ({
    from,
    type: `${edge}_edge`,
    stages: [stage(0.7), stage(0.7, 1.4, 2), ...tail],
  });
  const flop = (
    family: string,
    clock: string,
    edge: string,
    async?: [pin: string, kind: 'clear' | 'preset'],
  ): CellType => {
    const arcs = [launch(clock, edge)];
    const pins = [input('D', 1.1, dataChecks(clock, edge, 28, 4)), clockInput(clock, 0.9)];
    if (async) {
      const [from, type] = async;
      arcs.push({
        from,
        type,
        sense: type === 'clear' ? 'positive_unate' : 'negative_unate',
        stages: [stage(0.7, 2, 3), ...tail],
      });
      pins.push(
        input(from, 1.6, [
          { from: clock, type: `recovery_${edge}`, margin: 12 },
          { from: clock, type: `removal_${edge}`, margin: 22 },
        ]),
      );
    }
    const state = `clocked_on : "${edge === 'rising' ? '' : '!'}${clock}"; next_state : "D";${async ? ` ${async[1]} : "!${async[0]}";` : ''}`;
    return cell(
      family,
      drive,
      (async ? 18 : 15) + drive * 1.2,
      [...pins, output('Q', 'IQ', arcs)],
      `ff (IQ, IQN) { ${state} }`,
    );
  };
  const latch = (family: string, enable: string, opens: string, closes: string): CellType => {
    const arcs: DelayArc[] = [
      launch(enable, opens),
      { from: 'D', sense: 'positive_unate', stages: [stage(0.7), stage(0.7, 1.4, 3), ...tail] },
    ];
    const pins = [input('D', 1, dataChecks(enable, closes, 34, 6)), clockInput(enable, 0.9), output('Q', 'IQ', arcs)];
    return cell(
      family,
      drive,
      9 + drive * 1.2,
      pins,
      `latch (IQ, IQN) { enable : "${opens === 'rising' ? '' : '!'}${enable}"; data_in : "D"; }`,
    );
  };
  const gatePins = [
    clockInput('CK', 1.8, 'clock_gate_clock_pin : true;'),
    input('EN', 1, dataChecks('CK', 'rising', 42, 2), ['clock_gate_enable_pin : true;']),
    output(
      'GCK',
      '',
      [{ from: 'CK', type: 'combinational', sense: 'positive_unate', stages: tail }],
      'state_function : "CK&IQ";',
      'clock_gate_out_pin : true;',
    ),
  ];
  return [
    flop('DFF', 'CK', 'rising'),
    flop('DFFN', 'CKN', 'falling'),
    flop('DFFR', 'CK', 'rising', ['RN', 'clear']),
    flop('DFFS', 'CK', 'rising', ['SN', 'preset']),
    latch('LATCH', 'G', 'rising', 'falling'),
    latch('LATCHN', 'GN', 'falling', 'rising'),
    cell(
      'CLKGATE',
      drive,
      12 + drive * 1.2,
      gatePins,
      'clock_gating_integrated_cell : "latch_posedge";',
      'latch (IQ, IQN) { enable : "!CK"; data_in : "EN"; }',
    ),
  ];
}

function ram(): CellType {
  const { name, addressBits, dataBits } = RAM;
  const checks = dataChecks('CK', 'rising', 70, 15);
  // The decoder, a word line, a bit line, a sense amplifier and the output's driver.
  const read = [stage(2), stage(2, 2, 8), stage(4, 2, 40), stage(0.5, 1, 22), stage(1.5, 2, 4), stage(3)];
  const pins = [
    clockInput('CK', 6),
    input('WE', 3, checks),
    { ...input('A', 3.5, checks), bits: addressBits },
    { ...input('D', 2.2, checks), bits: dataBits },
    { ...output('Q', '', [{ from: 'CK', type: 'rising_edge', stages: read }]), bits: dataBits },
  ];
  const attributes = [
    'dont_use : true;',
    'is_macro_cell : true;',
    `memory () { type : ram; address_width : ${addressBits}; word_width : ${dataBits}; }`,
  ];
  return { name, lefClass: 'BLOCK', sites: 180, rows: 16, drive: 3, attributes, pins };
}

const plain = (name: string, lefClass: string, sites: number, ...pins: PinType[]): CellType => ({
  name,
  lefClass,
  sites,
  rows: 1,
  drive: 1,
  attributes: [],
  pins,
});

function listCellTypes(): CellType[] {
  const repeaters = [1, 2, 4, 8, 16].flatMap((drive) => [
    gate('INV', drive, 1 + drive, [output('Y', '!A', stackArcs([1], drive))]),
    gate('BUF', drive, 1 + drive + inner(drive), [output('Y', 'A', stackArcs([1], inner(drive), [stage(drive)]))]),
  ]);
  return [
    ...repeaters,
    ...[1, 2, 4].flatMap((drive) => [...logicCells(drive), ...storageCells(drive)]),
    plain('TIELO', 'CORE TIELOW', 2, output('Y', '0', [])),
    plain('TIEHI', 'CORE TIEHIGH', 2, output('Y', '1', [])),
    plain('TAP', 'CORE WELLTAP', 2),
    ...[1, 2, 4, 8].map((sites) => plain(`FILL${sites}`, 'CORE SPACER', sites)),
    ram(),
  ];
}

export const CELL_TYPES = new Map(listCellTypes().map((type) => [type.name, type]));

/** A pin's name, or those of a bus's bits. */
export const bitsOf = ({ name, bits }: PinType): string[] =>
  bits ? Array.from({ length: bits }, (_, bit) => `${name}[${bit}]`) : [name];
