import type { Lanes } from '../../common/lanes.ts';
import type { Notice } from '../../common/errors.ts';
import type { Design } from '../../design/design.ts';
import {
  emptyConstraints,
  type InputDrive,
  type PathException,
  type PortDelay,
} from '../../timing/constraints/constraints.ts';

import type { Budget } from '../tcl/budget.ts';
import { quoted } from '../tcl/errors.ts';
import type { Interpreter } from '../tcl/interpreter.ts';
import { List, textOf, type Value } from '../tcl/value.ts';
import { loadsBeyond } from '../verilog/aliases.ts';
import { ClockTable } from './clock-table.ts';
import { LEVELLED_KINDS } from './levels.ts';
import { Finder, type Matching } from './finder.ts';
import { Catalog, distinct, gather, type Kind, SdcObject } from './objects.ts';

/** What `create_generated_clock` said. The waveform is worked out last, since the master may yet be defined or changed. */
export interface Derivation {
  place: Place;
  source: number;
  /** NONE to take the clock that reaches the source. */
  master: number;
  divisor: number;
  multiplier: number;
  dutyPercent: number | undefined;
  edges: number[] | undefined;
  shifts: number[];
  invertsBefore: boolean;
  invertsAfter: boolean;
}

export interface Place {
  file: string;
  line: number;
}

const MAX_NOTICES = 10_000;

const listed = (kinds: readonly Kind[]): string => {
  const words = kinds.filter((kind) => !kind.startsWith('module'));
  return words.length > 1 ? `${words.slice(0, -1).join(', ')} or ${words.at(-1)}` : words[0];
};

/** The state of one reading. What a later command can replace is kept by key, and `finish` lists it. */
export class Session {
  readonly design: Design;
  readonly tcl: Interpreter;
  readonly budget: Budget;
  readonly clocks = new ClockTable();
  readonly catalog: Catalog;
  readonly finder: Finder;
  readonly constraints = emptyConstraints();
  readonly notices: Notice[] = [];
  readonly units: { ps: number; fF: number; kOhm: number };
  separator = '/';
  /** Whether a source latency has been given for `-early` or `-late` alone. */
  hasClockJitter = false;
  /** The path of `current_instance` with its last slash, or empty at the top. */
  scope = '';

  readonly derivations = new Map<number, Derivation>();
  readonly inputDelays = new Map<number, PortDelay[]>();
  readonly outputDelays = new Map<number, PortDelay[]>();
  readonly drives = new Map<number, InputDrive>();
  readonly portLoads = new Map<number, { pin: Lanes; wire: Lanes }>();
  readonly constants = new Map<number, boolean>();
  readonly limits = new Map<string, (typeof this.constraints.limits)[number]>();
  readonly exceptions = new Map<PathException, Place>();
  readonly dontTouchCells = new Set<number>();
  readonly dontTouchNets = new Set<number>();
  readonly dontUseMasters = new Set<number>();
  /** Attributes that only some sessions can give, such as a slack. */
  readonly ownAttributes = new Map<
    string,
    (object: SdcObject, session: Session) => Value | number | boolean | undefined
  >();
  private readonly noticed = new Set<string>();

  constructor(design: Design, tcl: Interpreter) {
    this.design = design;
    this.tcl = tcl;
    this.budget = tcl.budget;
    this.catalog = new Catalog(design, this.clocks);
    this.finder = new Finder(this.catalog, tcl.budget);
    this.units = { ...design.library.units };
  }

  get place(): Place {
    return { file: this.tcl.file, line: this.tcl.line };
  }

  warn(message: string, place = this.place): void {
    this.report({ severity: 'warning', ...place, message });
  }

  /** For a command that cannot take effect. */
  passOver(command: string, reason: string): void {
    this.warn(`${command} is not applied: ${reason}`);
  }

  inform(message: string): void {
    this.report({ severity: 'info', ...this.place, message });
  }

  /** The object as it is now. That matters only where the design is edited between commands. */
  present(object: SdcObject): SdcObject {
    return object;
  }

