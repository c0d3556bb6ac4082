import { loop } from '../../tcl/commands/control.ts';
import { compareKeys, compareNaturally } from '../../tcl/commands/searching.ts';
import { toIndex } from '../../tcl/numbers.ts';
import { List, textOf, type Value } from '../../tcl/value.ts';
import { getterOf, spellAttribute } from '../attributes.ts';
import { type Call, defineCommand } from '../call.ts';
import { compileFilter } from '../filter.ts';
import { collectionOf, distinct, type Kind, KINDS, SdcObject } from '../objects.ts';
import type { Session } from '../session.ts';
import { matchingOf } from './queries.ts';

/** Checking a list once spares `index_collection` and `append_to_collection` in a loop from visiting all of it. */
const pureLists = new WeakSet<List>();

/** An argument as a collection. Names in it are looked up among the kinds of `like`, or among all kinds. */
function membersOf(session: Session, value: Value, like: readonly SdcObject[] = []): readonly SdcObject[] {
  if (value instanceof List && pureLists.has(value)) return value.items as SdcObject[];
  const items = session.flatten(value);
  let kinds: readonly Kind[] | undefined;
  const members = items.flatMap((item) => {
    if (typeof item !== 'string') return item;
    kinds ??= like.length > 0 ? [...new Set(like.map(({ kind }) => kind))] : KINDS;
    return session.match(item, kinds);
  });
  if (value instanceof List && value.items.every((item) => item instanceof SdcObject)) pureLists.add(value);
  return members;
}

function attributeOf(call: Call, objects: Value, name: Value): Value {
  const { session } = call;
  const type = textOf(call.value('-object_type') ?? call.value('-class') ?? '');
  const kinds = KINDS.filter((kind) => kind === type.replace('instance', 'cell').replace(/^lib(erty)?_/, 'library '));
  const get = getterOf(textOf(name), session);
  const members = kinds.length > 0 ? session.resolve(objects, kinds) : membersOf(session, objects);
  session.budget.spend(members.length * 16);
  const values = members.map((object) => spellAttribute(get(object, session)));
  // Each command spells directions as the tool that it comes from does.
  const isShort = call.name === 'get_attribute' && textOf(name).endsWith('direction');
  const spelled = isShort ? values.map((value) => textOf(value).replace('put', '')) : values;
  return spelled.length === 1 ? spelled[0] : new List(spelled);
}

function sorted(call: Call): Value {
  const { session } = call;
  const getters = session.tcl.items(call.argument(1)).map((name) => getterOf(textOf(name), session));
  const members = membersOf(session, call.argument(0));
  session.budget.spend(members.length * getters.length * 64);
  const compare = (a: string | number, b: string | number): number =>
    call.has('-dictionary') && typeof a === 'string' ? compareNaturally(a, String(b)) : compareKeys(a, b);
  const entries = members.map((object) => ({
    object,
    keys: getters
      .map((get) => get(object, session))
      .map((key) => (typeof key === 'number' ? key : textOf(spellAttribute(key)))),
  }));
  entries.sort((a, b) => a.keys.reduce<number>((order, key, at) => order || compare(key, b.keys[at]), 0));
  if (call.has('-descending')) entries.reverse();
  return collectionOf(entries.map(({ object }) => object));
}

export function defineCollections(session: Session): void {
  const { tcl } = session;
  const members = (call: Call, operand: number, like?: readonly SdcObject[]): readonly SdcObject[] =>
    membersOf(session, call.argument(operand), like);
  const visited = (call: Call, operand: number, like?: readonly SdcObject[]): readonly SdcObject[] => {
    const objects = members(call, operand, like);
    session.budget.spend(objects.length * 4);
    return objects;
  };
  const union = (call: Call, base: Value): List => {
    const objects = membersOf(session, base);
    const added = visited(call, 1, objects).slice();
    if (call.has('-unique')) session.budget.spend(objects.length * 4);
    const start = base instanceof List && pureLists.has(base) ? base : collectionOf(objects);
    const result = call.has('-unique') ? collectionOf(distinct([...objects, ...added])) : start.appended(added);
    pureLists.add(result);
    return result;
  };

  tcl.define('foreach_in_collection variable collection body', ([name, collection, body]) => {
    const objects = membersOf(session, collection).slice();
    session.budget.spend(objects.length);
    return loop(tcl, body, (round) => {
      if (round === objects.length) return false;
      session.budget.earn();
      tcl.variables.set(textOf(name), objects[round]);
      return true;
    });
  });
  defineCommand(session, 'sizeof_collection collection', (call) => String(members(call, 0).length));
  defineCommand(session, 'copy_collection collection', (call) => call.argument(0));
  defineCommand(session, 'index_collection collection index ?last?', (call) => {
    const objects = members(call, 0);
    const [first, last = first] = call.operands.slice(1).map((index) => toIndex(index, objects.length));
    if (first < 0 || last >= objects.length)
      throw call.error(`the index is outside the collection of ${objects.length}`);
    session.budget.earn();
    session.budget.spend(Math.abs(last - first));
    return collectionOf(objects.slice(first, last + 1));
  });
  defineCommand(session, 'add_to_collection -unique collection objects', (call) => union(call, call.argument(0)));
  defineCommand(session, 'append_to_collection -unique variable objects', (call) => {
    const name = textOf(call.argument(0));
    return tcl.variables.set(name, union(call, tcl.variables.find(name)?.value ?? ''));
  });
  defineCommand(session, 'remove_from_collection -intersect collection objects', (call) => {
    const objects = visited(call, 0);
    const keys = new Set(visited(call, 1, objects).map(({ key }) => key));
    return collectionOf(objects.filter(({ key }) => keys.has(key) === call.has('-intersect')));
  });
  defineCommand(session, 'filter_collection|filter -regexp -nocase collection expression', (call) =>
    collectionOf(visited(call, 0).filter(compileFilter(textOf(call.argument(1)), matchingOf(call), session))),
  );
  defineCommand(session, 'sort_collection -descending -dictionary collection attributes', sorted);
  defineCommand(session, 'compare_collections -order_dependent first second', (call) => {
    const [a, b] = [0, 1].map((operand) => visited(call, operand).map(({ key }) => key));
    if (!call.has('-order_dependent')) for (const keys of [a, b]) keys.sort(compareKeys);
    return a.length === b.length && a.every((key, at) => key === b[at]) ? '0' : '-1';
  });
  defineCommand(session, 'get_object_name|get_full_name|query_objects objects', (call) =>
    attributeOf(call, call.argument(0), 'full_name'),
  );
  defineCommand(session, 'get_name objects', (call) => attributeOf(call, call.argument(0), 'name'));
  defineCommand(session, 'get_attribute|get_property -quiet -class= -object_type= objects attribute', (call) => {
    // Some tools put the attribute first.
    const [first, second] = call.operands;
    const isSwapped = second instanceof List || second instanceof SdcObject;
    return attributeOf(call, isSwapped ? second : first, isSwapped ? first : second);
  });
}
