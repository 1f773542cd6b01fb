// The peers' tangents, one for each corner, and how to compare with them.
import { MeshoptTangents } from 'meshoptimizer/tangents';
import { generateTangents } from 'mikktspace';
import { remapAttribute } from '../src/scene/geometry.js';
import { unweld } from './meshes.js';

await MeshoptTangents.ready;

/** Reference MikkTSpace. Its w is ours for `uvOrigin: 'bottom-left'`. */
export function referenceTangents(geometry) {
  const { positions, normals, uvs } = unweld(geometry);
  return generateTangents(positions, normals, uvs);
}

export function meshoptTangents({ indices, positions, normals, uvs }) {
  return MeshoptTangents.generateTangents(indices ?? null, positions, 3, normals, 3, uvs, 2, [
    'Compatible',
  ]);
}

export const cornerTangents = ({ tangents, indices }) => remapAttribute(tangents, 4, indices);

export const vectorAt = (values, index: number, stride = 4) => [
  values[index * stride],
  values[index * stride + 1],
  values[index * stride + 2],
];

// These run on millions of corners, where `Math.hypot` and destructuring are slow.
const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
const length = (vector: number[]) => Math.sqrt(dot(vector, vector));

export function degreesBetween(a: number[], b: number[]) {
  const cross = [a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]];
  return (Math.atan2(length(cross), dot(a, b)) * 180) / Math.PI;
}

/** Finite, of length 1 within `tolerance`, and perpendicular to the normal within it too. */
export function isValidFrame(tangent: number[], normal: number[], tolerance = 1e-3) {
  const cosine = dot(tangent, normal) / (length(normal) || 1);
  return Math.abs(length(tangent) - 1) < tolerance && Math.abs(cosine) < tolerance;
}

/** The corners where `expected` is a valid frame, and `actual` is over 0.1° off or has another w. */
export function missedCorners(geometry, actual, expected = referenceTangents(geometry)) {
  const { normals } = unweld(geometry);
  const missed = [];
  for (let corner = 0; corner < expected.length / 4; corner++) {
    const ours = vectorAt(actual, corner);
    const theirs = vectorAt(expected, corner);
    if (!isValidFrame(theirs, vectorAt(normals, corner, 3))) continue;
    const agrees = length(ours) > 0.5 && degreesBetween(ours, theirs) <= 0.1;
    if (!agrees || actual[corner * 4 + 3] !== expected[corner * 4 + 3]) missed.push(corner);
  }
  return missed;
}

/**
 * The reference never sorts the last run of its edge list, so it can fail to join triangles at the
 * very end of a mesh. This gives it two lone triangles to fail on instead.
 */
export function fixedReferenceTangents(geometry) {
  const { positions, normals, uvs } = unweld(geometry);
  const far = 2 * positions.reduce((largest, x) => Math.max(largest, Math.abs(x)), 1);
  function padded(values, extra) {
    const result = new Float32Array(values.length + 2 * extra.length);
    result.set(values);
    result.set([...extra, ...extra.map((x) => 2 * x)], values.length);
    return result;
  }
  return generateTangents(
    padded(positions, [far, 0, 0, 0, far, 0, 0, 0, far]),
    padded(normals, [0, 0, 1, 0, 0, 1, 0, 0, 1]),
    padded(uvs, [0, 0, 1, 0, 0, 1]),
  ).subarray(0, (positions.length / 3) * 4);
}

/** Each value but 0 moves by one unit in the last place, or stays. Equal values stay equal. */
function nudged(values: Float32Array, seed: number) {
  const bits = new Int32Array(values.slice().buffer).map((word) => {
    const hash = Math.imul(word ^ Math.imul(seed, 0x85ebca6b), 0x9e3779b1) >>> 8;
    return word << 1 === 0 ? word : word + (hash % 3) - 1;
  });
  return new Float32Array(bits.buffer);
}

/**
 * Those of `corners` where `tangentsOf` stays within `degrees`, and keeps its w, under each of eight
 * last-bit changes of the input. At the others, its answer is rounding error.
 */
export function stableCorners(
  geometry,
  corners,
  tangentsOf = fixedReferenceTangents,
  degrees = 0.1,
) {
  const before = tangentsOf(geometry);
  let stable = corners;
  for (let seed = 1; seed <= 8 && stable.length > 0; seed++) {
    const after = tangentsOf({
      ...geometry,
      positions: nudged(geometry.positions, seed),
      normals: nudged(geometry.normals, seed),
      uvs: nudged(geometry.uvs, seed),
    });
    stable = stable.filter(
      (corner) =>
        degreesBetween(vectorAt(before, corner), vectorAt(after, corner)) <= degrees &&
        before[corner * 4 + 3] === after[corner * 4 + 3],
    );
  }
  return stable;
}
