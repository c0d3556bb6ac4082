// A generated design as a flow would leave it: filled, routed, and extracted in three corners.
import { NONE } from '../common/columns.ts';
import type { Design } from '../design/design.ts';
import { ORIENTATIONS } from '../design/floorplan.ts';
import { cellCount, findNet, outlineOf } from '../design/queries.ts';
import { type CornerFiles, importDesign } from '../formats/import.ts';
import { type SourceFile, sourceFromText, textOf } from '../formats/source.ts';
import { writeSpef } from '../formats/spef/write.ts';
import { routeOfNet } from '../wires/net-route.ts';
import { generateDesign, type GeneratorOptions } from './generate.ts';
import { sampleLibrary } from './sample-library.ts';
import { sampleLiberty } from './sample-liberty.ts';

/** The factors on the gates' delays and on the wires' resistance and capacitance. */
const CORNERS = [
  { name: 'slow', gates: 1.3, wires: 1.2 },
  { name: 'typical', gates: 1, wires: 1.1 },
  { name: 'fast', gates: 0.7, wires: 1 },
];
const FILLER_SITES = [8, 4, 2, 1];

/** Four early inputs fail hold in the fast corner. */
const signOff = (sdc: string, periodPs: number): string =>
  `${sdc.replace(/^set period .*/m, `set period ${periodPs}`)}
set_input_delay -min 5 -clock clk [lrange $data_inputs 0 3]
set_clock_uncertainty -hold 10 [get_clocks clk]
`;

function fillersOf(design: Design): string[] {
  const { rows, blockages } = design.floorplan;
  const solids = [...blockages, ...Array.from({ length: cellCount(design) }, (_, cell) => outlineOf(design, cell))];
  return rows.flatMap(({ x, y, step, height, siteCount, orientation }, row) => {
    const isTaken = new Uint8Array(siteCount);
    for (const { left, bottom, right, top } of solids) {
      if (bottom < y + height && top > y)
        isTaken.fill(1, Math.max(Math.floor((left - x) / step), 0), Math.ceil((right - x) / step));
    }
    const lines: string[] = [];
    for (let site = 0; site < siteCount; site++) {
      const sites = FILLER_SITES.find(
        (width) => site + width <= siteCount && !isTaken.subarray(site, site + width).includes(1),
      );
      if (!sites) continue;
      lines.push(
        `- FILLER_${row}_${site} FILL${sites} + PLACED ( ${x + site * step} ${y} ) ${ORIENTATIONS[orientation]} ;\n`,
      );
      site += sites - 1;
    }
    return lines;
  });
}

/** The wires follow the Steiner tree. They keep to no tracks, and have no vias. */
function wiringOf(design: Design, net: number): string {
  const route = net === NONE ? [] : routeOfNet(design, net);
  const paths = route.slice(1).flatMap(({ x, y, parent }) => {
    const from = route[parent];
    return [
      ...(x === from.x ? [] : [`metal3 ( ${from.x} ${from.y} ) ( ${x} * )`]),
      ...(y === from.y ? [] : [`metal2 ( ${x} ${from.y} ) ( * ${y} )`]),
    ];
  });
  return paths.length > 0 ? `\n  + ROUTED ${paths.join('\n    NEW ')} ` : '';
}

export function generateRoutedDesign(
  options: GeneratorOptions,
  periodPs: number,
): {
  lef: SourceFile[];
  def: SourceFile;
  sdc: SourceFile[];
  corners: Required<Pick<CornerFiles, 'name' | 'lib' | 'spef'>>[];
} {
  const { lef, lib } = sampleLibrary();
  const { def, sdc } = generateDesign(options);
  const { design } = importDesign({ lef: [lef], lib: [lib], def });
  const fillers = fillersOf(design);
  const [head, nets] = textOf(def).split(/^(?=NETS )/m);
  const filled = head
    .replace(/^COMPONENTS \d+/m, `COMPONENTS ${cellCount(design) + fillers.length}`)
    .replace('END COMPONENTS', `${fillers.join('')}END COMPONENTS`);
  const routed = nets.replace(
    /^(- (\S+)[^;]*);/gm,
    (_, text, name) => `${text}${wiringOf(design, findNet(design, name))};`,
  );
  const corners = CORNERS.map(({ name, gates, wires }) => {
    const wire = { ...design.wire, ohmPerUm: wires * design.wire.ohmPerUm, fFPerUm: wires * design.wire.fFPerUm };
    const decoder = new TextDecoder();
    const spef = writeSpef({ ...design, wire }).map((chunk) => decoder.decode(chunk));
    return {
      name,
      lib: [sourceFromText(`sample_${name}.lib`, sampleLiberty(`sample_${name}`, gates))],
      spef: [sourceFromText(`${design.name}_${name}.spef`, spef.join(''))],
    };
  });
  return {
    lef: [lef],
    def: sourceFromText(def.name, filled + routed),
    sdc: [sourceFromText(sdc.name, signOff(textOf(sdc), periodPs))],
    corners,
  };
}
