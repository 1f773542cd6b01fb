// Measures each fault as a fraction of the whole model's area, and downgrades it to a note if that is
// too small to be seen.
import { mat3 } from 'wgpu-matrix';
import { facesOf, sum } from '../../mesh/triangles.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import type { MeshCode } from '../finding.js';
import type { LocatedIssue } from './mesh-findings.js';

/** The least fraction of the model at which each fault is visible. Faults not listed always are. */
const VISIBLE_SHARES: Partial<Record<MeshCode, number>> = {
  'tangents-wrong-sign': 0.002,
  'tangents-not-mikktspace': 0.002,
  'mixed-handedness': 0.001,
  'no-uv-area': 0.002,
  'normals-oppose-winding': 0.002,
  // It shows only as a line, about a texel wide, along one side of each triangle.
  'hard-edge-without-seam': 0.01,
};

/** The area of all the instances of each primitive, taking each one's scale to be uniform. */
function worldAreas({ instances }: Scene): Map<Primitive, number> {
  const own = new Map<Primitive, number>();
  const world = new Map<Primitive, number>();
  for (const { primitive, transform } of instances) {
    const scale = Math.abs(mat3.determinant(mat3.fromMat4(transform))) ** (2 / 3);
    const area = scale * getOrAdd(own, primitive, () => sum(facesOf(primitive).areas));
    world.set(primitive, (world.get(primitive) ?? 0) + area);
  }
  return world;
}

/**
 * The total area counts only normal-mapped primitives and those with the fault, so that a large floor
 * or backdrop does not dilute the fraction.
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
