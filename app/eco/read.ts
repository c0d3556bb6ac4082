import type { Design } from '../design/design.ts';
import { type EcoList, readEcoJson } from './json.ts';
import { readEcoCsv } from './read-csv.ts';

/** A list from the `json` or the `csv` export, whatever the file is called. `design` is the one that it is meant for. */
export const readEcoList = (file: string, text: string, design: Design): EcoList =>
  /^\s*[{[]/.test(text) ? readEcoJson(file, text) : readEcoCsv(file, text, design);
