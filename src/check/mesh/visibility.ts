// Weighs each primitive's faults against the whole model. One that covers too little to be seen
// becomes a note.
import { mat3, vec3d } from 'wgpu-matrix';
import { getOrAdd } from '../../scene/cache.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import type { MeshCode } from '../finding.js';
import type { LocatedIssue } from './mesh-findings.js';
import { readVector } from './triangles.js';

/** The share of the model from which a fault shows. Black triangles and a missing map always do. */
const VISIBLE_SHARES: Partial<Record<MeshCode, number>> = {
  'tangents-wrong-sign': 0.002,
  'tangents-not-mikktspace': 0.002,
  'mixed-handedness': 0.001,
  'no-uv-area': 0.002,
  'normals-oppose-winding': 0.002,
  // It shows only as a line, about a texel wide, along one side of each triangle.
  'hard-edge-without-seam': 0.01,
};

function areaOf({ positions, indices }: Primitive): number {
  const [first, toB, toC] = [0, 1, 2].map(() => new Float64Array(3));
  let area = 0;
  for (let at = 0; at < indices.length; at += 3) {
    readVector(positions, indices[at] * 3, first);
    vec3d.subtract(readVector(positions, indices[at + 1] * 3, toB), first, toB);
    vec3d.subtract(readVector(positions, indices[at + 2] * 3, toC), first, toC);
    area += vec3d.length(vec3d.cross(toB, toC, toB)) / 2;
  }
  return area;
}

/** The area of all the instances of each primitive, taking each one's scale to be uniform. */
function worldAreas({ instances }: Scene): Map<Primitive, number> {
  const own = new Map<Primitive, number>();
  const world = new Map<Primitive, number>();
  for (const { primitive, transform } of instances) {
    const scale = Math.abs(mat3.determinant(mat3.fromMat4(transform))) ** (2 / 3);
    const area = scale * getOrAdd(own, primitive, () => areaOf(primitive));
    world.set(primitive, (world.get(primitive) ?? 0) + area);
  }
  return world;
}

/**
 * The model is its normal-mapped primitives and those with the fault, so that a wide floor or
 * backdrop hides nothing.
 */
export function weighIssues(issues: LocatedIssue[], scene: Scene): LocatedIssue[] {
  const faults = issues.filter(({ severity }) => severity === 'fault');
  if (faults.length === 0) return issues;
  const areas = worldAreas(scene);
  const shares = new Map<MeshCode, number>();
  const shareOf = (code: MeshCode) => {
    const own = faults.filter((issue) => issue.code === code);
    const fractions = new Map(own.map(({ primitive, fraction }) => [primitive, fraction]));
    let affected = 0;
    let total = 0;
    for (const [primitive, area] of areas) {
      if (primitive.material.normalMap || fractions.has(primitive)) total += area;
      affected += area * (fractions.get(primitive) ?? 0);
    }
    return total > 0 ? affected / total : 1;
  };
  return issues.map((issue) => {
    if (issue.severity !== 'fault') return issue;
    const modelShare = getOrAdd(shares, issue.code, () => shareOf(issue.code));
    const severity = modelShare < (VISIBLE_SHARES[issue.code] ?? 0) ? 'note' : 'fault';
    return { ...issue, severity, evidence: { ...issue.evidence, modelShare } };
  });
}
