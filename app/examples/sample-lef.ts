import { bitsOf, CELL_TYPES, type CellType } from './cell-types.ts';
import { DBU_PER_UM, METALS, SITE } from './technology.ts';

const PIN_HALF_WIDTH = 35;
const RAIL_HALF_WIDTH = 80;

const microns = (...lengths: number[]): string => lengths.map((length) => (length / DBU_PER_UM).toFixed(3)).join(' ');

/** Where a pin is, in database units: spread over a cell's width, or along the top edge of a macro. */
export function pinPosition(type: CellType, pin: string): [x: number, y: number] {
  const names = type.pins.flatMap(bitsOf);
  const x = 5 * Math.round(((names.indexOf(pin) + 0.5) * type.sites * SITE.width) / names.length / 5);
  return [x, type.rows > 1 ? type.rows * SITE.height - 200 : SITE.height / 2];
}

function pinText(name: string, direction: string, use: string, layer: string, ...rect: number[]): string {
  return `  PIN ${name}
    DIRECTION ${direction} ;
    USE ${use} ;
    PORT
      LAYER ${layer} ;
        RECT ${microns(...rect)} ;
    END
  END ${name}
`;
}

function macroText(type: CellType): string {
  const [width, height] = [type.sites * SITE.width, type.rows * SITE.height];
  const isBlock = type.rows > 1;
  const signals = type.pins.flatMap((pin) =>
    bitsOf(pin).map((name) => {
      const [x, y] = pinPosition(type, name);
      const rect = [x - PIN_HALF_WIDTH, y - 200, x + PIN_HALF_WIDTH, y + 200];
      return pinText(name, pin.isOutput ? 'OUTPUT' : 'INPUT', 'SIGNAL', isBlock ? 'metal2' : 'metal1', ...rect);
    }),
  );
  const rail = (name: string, use: string, y: number): string =>
    pinText(name, 'INOUT', use, 'metal1', 0, y - RAIL_HALF_WIDTH, width, y + RAIL_HALF_WIDTH);
  return `MACRO ${type.name}
  CLASS ${type.lefClass} ;
  ORIGIN 0 0 ;
  SIZE ${microns(width)} BY ${microns(height)} ;
  SYMMETRY X Y ;
${isBlock ? '' : `  SITE ${SITE.name} ;\n`}${signals.join('')}${rail('VDD', 'POWER', height)}${rail('VSS', 'GROUND', 0)}END ${type.name}
`;
}

function layerText({ width, pitch, sheet, area, edge }: (typeof METALS)[number], index: number): string {
  const cut = index === 0 ? '' : `LAYER via${index}\n  TYPE CUT ;\nEND via${index}\n\n`;
  return `${cut}LAYER metal${index + 1}
  TYPE ROUTING ;
  DIRECTION ${index % 2 === 0 ? 'HORIZONTAL' : 'VERTICAL'} ;
  PITCH ${pitch} ;
  WIDTH ${width} ;
  RESISTANCE RPERSQ ${sheet} ;
  CAPACITANCE CPERSQDIST ${area} ;
  EDGECAPACITANCE ${edge} ;
END metal${index + 1}
`;
}

export function sampleLef(): string {
  return `# Slackline's sample library. It describes no real process.
VERSION 5.8 ;
BUSBITCHARS "[]" ;
DIVIDERCHAR "/" ;

UNITS
  DATABASE MICRONS ${DBU_PER_UM} ;
END UNITS

MANUFACTURINGGRID 0.005 ;

${METALS.map(layerText).join('\n')}
SITE ${SITE.name}
  CLASS CORE ;
  SYMMETRY Y ;
  SIZE ${microns(SITE.width)} BY ${microns(SITE.height)} ;
END ${SITE.name}

${[...CELL_TYPES.values()].map(macroText).join('\n')}
END LIBRARY
`;
}
