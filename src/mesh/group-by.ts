/**
 * Lists the numbers below `count` by their keys, which are below `keyCount`, with a counting sort. The
 * items of key k are in `items`, in order, from `starts[k]` up to `starts[k + 1]`.
 */
export function groupBy(count: number, keyCount: number, keyOf: (item: number) => number) {
  const keys = new Uint32Array(count);
  const starts = new Uint32Array(keyCount + 2);
  for (let item = 0; item < count; item++) starts[(keys[item] = keyOf(item)) + 2]++;
  for (let key = 2; key < starts.length; key++) starts[key] += starts[key - 1];
  const items = new Uint32Array(count);
  for (let item = 0; item < count; item++) items[starts[keys[item] + 1]++] = item;
  const of = (key: number) => items.subarray(starts[key], starts[key + 1]);
  return { starts, items, of, lists: () => Array.from({ length: keyCount }, (_, key) => of(key)) };
}
