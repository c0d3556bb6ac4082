// Designs for the tests of what may not be touched. Their library is the sample's, with a diode and clock buffers.
import { sampleLibrary } from '../app/examples/sample-library.ts';
import { textOf } from '../app/formats/source.ts';
import type { DesignTexts } from './design-files.ts';

const sample = { lef: textOf(sampleLibrary().lef), lib: textOf(sampleLibrary().lib) };

const DIODE = `MACRO DIODE CLASS CORE ANTENNACELL ; SIZE 0.4 BY 1.6 ; SITE core ;
  PIN A DIRECTION INPUT ; PORT LAYER metal1 ; RECT 0.1 0.6 0.3 1.0 ; END END A
END DIODE
`;

/** The sample's three smallest buffers again, under the names of clock buffers. */
function withClockBuffers(text: string, pattern: (name: string) => string): string {
  return ['BUF_X1', 'BUF_X2', 'BUF_X4'].reduce(
    (all, name) =>
      all.replace(new RegExp(pattern(name), 'm'), (own) => `${own.replaceAll(name, `CLK${name}`)}\n${own}`),
    text,
  );
}

export const LIBRARY = {
  lef: withClockBuffers(sample.lef, (name) => `^MACRO ${name}\\n[^]*?^END ${name}$`).replace(/^MACRO /m, `${DIODE}$&`),
  lib: withClockBuffers(sample.lib, (name) => `^( *)cell \\("?${name}"?\\)[^]*?^\\1\\}`),
};

export const IO_SDC = `create_clock -name clock -period 1000
set_input_delay 0 -clock clock [all_inputs]; set_output_delay 0 -clock clock [all_outputs]
set_driving_cell -lib_cell BUF_X1 [all_inputs]; set_load 2 [all_outputs]
`;

interface Sketch {
  /** `name master x pin=net ...`, with x in µm along the lowest row, and `FIXED` anywhere after that. */
  cells: string[];
  /** By name, the x of a port on the net of that name. */
  inputs: Record<string, number>;
  outputs: Record<string, number>;
  sdc?: string;
  /** By net, what follows its pins in the DEF. */
  extras?: Record<string, string>;
  specialNets?: string[];
}

/** Four rows of 800 µm. */
export function sketch({ cells, inputs, outputs, sdc = IO_SDC, extras = {}, specialNets = [] }: Sketch): DesignTexts {
  const pinsByNet = new Map<string, string>();
  const join = (net: string, pin: string) => pinsByNet.set(net, `${pinsByNet.get(net) ?? ''} ( ${pin} )`);
  const ports = Object.entries({ ...inputs, ...outputs }).map(([name, x]) => {
    join(name, `PIN ${name}`);
    const shape = `LAYER metal3 ( -70 -70 ) ( 70 70 ) + PLACED ( ${x * 1000} 800 ) N`;
    return `- ${name} + NET ${name} + DIRECTION ${name in inputs ? 'INPUT' : 'OUTPUT'} + ${shape} ;`;
  });
  const components = cells.map((line) => {
    const [name, master, x, ...words] = line.split(' ');
    for (const [pin, net] of words.map((word) => word.split('='))) if (net) join(net, `${name} ${pin}`);
    return `- ${name} ${master} + ${words.includes('FIXED') ? 'FIXED' : 'PLACED'} ( ${Math.round(Number(x) * 1000)} 0 ) N ;`;
  });
  const nets = (isSpecial: boolean) =>
    [...pinsByNet].flatMap(([net, pins]) =>
      specialNets.includes(net) === isSpecial ? `- ${net}${pins} ${extras[net] ?? ''} ;` : [],
    );
  const section = (name: string, lines: string[]) => [`${name} ${lines.length} ;`, ...lines, `END ${name}`];
  const def = [
    'VERSION 5.8 ; DESIGN top ; UNITS DISTANCE MICRONS 1000 ; DIEAREA ( 0 0 ) ( 800000 6400 ) ;',
    ...[0, 1, 2, 3].map((row) => `ROW r${row} core 0 ${row * 1600} ${row % 2 ? 'FS' : 'N'} DO 4000 BY 1 STEP 200 0 ;`),
    ...section('COMPONENTS', components),
    ...section('PINS', ports),
    ...section('SPECIALNETS', nets(true)),
    ...section('NETS', nets(false)),
    'END DESIGN\n',
  ].join('\n');
  return { ...LIBRARY, def, sdc };
}
