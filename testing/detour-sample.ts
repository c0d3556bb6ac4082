/**
 * A routed net small enough to work out by hand. From `a` it runs 40 µm east and forks. One branch goes 20 µm north to
 * `near`. The other reaches `far`, 60 µm further east, by a detour of 20 µm. It has 28 fF, so 0.2 fF for each µm routed.
 */
import { cloneDesign, type Design, type PinRef } from '../app/design/design.ts';
import { applyEdits, cellRecord, type Edit, placementOf } from '../app/design/edits.ts';
import { nameOf } from '../app/design/names.ts';
import { findCell, findPin } from '../app/design/queries.ts';
import { defWith, spefWith } from './format-samples.ts';

export const DETOUR_DEF = defWith(`COMPONENTS 3 ;
- a BUF + PLACED ( -150 -500 ) N ;
- near BUF + PLACED ( 39950 19500 ) N ;
- far NAND + PLACED ( 99950 -500 ) N ;
END COMPONENTS
PINS 1 ;
- side + NET s + DIRECTION INPUT + PLACED ( 100100 9000 ) N ;
END PINS
NETS 2 ;
- n ( a Y ) ( near A ) ( far A )
  + ROUTED m2 ( 0 0 ) ( 60000 * ) ( * -10000 ) ( 80000 * ) ( * 0 ) ( 100000 * )
  NEW m3 ( 40000 0 ) ( * 20000 ) NEW m2 ( 40000 0 ) via23
  NEW m1 ( 0 0 ) via12 NEW m1 ( 40000 20000 ) via12 NEW m1 ( 100000 0 ) via12 ;
- s ( PIN side ) ( far B ) + ROUTED m2 ( 100100 9000 ) ( * 0 ) ;
END NETS`);

export const DETOUR_SPEF = spefWith(`*D_NET n 28
*CONN *I a:Y O *I near:A I *I far:A I
*CAP 1 a:Y 4 2 n:1 14 3 near:A 2 4 far:A 8
*RES 1 a:Y n:1 0.1 2 n:1 near:A 0.3 3 n:1 far:A 0.8
*END
*D_NET s 0.9
*CONN *P side I *I far:B I
*CAP 1 far:B 0.9
*RES 1 side far:B 0.09
*END`);

type Step = (design: Design) => Edit[];

export function editedCopy(design: Design, ...steps: Step[]): Design {
  const copy = cloneDesign(design);
  for (const step of steps) applyEdits(copy, step(copy));
  return copy;
}

const netOf = (design: Design, pin: PinRef) => nameOf(design.nets.names, design.pins.net[findPin(design, pin)]);

export const reconnect =
  (to: string, ...pins: PinRef[]): Step =>
  (design) =>
    pins.map((pin) => ({ kind: 'reconnect', pin, from: netOf(design, pin), to }));

/** A buffer with its input at a point in µm, or unplaced, which drives these loads on the net `CELL_out`. */
export const insertBuffer =
  (cell: string, point: [number, number] | null, ...loads: PinRef[]): Step =>
  (design) => {
    const at = point && { x: point[0] * 1000 - 50, y: point[1] * 1000 - 500, orientation: 'N' as const };
    const net = `${cell}_out`;
    const connections = Object.entries({ A: netOf(design, loads[0]), Y: net });
    return [
      { kind: 'addNet', net },
      { kind: 'addCell', cell, master: 'BUF', at, connections },
      ...reconnect(net, ...loads)(design),
    ];
  };

export const removeCell =
  (cell: string): Step =>
  (design) => [{ kind: 'removeCell', ...cellRecord(design, findCell(design, cell)) }];

export const shift =
  (cell: string, xUm: number, yUm: number): Step =>
  (design) => {
    const from = placementOf(design, findCell(design, cell))!;
    return [{ kind: 'move', cell, from, to: { ...from, x: from.x + xUm * 1000, y: from.y + yUm * 1000 } }];
  };
