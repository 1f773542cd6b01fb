// Welding: vertices with equal position, normal and UV become one, by an open-addressed hash table.
// Welded vertices are numbered in order of first appearance. The host stages the input a block at
// a time, so that it stays in cache and is never copied whole.
import { allocate, List, listAt, newList, resize } from '../memory';
import { mesh, VERTEX_BYTES } from '../mesh';

/** Vertices in a block. */
export const BLOCK = 1024;

/** A block's positions, then its normals, then its UVs. */
export const staging: usize = memory.data(BLOCK * VERTEX_BYTES + 16, 16);
const NORMALS_AT = BLOCK * 12;
const UVS_AT = BLOCK * 24;

const interleaved: usize = memory.data(BLOCK * VERTEX_BYTES, 16);
const hashes = memory.data(BLOCK * 4, 16);

/** Odd, and with no small multiples in common. */
const MULTIPLIERS = memory.data<i16>(
  [
    31153, -25033, 27271, -31253, 20893, -15691, 29311, -21467, 26543, -18719, 23957, -28387, 17389,
    -30103, 32003, -22541,
  ],
  16,
);

/** A table of more entries than this no longer fits a core's own cache. */
const CACHED_ENTRIES = 1 << 16;

/** An entry is a welded vertex + 1, under its hash's high bits, which rule out most collisions. */
let table: List<i32> = listAt<i32>(0);
let tableMask = 0;
let joinsEqualVertices = false;

/** A power of two that `count` entries fill at most half of. */
function tableSizeFor(count: i32): i32 {
  return 2 << (32 - clz(max(count, 1) - 1));
}

export function beginWeld(joins: bool): void {
  const count = mesh.inputCount;
  joinsEqualVertices = joins;
  mesh.weldedCount = 0;
  mesh.weldRemap = newList<i32>(count);
  if (joins) {
    table = newList<i32>(tableSizeFor(count));
    // Without indices about six corners share a vertex, and a smaller table stays in cache.
    const isIndexed = mesh.indices.addressOf(0) != 0;
    rebuildTable(isIndexed || count <= BLOCK ? count : max(count / 5, BLOCK));
  }
  mesh.vertices = allocate(0, VERTEX_BYTES);
}

function rebuildTable(capacity: i32): void {
  tableMask = tableSizeFor(capacity) - 1;
  memory.fill(table.addressOf(0), 0, <usize>(tableMask + 1) * 4);
  for (let vertex = 0; vertex < mesh.weldedCount; vertex++) {
    const hash = hashVertex(mesh.vertices + <usize>vertex * VERTEX_BYTES);
    let slot = hash & tableMask;
    while (table[slot] != 0) slot = (slot + 1) & tableMask;
    table[slot] = (hash & ~tableMask) | (vertex + 1);
  }
}

/** Takes the staged block: input vertices `first` onwards. Returns whether all were finite. */
export function weldBlock(first: i32, count: i32): bool {
  resize(mesh.vertices, mesh.weldedCount + count, VERTEX_BYTES);
  const remap = mesh.weldRemap.from(first);
  const firstNew = mesh.weldedCount;
  if (joinsEqualVertices) {
    const needed = firstNew + count;
    if (needed * 2 > tableMask + 1) rebuildTable(min(mesh.inputCount, needed * 4));
    interleave(interleaved, count);
    if (tableMask >= CACHED_ENTRIES) prefetchSlots(count);
    findOrAdd(remap, count);
  } else {
    interleave(mesh.vertices + <usize>first * VERTEX_BYTES, count);
    for (let i = 0; i < count; i++) remap[i] = first + i;
    mesh.weldedCount += count;
  }
  return areFinite(firstNew, mesh.weldedCount);
}

/** Also fills `hashes`. It turns −0 into 0, so that equal values have equal bits. */
function interleave(to: usize, count: i32): void {
  for (let i: usize = 0; i < <usize>count; i++) {
    const vertex = to + i * VERTEX_BYTES;
    if (ASC_FEATURE_SIMD) {
      const position = v128.load(i * 12, staging);
      const normal = v128.load(i * 12, staging + NORMALS_AT - 4);
      const uv = v128.load(i * 8, staging + UVS_AT - 8);
      const zero = f32x4.splat(0);
      const low = f32x4.add(v128.load32_lane(i * 12, position, 3, staging + NORMALS_AT), zero);
      const high = f32x4.add(i64x2.shuffle(normal, uv, 1, 3), zero);
      v128.store(vertex, low);
      v128.store(vertex, high, 16);
      store<i32>(i * 4, hashLanes(low, high), hashes);
    } else {
      copyFloats(vertex, staging + i * 12, 3);
      copyFloats(vertex + 12, staging + NORMALS_AT + i * 12, 3);
      copyFloats(vertex + 24, staging + UVS_AT + i * 8, 2);
      store<i32>(i * 4, hashVertex(vertex), hashes);
    }
  }
}

