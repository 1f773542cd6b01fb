/** `create`, called once for each distinct key. Keys are plain data, compared by value. */
export function cached<Key, Value>(create: (key: Key) => Value): (key: Key) => Value {
  const values = new Map<string, Value>();
  return (key) => getOrAdd(values, JSON.stringify(key), () => create(key));
}

/** `create`, called when first needed. */
export function lazy<Value>(create: () => Value): () => Value {
  let value: Value | undefined;
  return () => (value ??= create());
}

export function getOrAdd<Key, Value>(map: Map<Key, Value>, key: Key, create: () => Value): Value {
  const value = map.get(key) ?? create();
  map.set(key, value);
  return value;
}
