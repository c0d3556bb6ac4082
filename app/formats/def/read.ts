import type { Design } from '../../design/design.ts';
import { readAs } from '../file-kind.ts';
import { LIMITS } from '../limits.ts';
import type { LinkedLibrary } from '../link/library.ts';
import { reserve } from '../link/reserve.ts';
import type { NoticeLog } from '../notices.ts';
import type { SourceFile } from '../source.ts';
import { SEMICOLON } from '../text/ascii.ts';
import { readComponents } from './components.ts';
import type { DefContext } from './context.ts';
import { finishFloorplan, inferDieArea, readBlockage, readDieArea, readRow } from './floorplan.ts';
import { NetReader } from './nets.ts';
import { readPins } from './pins.ts';
import { linkRegions, readGroups, readRegions } from './regions.ts';
import { DefWords } from './words.ts';

const SHORTEST_ENTRY = 16;

/** The database units to the micron, or null if the file does not say. The library is built in these units. */
export function readDefUnits(file: SourceFile): number | null {
  return readAs('DEF', file, () => {
    const words = new DefWords(file);
    for (let keyword = words.nextStatement(); keyword !== null; keyword = words.nextStatement()) {
      if (keyword === 'UNITS') {
        words.expectKeyword('DISTANCE');
        words.expectKeyword('MICRONS');
        return words.nextUnitsPerMicron();
      }
      words.skip(keyword);
    }
    return null;
  });
}

/** Fills an empty design with a DEF's floorplan, components, pins and nets. */
export function readDef(file: SourceFile, design: Design, linked: LinkedLibrary, log: NoticeLog): void {
  const words = new DefWords(file);
  readAs('DEF', file, () =>
    readStatements({
      words,
      design,
      linked,
      log,
      portEntries: [],
      omittedPins: new Set(),
      regionEntries: { regions: [], assignments: [] },
    }),
  );
}

function readStatements(context: DefContext): void {
  const { words, design, log } = context;
  const seen = new Set<string>();
  const postponed: { section: string; offset: number }[] = [];
  let nets: NetReader | undefined;
  const readNets = (section: string): void =>
    readSection(context, section, () => (nets ??= new NetReader(context)).readSection(section));

  for (let keyword = words.nextStatement(); keyword !== null; keyword = words.nextStatement()) {
    if (keyword === 'ROW') readRow(context);
    else if (keyword === 'DIEAREA') readDieArea(context);
    else if (keyword === 'BLOCKAGES') readSection(context, keyword, readBlockages);
    else if (keyword === 'REGIONS') readSection(context, keyword, readRegions);
    else if (keyword === 'GROUPS') readSection(context, keyword, readGroups);
    else if (keyword === 'COMPONENTS' || keyword === 'PINS') {
      if (nets) words.fail(`a second ${keyword} section cannot follow the nets`);
      readSection(context, keyword, keyword === 'PINS' ? readPins : readComponents);
    } else if (keyword === 'NETS' || keyword === 'SPECIALNETS') {
      if (seen.has('COMPONENTS') && seen.has('PINS')) readNets(keyword);
      else {
        postponed.push({ section: keyword, offset: words.to });
        words.skip(keyword);
      }
    } else {
      if (keyword === 'DESIGN') design.name = words.nextText();
      words.skip(keyword);
    }
    seen.add(keyword);
  }
  if (words.advance()) log.warn(words, 'What follows END DESIGN is not read');
  for (const { section, offset } of postponed) {
    words.seek(offset);
    readNets(section);
  }
  (nets ?? new NetReader(context)).finish();
  if (!seen.has('DIEAREA')) inferDieArea(design);
  if (!seen.has('NETS')) log.warn({ file: words.file }, 'There is no NETS section, so there is nothing to time');
  linkRegions(context);
  finishFloorplan(context);
}

function readSection(context: DefContext, section: string, readEntries: (context: DefContext) => number): void {
  const { words, design, log } = context;
  const declared = words.nextNumber();
  const place = { file: words.file, from: words.from };
  words.expectMark(SEMICOLON);
  // The count is only a claim, so the file's size bounds it.
  const room = Math.floor(Math.min(declared, words.bytes.length / SHORTEST_ENTRY, LIMITS.cells));
  if (section === 'COMPONENTS') reserve(design.cells, room);
  else if (section === 'NETS') reserve(design.nets, room);
  const count = readEntries(context);
  if (count !== declared) log.warn(place, `${section} announces ${declared} entries, but has ${count}`);
}

function readBlockages(context: DefContext): number {
  let count = 0;
  for (; context.words.nextEntry('BLOCKAGES'); count++) readBlockage(context);
  return count;
}
