import type { Rect } from '../design/floorplan.ts';
import { CELL_TYPES, RAM } from './cell-types.ts';
import type { Circuit } from './circuit.ts';
import { SITE } from './technology.ts';

/** A tile's floorplan, in sites across and rows up. The RAM is in a lower corner. */
export interface TileFloor {
  sites: number;
  /** Even, so that every tile starts on a row of the same orientation. */
  rows: number;
  ram: Rect;
  /** The RAM's halo, and an area that is kept free in the logic's way. */
  blockages: Rect[];
  taps: [site: number, row: number][];
  /** 1 for each site that no cell may use, row by row. */
  isTaken: Uint8Array;
}

const UTILISATION = 0.65;
const SITES_PER_ROW_HEIGHT = SITE.height / SITE.width;
const HALO_SITES = 8;
const TAP_PITCH = 120;
const KEEP_OUT_SHARE = 0.03;

export function planTile(circuit: Circuit, isRamOnRight: boolean): TileFloor {
  const macro = CELL_TYPES.get(RAM.name)!;
  const [haloSites, haloRows] = [macro.sites + 2 * HALO_SITES, macro.rows + 2];
  const logic = circuit.cells.reduce((sum, { type }) => sum + (type === macro ? 0 : type.sites), 0);
  const area = (logic / UTILISATION + haloSites * haloRows) / (1 - KEEP_OUT_SHARE);
  const rows = Math.max(haloRows + 4, 2 * Math.round(Math.sqrt(area / SITES_PER_ROW_HEIGHT) / 2));
  const sites = Math.max(haloSites + 4, Math.ceil(area / rows));

  const left = isRamOnRight ? sites - haloSites : 0;
  const halo = { left, bottom: 0, right: left + haloSites, top: haloRows };
  const ram = { left: left + HALO_SITES, bottom: 1, right: halo.right - HALO_SITES, top: haloRows - 1 };
  const [keptSites, keptRows] = [Math.round(sites / 10), Math.floor(rows * KEEP_OUT_SHARE * 10)];
  const [keptLeft, keptBottom] = [
    Math.round(sites * (isRamOnRight ? 0.3 : 0.6)),
    Math.max(haloRows + 1, Math.round(rows * 0.55)),
  ];
  const blockages = [
    halo,
    { left: keptLeft, bottom: keptBottom, right: keptLeft + keptSites, top: Math.min(rows, keptBottom + keptRows) },
  ];

  const isTaken = new Uint8Array(sites * rows);
  for (const rect of blockages) {
    for (let row = rect.bottom; row < rect.top; row++)
      isTaken.fill(1, row * sites + rect.left, row * sites + rect.right);
  }
  const taps: [number, number][] = [];
  const tapSites = CELL_TYPES.get('TAP')!.sites;
  for (let row = 0; row < rows; row++) {
    for (let site = TAP_PITCH * (0.5 + (row % 2)); site + tapSites <= sites; site += 2 * TAP_PITCH) {
      const span = isTaken.subarray(row * sites + site, row * sites + site + tapSites);
      if (span.includes(1)) continue;
      span.fill(1);
      taps.push([site, row]);
    }
  }
  return { sites, rows, ram, blockages, taps, isTaken };
}
