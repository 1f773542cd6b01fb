/** Memoises `create`. Keys are plain data, compared by value. */
export function cached<Key, Value>(create: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<string, Value>();
  return (key) => getOrAdd(values, JSON.stringify(key), () => create(key));
}

/** A getter that calls `create` on first use, and keeps the result. */
export function lazy<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= create());
}

/** A `Map` or a `WeakMap`. */
interface Store<Key, Value> {
  has(key: Key): boolean;
  get(key: Key): Value | undefined;
  set(key: Key, value: Value): unknown;
}

/** The map's value for `key`. If it has none, `create` makes one and the map keeps it. */
export function getOrAdd<Key, Value>(map: Store<Key, Value>, key: Key, create: () => Value): Value {
  if (!map.has(key)) map.set(key, create());
  return map.get(key) as Value;
}
