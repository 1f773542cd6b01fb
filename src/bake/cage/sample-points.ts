// Points of the high mesh that stand for all of it.
import { vec3d } from 'wgpu-matrix';
import { triangleCount, type Instance } from '../../scene/scene.js';
import { isMirrored } from '../../scene/transform.js';
import { vertexPositions } from '../../trace/vertices.js';
import { areaVector, gatherCorners, interpolate, type BakeSpace } from '../bake-space.js';

/** Passed to the visitor, and then reused. */
export interface SamplePoint {
  /** An index into the instances, and one of its triangles. */
  part: number;
  triangle: number;
  position: Float64Array;
  /** The triangle's outward normal, of any length. */
  face: Float64Array;
}

const AREA_SAMPLES = 4096;

/** The increments of the R2 low-discrepancy sequence. */
const R2 = [0.7548776662466927, 0.5698402909980532];

/**
 * Visits the vertices of some instances, and points distributed by area, which cover large triangles.
 *
 * @param maxVertices About how many vertices to visit. A mesh with more is subsampled.
 */
export function forEachSamplePoint(
  instances: Instance[],
  space: BakeSpace,
  maxVertices: number,
  visit: (point: SamplePoint) => void,
): void {
  const point = { part: 0, triangle: 0, position: new Float64Array(3), face: new Float64Array(3) };
  const corners = new Float32Array(9);
  // A closed mesh has half as many vertices as triangles.
  const stride = Math.ceil(triangleCount(instances) / 2 / maxVertices);
  const areaSamples = Math.max(16, AREA_SAMPLES / instances.length);

  instances.forEach((instance, part) => {
    const { indices } = instance.primitive;
    const positions = vertexPositions(instance, space);
    const side = isMirrored(instance.transform) ? -1 : 1;
    const faceOf = (triangle: number) =>
      areaVector(gatherCorners(positions, indices, triangle, corners), 0, point.face);
    const visitAt = (triangle: number, b: number, c: number) => {
      vec3d.scale(faceOf(triangle), side, point.face);
      interpolate(corners, 0, b, c, point.position);
      point.part = part;
      point.triangle = triangle;
      visit(point);
    };

    const isSeen = new Uint8Array(positions.length / 3);
    for (let corner = 0, seen = 0; corner < indices.length; corner++) {
      if (isSeen[indices[corner]]) continue;
      isSeen[indices[corner]] = 1;
      if (seen++ % stride === 0)
        visitAt(Math.floor(corner / 3), Number(corner % 3 === 1), Number(corner % 3 === 2));
    }

    const areas = new Float32Array(indices.length / 3);
    let total = 0;
    for (let i = 0; i < areas.length; i++) total += areas[i] = vec3d.length(faceOf(i));
    for (let triangle = 0, due = 0, made = 0; triangle < areas.length; triangle++) {
      for (due += (areas[triangle] / total) * areaSamples; made < due; made++) {
        const [b, c] = R2.map((step) => (made * step) % 1);
        if (b + c > 1) visitAt(triangle, 1 - b, 1 - c);
        else visitAt(triangle, b, c);
      }
    }
  });
}
