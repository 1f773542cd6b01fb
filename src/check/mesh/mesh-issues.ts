import { hasMapUvs } from '../../maps/uv/map-surface.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentIssues } from './file-tangents.js';
import { hardEdgeIssues } from './hard-edges.js';
import {
  issueAt,
  measureTriangles,
  selectTriangles,
  type MeshIssue,
  type Triangles,
} from './triangles.js';

/** Cosines between a face normal and its vertex normals: just past 90°, and past 135°. */
const OPPOSED = -0.1;
const INSIDE_OUT = -0.7;

/**
 * Normals that an artist bent, as for foliage, oppose their faces at all angles. Flipped normals
 * point almost straight back, and only those are a fault.
 */
function windingIssues(mesh: Triangles): MeshIssue[] {
  const opposed = selectTriangles(mesh, (triangle) => mesh.facings[triangle] < OPPOSED);
  const { fraction } = selectTriangles(mesh, (triangle) => mesh.facings[triangle] < INSIDE_OUT);
  return issueAt(
    'normals-oppose-winding',
    opposed,
    fraction >= 0.02 && fraction >= 0.7 * opposed.fraction,
  );
}

/** @param reference The same primitive with MikkTSpace tangents, if it needs tangents. */
export function meshIssues(primitive: Primitive, reference: Primitive): MeshIssue[] {
  const { normalMap } = primitive.material;
  const mesh = measureTriangles(primitive);
  const winding = windingIssues(mesh);
  if (!hasMapUvs(primitive)) {
    if (!normalMap) return winding;
    const evidence = { uvSet: normalMap.uvSet };
    return [...winding, { code: 'missing-uv-set', severity: 'fault', fraction: 1, evidence }];
  }
  const uvDegenerate = selectTriangles(mesh, (t) => mesh.areas[t] > 0 && mesh.uvWindings[t] === 0);
  const mostlyUvDegenerate = normalMap !== undefined && uvDegenerate.fraction > 0.5;
  return [
    ...winding,
    ...issueAt('no-uv-area', uvDegenerate, mostlyUvDegenerate),
    ...tangentIssues(primitive, reference, mesh),
    ...(primitive.generatedNormals && !normalMap ? [] : hardEdgeIssues(primitive, reference, mesh)),
  ];
}
