/** Adds `value` to the list under `key`. */
export function append<Key, Item>(lists: Map<Key, Item[]>, key: Key, value: Item): void {
  const list = lists.get(key);
  if (list) list.push(value);
  else lists.set(key, [value]);
}

/** The value under `key`, made and stored on first use. */
export function remembered<Key, Item>(cache: Map<Key, Item>, key: Key, make: () => Item): Item {
  let value = cache.get(key);
  if (value === undefined) cache.set(key, (value = make()));
  return value;
}
