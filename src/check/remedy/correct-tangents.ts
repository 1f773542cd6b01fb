// Corrects a file's tangents but keeps their directions where it can, because its normal map may have
// been baked against them.
import { remapPrimitive, withoutTangents } from '../../scene/edit.js';
import type { Primitive } from '../../scene/scene.js';
import { compareTangents, TangentState, tangentIssues } from '../mesh/file-tangents.js';
import { measureTriangles } from '../mesh/triangles.js';
import { degreesBetween } from '../numbers.js';

/**
 * On a UV mirror seam, a tangent further than this from MikkTSpace's is taken to be an average of both
 * sides, made without splitting the vertex, and is replaced.
 */
const SEAM_DEGREES = 30;

/**
 * Takes each handedness (w) from the reference, negates tangents that point against U, and replaces
 * invalid ones. Vertices are split where their corners then differ.
 */
function repaired(primitive: Primitive, own: Float32Array, reference: Primitive): Primitive {
  const { indices } = primitive;
  const expected = reference.tangents ?? own;
  const { states, ofVertex } = compareTangents(primitive, own, reference);
  const onSeam = new Uint8Array(ofVertex.length);
  indices.forEach((vertex, corner) => {
    if (states[Math.floor(corner / 3)] >= TangentState.mixedW) onSeam[vertex] = 1;
  });

  const vertexOf = new Map<number, number>();
  const remap: number[] = [];
  const tangents: number[] = [];
  const newIndices = indices.map((vertex, corner) => {
    const other = reference.indices[corner];
    const state = states[Math.floor(corner / 3)];
    const isReversed =
      state === TangentState.reversedTangent || state === TangentState.reversedBoth;
    const key = 2 * (other * ofVertex.length + vertex) + Number(isReversed);
    const known = vertexOf.get(key);
    if (known !== undefined) return known;
    const wanted = expected.subarray(other * 4, other * 4 + 4);
    const tangent = own.slice(vertex * 4, vertex * 4 + 3).map((x) => (isReversed ? -x : x));
    const isUsable =
      ofVertex[vertex] === TangentState.valid &&
      !(onSeam[vertex] && degreesBetween(tangent, wanted) > SEAM_DEGREES);
    tangents.push(...(isUsable ? [...tangent, wanted[3]] : wanted));
    vertexOf.set(key, remap.length);
    return remap.push(vertex) - 1;
  });
  const split = remapPrimitive(withoutTangents(primitive), Uint32Array.from(remap), newIndices);
  return { ...split, tangents: Float32Array.from(tangents) };
}

/**
 * The primitive with its own tangents, corrected. Undefined if MikkTSpace's should replace them,
 * because they are nearly equal to those or do not follow the UVs at all.
 *
 * @param reference The same primitive with MikkTSpace tangents.
 * @param known `isDamaged` if some are invalid or have the wrong sign. `looksRight` if the map is
 *   known to have been baked against them.
 */
export function correctedTangents(
  primitive: Primitive,
  reference: Primitive,
  known: { isDamaged: boolean; looksRight: boolean },
): Primitive | undefined {
  if (!primitive.tangents) return undefined;
  const own = known.isDamaged ? repaired(primitive, primitive.tangents, reference) : primitive;
  const deviation = tangentIssues(own, reference, measureTriangles(own)).find(
    ({ code }) => code === 'tangents-not-mikktspace',
  );
  return deviation && (deviation.severity === 'note' || known.looksRight) ? own : undefined;
}
