// Finds duplicate vertices. Both functions return a remap, and take linear time.

/** As a share of a mesh's size: a few float32 roundings, by which the sides of a seam often differ. */
export const WELD_TOLERANCE = 2 ** -20;
/** In tolerances. A search then looks in 1.4 cells on average, and a cell holds few vertices. */
const CELL_SIZE = 16;

const mix = (hash: number, word: number) => Math.imul(hash ^ (hash >>> 15) ^ word, 0x9e3779b1);

/** The shift that turns a hash into a slot, in a table that `count` items leave at least half empty. */
const shiftFor = (count: number) => Math.clz32(count | 1) - 1;

/**
 * Welds the elements, of `size` values each, that are exactly equal. 0 equals −0.
 *
 * @param within Only elements with the same value here are welded. Pass an earlier remap to weld by
 * several attributes: `weldEqual(uvs, 2, weldEqual(positions))`.
 */
export function weldEqual(
  values: Float32Array | Uint32Array,
  size = 3,
  within?: Uint32Array,
): Uint32Array {
  const words = new Int32Array(values.buffer, values.byteOffset, values.length);
  const remap = new Uint32Array(values.length / size);
  const shift = shiftFor(remap.length);
  const table = new Int32Array(2 ** (32 - shift)).fill(-1);
  const wordAt = (at: number) => (values[at] === 0 ? 0 : words[at]);
  function isEqual(a: number, b: number): boolean {
    for (let i = 0; i < size; i++) if (wordAt(a * size + i) !== wordAt(b * size + i)) return false;
    return !within || within[a] === within[b];
  }
  for (let item = 0; item < remap.length; item++) {
    let hash = within ? mix(0, within[item]) : 0;
    for (let i = 0; i < size; i++) hash = mix(hash, wordAt(item * size + i));
    let slot = mix(hash, 0) >>> shift;
    while (table[slot] >= 0 && !isEqual(table[slot], item)) slot = (slot + 1) & (table.length - 1);
    if (table[slot] < 0) table[slot] = item;
    remap[item] = table[slot];
  }
  return remap;
}

function largestExtent(positions: Float32Array): number {
  let extent = 0;
  for (let axis = 0; axis < 3; axis++) {
    let min = Infinity;
    let max = -Infinity;
    for (let at = axis; at < positions.length; at += 3) {
      if (positions[at] < min) min = positions[at];
      if (positions[at] > max) max = positions[at];
    }
    extent = Math.max(extent, max - min);
  }
  return extent;
}

export interface WeldOptions {
  /** Along each axis. Default: `WELD_TOLERANCE` of the longest side of the positions' box. */
  tolerance?: number;
  /** A further test of two vertices that are close enough, such as of their normals. */
  matches?: (vertex: number, earlier: number) => boolean;
}

/**
 * Welds each vertex to an earlier, unwelded one within the tolerance. It searches every cell of a
 * spatial hash that the tolerance reaches, so the result does not depend on where the cells lie.
 */
export function weldNearby(positions: Float32Array, options: WeldOptions = {}): Uint32Array {
  const { tolerance = largestExtent(positions) * WELD_TOLERANCE || 1, matches } = options;
  const remap = new Uint32Array(positions.length / 3);
  const shift = shiftFor(remap.length);
  const heads = new Int32Array(2 ** (32 - shift)).fill(-1);
  const next = new Int32Array(remap.length);
  const scale = 1 / (tolerance * CELL_SIZE);
  const reach = 1 / CELL_SIZE;
  const cell = (coordinate: number) => Math.floor(coordinate) | 0;
  const bucketOf = (x: number, y: number, z: number) => mix(mix(mix(mix(0, x), y), z), 0) >>> shift;

  function findIn(bucket: number, vertex: number): number {
    for (let other = heads[bucket]; other >= 0; other = next[other])
      if (
        Math.abs(positions[other * 3] - positions[vertex * 3]) <= tolerance &&
        Math.abs(positions[other * 3 + 1] - positions[vertex * 3 + 1]) <= tolerance &&
        Math.abs(positions[other * 3 + 2] - positions[vertex * 3 + 2]) <= tolerance &&
        (!matches || matches(vertex, other))
      )
        return other;
    return -1;
  }

  for (let vertex = 0; vertex < remap.length; vertex++) {
    // In cells. The first vertex is at a cell's centre, and so is any plane through it.
    const x = (positions[vertex * 3] - positions[0]) * scale + 0.5;
    const y = (positions[vertex * 3 + 1] - positions[1]) * scale + 0.5;
    const z = (positions[vertex * 3 + 2] - positions[2]) * scale + 0.5;
    let found = -1;
    for (let i = cell(x - reach); found < 0 && i <= cell(x + reach); i++)
      for (let j = cell(y - reach); found < 0 && j <= cell(y + reach); j++)
        for (let k = cell(z - reach); found < 0 && k <= cell(z + reach); k++)
          found = findIn(bucketOf(i, j, k), vertex);
    remap[vertex] = found < 0 ? vertex : found;
    if (found >= 0) continue;
    const home = bucketOf(cell(x), cell(y), cell(z));
    next[vertex] = heads[home];
    heads[home] = vertex;
  }
  return remap;
}
