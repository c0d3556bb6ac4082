import { createDesign, type Design } from '../../design/design.ts';

/** What a project that was made from a sink file has for a design: nothing, until a revision adds a clock network. */
export const designWithoutCells = (name: string): Design =>
  createDesign(
    name,
    {
      masters: [],
      sites: [],
      layers: [],
      tables: new Float32Array(0),
      slewSpan: 0.6,
      units: { ps: 1, fF: 1, kOhm: 1 },
    },
    { dbuPerUm: 1000, die: { left: 0, bottom: 0, right: 0, top: 0 }, rows: [], blockages: [] },
    { ohmPerUm: 0, fFPerUm: 0, areaShare: 1, source: 'not used' },
  );