  /** The objects and the names in an argument, with nested lists flattened. */
  flatten(value: Value, into: (SdcObject | string)[] = []): (SdcObject | string)[] {
    if (value instanceof SdcObject) into.push(this.present(value));
    else {
      for (const item of this.tcl.items(value)) {
        if (item instanceof SdcObject) into.push(this.present(item));
        else if (item instanceof List || (/^\{|\s/.test(textOf(item)) && !textOf(item).includes('\\')))
          this.flatten(item, into);
        else if (textOf(item) !== '') into.push(textOf(item));
      }
    }
    return into;
  }

  /** The objects of the first of `kinds` that the pattern matches. */
  match(pattern: string, kinds: readonly Kind[], matching: Matching = {}, isQuiet = false): SdcObject[] {
    const path = this.separator === '/' || matching.isRegexp ? pattern : pattern.replaceAll(this.separator, '/');
    for (const kind of kinds) {
      const scoped = { ...matching, scope: LEVELLED_KINDS.includes(kind) ? this.scope : '' };
      const find = (one: Kind): SdcObject[] =>
        this.catalog.objects(one, this.finder.find(one, one === 'clock' ? pattern : path, scoped));
      // Instances of modules stand among the cells, and their pins among the cells' pins.
      const peer = kind === 'pin' ? 'module pin' : kind === 'cell' ? 'module' : null;
      const found = peer && this.design.aliases && kinds.includes(peer) ? find(kind).concat(find(peer)) : find(kind);
      if (found.length > 0) return found;
    }
    if (isQuiet) return [];
    const owner = path.slice(0, Math.max(0, path.lastIndexOf('/')));
    const isBoundary =
      !this.design.aliases &&
      kinds.includes('pin') &&
      !/[*?]/.test(owner) &&
      this.finder.find('module', owner).length > 0;
    const hint = isBoundary ? `: ${quoted(owner)} was flattened, so name the pin of a cell or a net instead` : '';
    this.warn(`no ${listed(kinds)} matches ${quoted(pattern)}${hint}`);
    return [];
  }

  /** The objects that an argument stands for. Unless module pins are wanted, each becomes the loads beyond it. */
  resolve(value: Value, kinds: readonly Kind[]): SdcObject[] {
    if (!this.design.aliases || !kinds.includes('pin') || kinds.includes('module pin'))
      return this.lookUp(value, kinds);
    const objects = this.lookUp(value, [...kinds, 'module pin']);
    return distinct(
      objects.flatMap((object) =>
        object.kind === 'module pin' ? this.catalog.objects('pin', loadsBeyond(this.design, object.id)) : object,
      ),
    );
  }

  /** Bare names are looked up as each of `kinds` in turn. */
  private lookUp(value: Value, kinds: readonly Kind[]): SdcObject[] {
    const items = this.flatten(value);
    const strays: SdcObject[] = [];
    const objects = gather(items, (item) => {
      if (typeof item === 'string') return this.match(item, kinds);
      if (kinds.includes(item.kind))
        return item.kind !== 'clock' || this.clocks.isLive(item.id) ? item : this.match(item.text, ['clock']);
      const namesakes =
        item.kind === 'port' && kinds.includes('clock') ? this.match(item.text, ['clock'], {}, true) : [];
      if (namesakes.length === 0) strays.push(item);
      return namesakes;
    });
    if (strays.length > 0) {
      this.warn(`the ${strays[0].kind} ${this.examples(strays)} is left out: a ${listed(kinds)} is needed here`);
    }
    this.budget.spend(objects.length * 4);
    return items.length > 1 ? distinct(objects) : objects;
  }

  /** Like `resolve`, with each module replaced by the cells inside it. */
  resolveLeaves(value: Value, kinds: readonly Kind[]): SdcObject[] {
    return this.resolve(value, [...kinds, 'module']).flatMap((object) =>
      object.kind === 'module' ? this.catalog.objects('cell', this.finder.cellsInside(object.id)) : object,
    );
  }

  /** Names the first object, and counts the rest. */
  examples(objects: readonly SdcObject[]): string {
    return `${quoted(objects[0].text)}${objects.length > 1 ? ` (and ${objects.length - 1} more)` : ''}`;
  }

  private report(notice: Notice): void {
    if (this.notices.length > MAX_NOTICES) return;
    const key = `${notice.file}:${notice.line}:${notice.message}`;
    if (this.noticed.has(key)) return;
    this.noticed.add(key);
    const overflow: Notice = {
      ...notice,
      severity: 'warning',
      message: `notices after the first ${MAX_NOTICES} are not listed`,
    };
    this.notices.push(this.notices.length < MAX_NOTICES ? notice : overflow);
  }
}
