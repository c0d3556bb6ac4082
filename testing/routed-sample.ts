/** The sample DEF with a rule on a routed net, a diode and a decap, and an ECO that touches all three. */
import type { Edit } from '../app/design/edits.ts';
import { SAMPLE_DEF, SAMPLE_LEF, SAMPLE_LIB, SAMPLE_SDC } from './format-samples.ts';

const pin = (name: string, use: string) =>
  `PIN ${name} DIRECTION ${use === 'SIGNAL' ? 'INPUT' : 'INOUT'} ; USE ${use} ; END ${name}`;
const macro = (name: string, kind: string, ...pins: string[]) =>
  `MACRO ${name} CLASS ${kind} ; SIZE 0.4 BY 1 ; SITE core ; ${[...pins, pin('VDD', 'POWER'), pin('VSS', 'GROUND')].join(' ')} END ${name}\n`;

export const ROUTED_SAMPLE = {
  lib: SAMPLE_LIB,
  sdc: SAMPLE_SDC,
  lef: SAMPLE_LEF.replace(
    'END LIBRARY',
    `${macro('DIODE', 'CORE ANTENNACELL', pin('D', 'SIGNAL'))}${macro('DECAP', 'CORE SPACER')}END LIBRARY`,
  ),
  def: SAMPLE_DEF.replace(
    'COMPONENTS 6 ;',
    `NONDEFAULTRULES 1 ; - wide + LAYER m2 WIDTH 200 ; END NONDEFAULTRULES
COMPONENTS 8 ;
  - diode DIODE + PLACED ( 6000 1000 ) FS ;
  - decap DECAP + PLACED ( 4000 0 ) N ;`,
  ).replace('D ) + USE SIGNAL', 'D ) ( diode D ) + USE SIGNAL + NONDEFAULTRULE wide'),
};

const at = (x: number) => ({ x, y: 0, orientation: 'N' }) as const;
const reason = { check: 'hold', pin: 'core/r[0]/D', scenario: 'ff', won: 12, others: 0, before: -3, after: 9 } as const;

export const ROUTED_SAMPLE_ECO: Edit[] = [
  { kind: 'removeCell', cell: 'decap', master: 'DECAP', at: at(4000), connections: [] },
  { kind: 'addNet', net: 'late' },
  { kind: 'addCell', cell: 'b2', master: 'BUF', at: at(4000), connections: [['A', 'n2'], ['Y', 'late']], reason }, // prettier-ignore
  { kind: 'reconnect', pin: ['core/r\\[0\\]', 'D'], from: 'n2', to: 'late' },
  { kind: 'reconnect', pin: ['diode', 'D'], from: 'n2', to: 'late' },
  { kind: 'addCell', cell: 'diode2', master: 'DIODE', at: at(600), connections: [['D', 'in[0]']] },
  { kind: 'addCell', cell: 'fill2', master: 'FILL', at: at(400), connections: [] },
];
