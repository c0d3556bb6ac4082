import type { SinkSet } from '../../design/clock/sink-set.ts';
import { kindOf } from '../file-kind.ts';
import type { SourceFile } from '../source.ts';
import { readIspd } from './ispd.ts';
import { Lines, quoted } from './lines.ts';
import { readUcla } from './ucla.ts';

const UCLA_START = /^(num\s*pins|per\s*unit\s*\w+|sink)\s*:/i;
/** The die's corners. */
const ISPD_START = /^[-+.\de]+(\s+[-+.\de]+){3}$/i;

/** Reads a UCLA/IBM or an ISPD sink file, told apart by their first lines. The set is named after the file. */
export function readClockSinks(file: SourceFile): SinkSet {
  const lines: Lines = new Lines(file);
  const first = lines.next() ?? lines.fail('the file is empty', 0);
  if (!UCLA_START.test(first) && !ISPD_START.test(first)) {
    const kind = kindOf(file);
    if (kind) lines.fail(`this was given as clock sinks, but it looks like ${kind}`, 0);
    lines.fail(`expected "NumPins :" (UCLA/IBM) or the die's four coordinates (ISPD), but found ${quoted(first)}`);
  }
  const set = UCLA_START.test(first) ? readUcla(lines, first) : readIspd(lines);
  if (set.sinks.length === 0) lines.fail('the file has no sinks', 0);
  const name = file.name.replace(/^.*[/\\]/, '').replace(/(?<=.)\.(gz|bz2)$/, '');
  return { name, ...set };
}
