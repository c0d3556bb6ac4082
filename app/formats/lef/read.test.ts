import { expect, test } from 'vitest';
import { sourceFromText } from '../source.ts';
import { readLef } from './read.ts';

const read = (text) => readLef(sourceFromText('test.lef', text));
const pinWith = (shapes, more = '') =>
  read(`MACRO m SIZE 10 BY 20 ; PIN a PORT LAYER m1 ; ${shapes} END END a ${more} END m`).macros[0].pins[0];

test.each([
  ['RECT 1 2 3 6 ;', '', 2, 4],
  ['RECT 3 6 1 2 ; END PORT LAYER m2 ; RECT ( 5 2 ) ( 7 4 );', '', 4, 4],
  ['RECT MASK 2 -1 -1 1 1 ;', 'ORIGIN 3 0.5 ;', 3, 0.5],
  ['POLYGON MASK 1 0 0 4 0 4 2 2 2 2 8 0 8 ;', '', 2, 4],
  ['RECT ITERATE 0 0 1 1 DO 3 BY 2 STEP 2 5 ;', '', 2.5, 3],
  ['WIDTH 9 ; PATH 1 1 1 5 ; VIA MASK 031 3 1 via1 ;', '', 2, 3],
  ['', 'ORIGIN 1 1 ;', 5, 10],
])('a pin stands at the centre of %s %s', (shapes, more, x, y) => {
  expect(pinWith(shapes, more)).toMatchObject({ x, y });
});

test('rules, properties and obstructions do not disturb what is read', () => {
  const lef = read(`version 5.8 ; BUSBITCHARS "<>" ; # END "
    PROPERTYDEFINITIONS MACRO kind STRING ; LAYER rule STRING ; END PROPERTYDEFINITIONS
    UNITS TIME NANOSECONDS 1 ; DATABASE MICRONS 2000 ; END UNITS
    LAYER cut TYPE CUT ; WIDTH 1 ; RESISTANCE 5 ; END cut
    LAYER m1 TYPE ROUTING ;
      ACCURRENTDENSITY PEAK FREQUENCY 1 2 ; WIDTH 7 8 ; TABLEENTRIES 1 2 3 4 ;
      WIDTH 0.5; SPACINGTABLE PARALLELRUNLENGTH 0 WIDTH 3 0.1 ; DCCURRENTDENSITY AVERAGE 2 ;
      PROPERTY rule "WIDTH 9 ; # END m1
        more ;" ;
      RESISTANCE RPERSQ PWL ( ( 0.5 0.25 ) ( 1 0.2 ) ) ; CAPACITANCE CPERSQDIST 2e-3 ; EDGECAPACITANCE 1E-3 ;
    END m1
    VIA v DEFAULT LAYER m1 ; RECT 0 0 1 1 ; END v
    NONDEFAULTRULE wide LAYER m1 WIDTH 2 ; END m1 VIA w LAYER m1 ; END w END wide
    SPACING SAMENET m1 m1 1 ; END SPACING
    BEGINEXT "tool" MACRO x ENDEXT
    MACRO m class core spacer ; SIZE 1 BY 2; PROPERTY kind "END m" ;
      PIN d<3> DIRECTION OUTPUT TRISTATE ; ANTENNADIFFAREA 1 LAYER m1 ; END d<3>
      OBS LAYER m1 ; RECT 0 0 9 9 ; END DENSITY LAYER m1 ; RECT 0 0 1 1 50 ; END
    END m
    END LIBRARY
    SITE io CLASS PAD ; SIZE 3 BY 4 ; END io`);
  expect(lef).toMatchObject({
    dbuPerUm: 2000,
    layers: [{ name: 'm1', widthUm: 0.5, ohmPerUm: 0.5, areaFFPerUm: 1, edgeFFPerUm: 2 }],
    sites: [{ name: 'io', isPad: true, width: 3, height: 4 }],
    macros: [{ className: 'CORE', subclass: 'SPACER', height: 2, pins: [{ name: 'd[3]', isThreeState: true }] }],
  });
});

test.each([
  ['MACRO m\nCLASS CORE ;\nEND m', 'test.lef:1: the macro m has no SIZE'],
  ['MACRO m\nSIZE 1 BY 1 ;\nPIN a\n', 'test.lef:3: the file ends inside MACRO m; it seems to be truncated'],
  ['MACRO m\nSIZE 1 BY 1 ;\nMACRO n\n', 'test.lef:3: expected END m, but found "MACRO"'],
  ['MACRO m\nSIZE 1,5 BY 1 ;\nEND m\n', 'test.lef:2: expected a number, but found "1,5"'],
  ['just some words ;', 'test.lef:1: there is no LEF layer, site or macro in this file'],
])('refuses %j', (text, message) => {
  expect(() => read(text)).toThrow(message);
});
