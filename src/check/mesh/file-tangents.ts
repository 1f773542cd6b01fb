// Tests of the tangents that a file supplies. A triangle is reported only for its worst defect.
import { lengthOf } from '../../maps/texels.js';
import type { Primitive } from '../../scene/scene.js';
import { degreesBetween } from '../numbers.js';
import {
  issueAt,
  readVector,
  selectTriangles,
  type MeshIssue,
  type Triangles,
} from './triangles.js';

/** A triangle's state, from best to worst. */
export const TangentState = {
  valid: 0,
  /** The bitangent runs against the UVs, or the tangent does, or both do. */
  invertedW: 1,
  reversedTangent: 2,
  reversedBoth: 3,
  mixedW: 4,
  /** Not of unit length, or parallel to the normal. */
  malformed: 5,
  /** Zero or not a number, which shaders turn into black. */
  unusable: 6,
};
const { valid, invertedW, reversedTangent, reversedBoth, mixedW, malformed, unusable } =
  TangentState;

/** The fraction of a primitive's area at which wrong lighting becomes a fault. */
const VISIBLE_FRACTION = 0.01;
/**
 * The same for mixed handedness. It is lower, because a mirror seam shows as a line however little
 * area it has.
 */
const VISIBLE_SEAM_FRACTION = 0.002;
/**
 * A wrong sign on less of the area than this is ignored: on slivers whose UVs fold over, even a
 * correct tangent has the other sign.
 */
const FOLDED_FRACTION = 0.002;
/** Tangents derived from the UVs by any method are mostly closer to MikkTSpace than this. */
const UNRELATED_DEGREES = 15;
/** Larger than the quantisation error of 8-bit tangents. */
const DIFFERENT_DEGREES = 1;

function vertexStates(normals: Float32Array, tangents: Float32Array): Uint8Array {
  const tangent = new Float64Array(3);
  const normal = new Float64Array(3);
  return new Uint8Array(tangents.length / 4).map((_, vertex) => {
    const length = lengthOf(readVector(tangents, vertex * 4, tangent));
    const w = Math.abs(tangents[vertex * 4 + 3]);
    if (!(length > 1e-6 && w > 0.5 && Number.isFinite(length + w))) return unusable;
    const fromPerpendicular = Math.abs(
      degreesBetween(tangent, readVector(normals, vertex * 3, normal)) - 90,
    );
    return Math.abs(length - 1) > 0.05 || Math.abs(w - 1) > 0.05 || fromPerpendicular > 85
      ? malformed
      : valid;
  });
}

/** Each triangle's state, its corners' mean angle to the reference's, and each vertex's state. */
export function compareTangents(
  primitive: Primitive,
  tangents: Float32Array,
  reference: Primitive,
) {
  const { indices } = primitive;
  const expected = reference.tangents ?? tangents;
  const ofVertex = vertexStates(primitive.normals, tangents);
  const states = new Uint8Array(indices.length / 3);
  const degrees = new Float32Array(states.length);
  const own = new Float64Array(3);
  const wanted = new Float64Array(3);
  for (let triangle = 0; triangle < states.length; triangle++) {
    let worst = valid;
    let positive = 0;
    let inverted = 0;
    for (let corner = triangle * 3; corner < triangle * 3 + 3; corner++) {
      const at = indices[corner] * 4;
      const referenceAt = reference.indices[corner] * 4;
      worst = Math.max(worst, ofVertex[indices[corner]]);
      if (tangents[at + 3] > 0) positive++;
      if (tangents[at + 3] * expected[referenceAt + 3] < 0) inverted++;
      degrees[triangle] +=
        degreesBetween(readVector(tangents, at, own), readVector(expected, referenceAt, wanted)) /
        3;
    }
    if (worst !== valid) states[triangle] = worst;
    else if (positive % 3 !== 0) states[triangle] = mixedW;
    else if (degrees[triangle] > 135)
      states[triangle] = inverted === 3 ? reversedTangent : reversedBoth;
    else if (inverted === 3) states[triangle] = invertedW;
  }
  return { states, degrees, ofVertex };
}

function deviationIssue(
  mesh: Triangles,
  degrees: Float32Array,
  isIncluded: (triangle: number) => boolean,
  isMapped: boolean,
): MeshIssue[] {
  const over = (limit: number) => selectTriangles(mesh, (t) => isIncluded(t) && degrees[t] > limit);
  const different = over(DIFFERENT_DEGREES);
  if (different.fraction < 2 * VISIBLE_FRACTION) return [];
  let sum = 0;
  let area = 0;
  let maxDegrees = 0;
  degrees.forEach((angle, triangle) => {
    if (!isIncluded(triangle)) return;
    sum += angle * mesh.areas[triangle];
    area += mesh.areas[triangle];
    maxDegrees = Math.max(maxDegrees, angle);
  });
  const isFault = isMapped && over(UNRELATED_DEGREES).fraction > 0.5;
  const evidence = { meanDegrees: sum / area, maxDegrees };
  return issueAt('tangents-not-mikktspace', different, isFault, evidence);
}

/** @param reference The same primitive with MikkTSpace tangents. */
export function tangentIssues(
  primitive: Primitive,
  reference: Primitive,
  mesh: Triangles,
): MeshIssue[] {
  const isMapped = primitive.material.normalMap !== undefined;
  if (!primitive.tangents) {
    // glTF ignores the tangents of a primitive without normals, so adding them would not help.
    const isWanted = isMapped && !primitive.generatedNormals;
    return isWanted ? [{ code: 'tangents-missing', severity: 'note', fraction: 1 }] : [];
  }
  const { states, degrees } = compareTangents(primitive, primitive.tangents, reference);
  // With degenerate UVs or reversed winding, there is no correct tangent to compare with.
  const hasFrame = (t: number) => mesh.uvWindings[t] !== 0 && mesh.facings[t] > 0;
  const inState = (...wanted: number[]) =>
    selectTriangles(mesh, (t) => hasFrame(t) && wanted.includes(states[t]));

  const invalid = inState(unusable, malformed);
  const invalidShows = inState(unusable).fraction > 0 || invalid.fraction >= VISIBLE_FRACTION;
  const mixed = inState(mixedW);
  const isValid = (t: number) => hasFrame(t) && states[t] === valid;
  const deviation = deviationIssue(mesh, degrees, isValid, isMapped);
  const wrong = inState(invertedW, reversedTangent, reversedBoth);
  // Random signs or directions also invert some whole triangles by chance, which is not a wrong
  // sign.
  const randomFraction = Math.max(
    mixed.fraction,
    deviation[0]?.severity === 'fault' ? deviation[0].fraction : 0,
  );
  const signEvidence = {
    invertedW: inState(invertedW).fraction,
    reversedTangent: inState(reversedTangent).fraction,
  };
  return [
    ...issueAt('tangents-invalid', invalid, isMapped && invalidShows),
    ...issueAt('mixed-handedness', mixed, isMapped && mixed.fraction >= VISIBLE_SEAM_FRACTION),
    ...(wrong.fraction > Math.max(randomFraction, FOLDED_FRACTION)
      ? issueAt(
          'tangents-wrong-sign',
          wrong,
          isMapped && wrong.fraction >= VISIBLE_FRACTION,
          signEvidence,
        )
      : []),
    ...deviation,
  ];
}
