// Finds the shells of the high mesh that are inside out, as mirroring often leaves them, and turns
// them. Rays would pass through their near side, and bake the far one. A shell is a connected piece.
import { vec3d } from 'wgpu-matrix';
import { connectedVertices } from '../../mesh/pieces.js';
import { gather } from '../../mesh/triangles.js';
import { withoutTangents } from '../../scene/edit.js';
import type { Primitive } from '../../scene/scene.js';
import { areaVector, gatherCorners } from '../bake-space.js';
import { VOTE } from '../cage/cage-fit.js';
import { weldEqual } from '../../mesh/weld.js';

/** With fewer opposing samples than this share, a primitive is not worth splitting into shells. */
const MIN_OPPOSING = 0.002;
/** The share of opposing samples above which an open sheet, and a solid, are inside out. */
const MIN_OPPOSING_SHEET = 0.75;
const MIN_OPPOSING_SOLID = 0.3;
/** A solid's volume, over its area to the power 3/2. A sphere has 0.094, and a flat sheet 0. */
const MIN_FULLNESS = 0.01;
/** Fewer samples than this say too little about a shell that is only part of its primitive. */
const MIN_SAMPLES = 12;

/** Sums over a shell's triangles. */
class Shell {
  sampled = 0;
  opposing = 0;
  above = 0;
  covered = 0;
  area = 0;
  /** Signed, and measured from `origin`. */
  volume = 0;
  /** Positive if the vertex normals agree with the winding. */
  agreement = 0;

  constructor(readonly origin: Float32Array) {}

  addVote(vote: number): void {
    if (vote !== 0) this.sampled++;
    if (vote & VOTE.opposes) this.opposing++;
    if (vote & VOTE.isAbove) this.above++;
    if (vote & VOTE.isCovered) this.covered++;
  }

  /**
   * Either it faces against the low mesh where nothing else gives the low mesh a surface, or it is a
   * solid on top of the surface, such as a bolt, that has a negative volume. The lining of a hollow
   * part is neither.
   */
  isInsideOut(minSamples: number): boolean {
    const { sampled, opposing } = this;
    if (sampled < minSamples) return false;
    if (opposing > MIN_OPPOSING_SHEET * sampled && this.covered < opposing / 2) return true;
    const isHollow = this.volume < -MIN_FULLNESS * this.area ** 1.5;
    return isHollow && opposing > MIN_OPPOSING_SOLID * sampled && this.above > sampled / 2;
  }
}

/** For each vertex, the lowest vertex of its shell. */
function shellRoots({ positions, indices }: Primitive): Uint32Array {
  const remap = weldEqual(positions);
  return gather(connectedVertices(gather(remap, indices), remap.length), remap);
}

function measureShells(primitive: Primitive, roots: Uint32Array, votes: Uint8Array) {
  const { positions, normals, indices } = primitive;
  const shells = new Map<number, Shell>();
  const corners = new Float32Array(9);
  const face = new Float64Array(3);
  votes.forEach((vote, triangle) => {
    const vertex = indices[triangle * 3];
    const root = roots[vertex];
    const shell = shells.get(root) ?? new Shell(positions.subarray(root * 3, root * 3 + 3));
    shells.set(root, shell);
    areaVector(gatherCorners(positions, indices, triangle, corners), 0, face);
    shell.addVote(vote);
    shell.area += vec3d.length(face) / 2;
    for (let axis = 0; axis < 3; axis++) {
      shell.volume += ((corners[axis] - shell.origin[axis]) * face[axis]) / 6;
      shell.agreement += normals[vertex * 3 + axis] * face[axis];
    }
  });
  return shells;
}

/** True if nearly every normal points behind its triangle, judging by an even sample. */
function hasInvertedNormals({ positions, normals, indices }: Primitive): boolean {
  const corners = new Float32Array(9);
  const face = new Float64Array(3);
  const count = indices.length / 3;
  let inverted = 0;
  let sampled = 0;
  for (let triangle = 0; triangle < count; triangle += Math.ceil(count / 256), sampled++) {
    areaVector(gatherCorners(positions, indices, triangle, corners), 0, face);
    const at = indices[triangle * 3] * 3;
    if (vec3d.dot(face, normals.subarray(at, at + 3)) < 0) inverted++;
  }
  return inverted > 0.9 * sampled;
}

/**
 * The primitive with its inside-out shells turned, or the same one if it has none.
 *
 * @param votes From `fitCage`, for each triangle.
 */
export function turnedOutward(primitive: Primitive, votes: Uint8Array): Primitive {
  const whole = new Shell(new Float32Array(3));
  for (let triangle = 0; triangle < votes.length; triangle++) whole.addVote(votes[triangle]);
  if (whole.opposing <= MIN_OPPOSING * whole.sampled && !hasInvertedNormals(primitive))
    return primitive;

  const roots = shellRoots(primitive);
  const shells = measureShells(primitive, roots, votes);
  const rewound = new Set<number>();
  const negated = new Set<number>();
  const minSamples = Math.max(1, Math.min(MIN_SAMPLES, whole.sampled / shells.size));
  for (const [root, shell] of shells) {
    const isInsideOut = shell.isInsideOut(minSamples);
    if (isInsideOut) rewound.add(root);
    // Only the winding may be wrong, or only the normals, or both.
    const agreement = (isInsideOut ? -1 : 1) * shell.agreement;
    const facesOut = isInsideOut || shell.opposing < MIN_OPPOSING_SOLID * shell.sampled;
    if (facesOut && agreement < -shell.area) negated.add(root);
  }
  if (rewound.size + negated.size === 0) return primitive;

  const indices = primitive.indices.slice();
  for (let first = 0; first < indices.length; first += 3)
    if (rewound.has(roots[indices[first]])) indices.subarray(first, first + 3).reverse();
  const normals = primitive.normals.map((value, i) =>
    negated.has(roots[Math.floor(i / 3)]) ? -value : value,
  );
  return { ...withoutTangents(primitive), indices, normals };
}