function copyFloats(to: usize, from: usize, count: i32): void {
  for (let i = 0; i < count; i++) {
    const value = listAt<f32>(from)[i];
    listAt<f32>(to)[i] = value == 0 ? 0 : value;
  }
}

/** x − x is 0 only for a finite x. */
function areFinite(first: i32, end: i32): bool {
  const floats = listAt<f32>(mesh.vertices + <usize>first * VERTEX_BYTES);
  const count = (end - first) * 8;
  if (ASC_FEATURE_SIMD) {
    let differences = f32x4.splat(0);
    for (let i = 0; i < count; i += 8) {
      const low = v128.load(floats.addressOf(i));
      const high = v128.load(floats.addressOf(i), 16);
      differences = v128.or(differences, v128.or(f32x4.sub(low, low), f32x4.sub(high, high)));
    }
    return !v128.any_true(differences);
  } else {
    for (let i = 0; i < count; i++) if (floats[i] - floats[i] != 0) return false;
    return true;
  }
}

function hashVertex(vertex: usize): i32 {
  if (ASC_FEATURE_SIMD) return hashLanes(v128.load(vertex), v128.load(vertex, 16));
  else {
    let hash = 0;
    for (let i = 0; i < 8; i++) hash = mix(hash ^ listAt<i32>(vertex)[i]);
    return mix(hash);
  }
}

/** Round coordinates differ only in their high bits, so each half of a float has its own multiplier. */
function hashLanes(low: v128, high: v128): i32 {
  let lanes = i32x4.add(
    i32x4.dot_i16x8_s(low, v128.load(MULTIPLIERS)),
    i32x4.dot_i16x8_s(high, v128.load(MULTIPLIERS, 16)),
  );
  lanes = i32x4.add(lanes, i32x4.shuffle(lanes, lanes, 2, 3, 0, 1));
  return mix(i32x4.extract_lane(lanes, 0) + rotl(i32x4.extract_lane(lanes, 1), 11));
}

function mix(word: i32): i32 {
  const product = word * 0x2c1b3c6d;
  return product ^ (product >>> 15);
}

/** Loading each slot here, where no branch waits for it, lets the cache misses overlap. */
function prefetchSlots(count: i32): void {
  const entries = table;
  const mask = tableMask;
  let prefetched = 0;
  for (let i = 0; i < count; i++) prefetched |= entries[listAt<i32>(hashes)[i] & mask];
  // A store that nothing reads, so that the loads are not optimised away.
  store<i32>(staging, prefetched);
}

function areEqual(a: usize, b: usize): bool {
  if (ASC_FEATURE_SIMD) {
    const low = v128.xor(v128.load(a), v128.load(b));
    return !v128.any_true(v128.or(low, v128.xor(v128.load(a, 16), v128.load(b, 16))));
  } else {
    for (let i = 0; i < 8; i++) if (listAt<i32>(a)[i] != listAt<i32>(b)[i]) return false;
    return true;
  }
}

function copyVertex(to: usize, from: usize): void {
  if (ASC_FEATURE_SIMD) {
    v128.store(to, v128.load(from));
    v128.store(to, v128.load(from, 16), 16);
  } else {
    for (let i = 0; i < 8; i++) listAt<i32>(to)[i] = listAt<i32>(from)[i];
  }
}

function findOrAdd(remap: List<i32>, count: i32): void {
  const entries = table;
  const mask = tableMask;
  const vertices = mesh.vertices;
  let weldedCount = mesh.weldedCount;
  for (let i = 0; i < count; i++) {
    const vertex = interleaved + i * VERTEX_BYTES;
    const hash = listAt<i32>(hashes)[i];
    for (let slot = hash & mask; ; slot = (slot + 1) & mask) {
      const entry = entries[slot];
      if (entry == 0) {
        copyVertex(vertices + <usize>weldedCount * VERTEX_BYTES, vertex);
        remap[i] = weldedCount++;
        entries[slot] = (hash & ~mask) | weldedCount;
        break;
      }
      const other = (entry & mask) - 1;
      if (
        ((entry ^ hash) & ~mask) == 0 &&
        areEqual(vertices + <usize>other * VERTEX_BYTES, vertex)
      ) {
        remap[i] = other;
        break;
      }
    }
  }
  mesh.weldedCount = weldedCount;
}
