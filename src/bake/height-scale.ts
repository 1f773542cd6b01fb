import { vec3d } from 'wgpu-matrix';
import { tangentGeometry } from '../formats/scene-tangents.js';
import { areaVector, cornerPositions, cornerUvs, type BakeSpace } from './bake-space.js';
import type { MapCanvas } from './map-canvas.js';
import type { BakeSettings } from './options.js';
import { roundUpNicely } from './plan.js';
import type { Target } from './targets.js';

/** Gives a perfectly flat bake some depth, so that its rounding noise is not stretched to white. */
const MIN_DEPTH = 1e-4;

/** The width that a whole map would have on these triangles, in bake space. */
function mapWidth({ instances }: Target, space: BakeSpace, aspect: number): number {
  const positions = cornerPositions(instances, space);
  const uvs = cornerUvs(instances, (primitive) => tangentGeometry(primitive).uvs);
  const normal = new Float64Array(3);
  let [area, uvArea] = [0, 0];
  for (let triangle = 0; triangle < positions.length / 9; triangle++) {
    const [u0, v0, u1, v1, u2, v2] = uvs.subarray(triangle * 6, triangle * 6 + 6);
    area += vec3d.length(areaVector(positions, triangle, normal));
    uvArea += Math.abs((u1 - u0) * (v2 - v0) - (u2 - u0) * (v1 - v0));
  }
  return Math.sqrt((area / uvArea) * aspect) || 1;
}

/** The least depth that clips no map, and the range from black to white that it gives each. */
export function heightScale(
  targets: Target[],
  canvases: MapCanvas[],
  space: BakeSpace,
  { width, height }: BakeSettings,
) {
  const widths = targets.map((target) => mapWidth(target, space, width / height));
  const needed = canvases.map((canvas, i) => (2 * canvas.greatestHeight) / widths[i]);
  const depth = roundUpNicely(Math.max(MIN_DEPTH, ...needed));
  return { depth, ranges: widths.map((side) => side * depth) };
}
