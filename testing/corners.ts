import { type SourceFile, sourceFromText, textOf } from '../app/formats/source.ts';

/** Another corner of a library: its tables times `delay`, and its pins' capacitances times `load`. */
export function scaledLibrary(lib: SourceFile, name: string, delay: number, load = 1): SourceFile {
  const times = (factor: number) => (text: string) =>
    text.replace(/(?<![\w.])\d+(\.\d+)?(e-?\d+)?/g, (number) => (Number(number) * factor).toPrecision(6));
  const text = textOf(lib)
    .replace(/\blibrary\s*\([^)]*\)/, `library (${name})`)
    .replace(/\bvalues\s*\([^)]*\)/g, times(delay))
    .replace(/\b(rise_|fall_)?capacitance\s*:[^;]*;/g, times(load));
  return sourceFromText(`${name}.lib`, text);
}

export const threeCorners = (lib: SourceFile): { name: string; lib: SourceFile[] }[] => [
  { name: 'tt', lib: [lib] },
  { name: 'ss', lib: [scaledLibrary(lib, 'slow', 1.5, 0.95)] },
  { name: 'ff', lib: [scaledLibrary(lib, 'fast', 0.65, 1.06)] },
];
