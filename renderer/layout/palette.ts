/**
 * The layout's colours. Failing is warm and passing is blue, and in each half worse stands out more from the
 * background. The other scale runs evenly in lightness. So neither needs red to be told from green.
 */
const DARK = {
  canvas: 0x0d0f13,
  core: 0x151920,
  row: 0x222834,
  outline: 0x4a5464,
  physical: 0x242a34,
  untimed: 0x4d525b,
  added: 0x4df5e6,
  removed: 0xff6b9d,
  resized: 0xffc247,
  moved: 0x6f95e8,
  macro: 0x2a303c,
  macroEdge: 0x66718a,
  blockage: 0x2a2033,
  blockageEdge: 0x6b5185,
  port: 0xb9c2d0,
  selection: 0xffffff,
  path: 0xff8cf0,
  route: 0x9fd8a8,
  label: 0xaab4c4,
  faintLabel: 0x667085,
  toRoute: 0xb8f25a,
  via: 0xf2f4f8,
  /** From the lowest layer up. */
  metal: [0x5aa2ff, 0xf0607a, 0x43cfa0, 0xc98bff, 0xf2c14e, 0x4fd2ee, 0xff9a5c, 0xa8b3c7],
  /** Worst first. */
  slack: [0xffdf5e, 0xf79b35, 0xd9642f, 0x9c4a38, 0x4a75a6, 0x385b85, 0x2a4464],
  /** Least first. */
  amount: [0x342e5c, 0x3a4a86, 0x2f6d8e, 0x249189, 0x45b674, 0x9bd448, 0xfbe83c],
};

export type Palette = typeof DARK;

const LIGHT: Palette = {
  canvas: 0xe9ecf1,
  core: 0xfcfdfe,
  row: 0xe3e7ee,
  outline: 0x98a2b3,
  physical: 0xf0f2f5,
  untimed: 0xbcc2cc,
  added: 0x009e8e,
  removed: 0xc2185b,
  resized: 0xe08600,
  moved: 0x3f6fd8,
  macro: 0xdde2ea,
  macroEdge: 0x8793a8,
  blockage: 0xefe6f7,
  blockageEdge: 0xa888c8,
  port: 0x475467,
  selection: 0x101828,
  path: 0xb515d0,
  route: 0x1c7038,
  label: 0x475467,
  faintLabel: 0x8d97a8,
  toRoute: 0x3d7a00,
  via: 0x101828,
  metal: [0x2563d6, 0xd12f57, 0x0c9468, 0x8a3fd6, 0xb88300, 0x0b8fb0, 0xd9631a, 0x5d6a80],
  slack: [0x8c1d04, 0xd1500a, 0xf29135, 0xfbcb8f, 0x84aed8, 0xaac7e5, 0xccdcee],
  amount: [0xe8efb4, 0xbfe3ac, 0x7fcdbb, 0x41b0c4, 0x1d86bb, 0x22559f, 0x14256b],
};

export const PALETTES = { dark: DARK, light: LIGHT };

export const cssColour = (colour: number): string => `#${colour.toString(16).padStart(6, '0')}`;
