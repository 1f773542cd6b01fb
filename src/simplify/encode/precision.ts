// Rounds a scene's vertices as its file will, so that what is measured is what is written.
import { mat4d } from 'wgpu-matrix';
import { restPrimitive, poseScene } from '../../scene/animation/pose.js';
import { boundingSphere, sceneBounds } from '../../scene/bounds.js';
import { mapPrimitives } from '../../scene/edit.js';
import type { Primitive, Scene } from '../../scene/scene.js';

/** Bits across the model's diameter, for each axis of a unit vector, and across a texture. */
export interface Precision {
  positions?: number;
  directions?: number;
  uvs?: number;
}

const rounded = (values: Float32Array, step: number) =>
  values.map((value) => Math.round(value / step) * step);

/** Through the octahedral map of EXT_meshopt_compression, and back. */
function roundedDirections(values: Float32Array, size: number, bits: number): Float32Array {
  const steps = 2 ** (bits - 1) - 1;
  const fold = (own: number, other: number) => (1 - Math.abs(other)) * (own < 0 ? -1 : 1);
  const result = values.slice();
  for (let at = 0; at < values.length; at += size) {
    const sum = Math.abs(values[at]) + Math.abs(values[at + 1]) + Math.abs(values[at + 2]) || 1;
    const x = values[at] / sum;
    const y = values[at + 1] / sum;
    const u = Math.round((values[at + 2] < 0 ? fold(x, y) : x) * steps) / steps;
    const v = Math.round((values[at + 2] < 0 ? fold(y, x) : y) * steps) / steps;
    const newZ = 1 - Math.abs(u) - Math.abs(v);
    const newX = newZ < 0 ? fold(u, v) : u;
    const newY = newZ < 0 ? fold(v, u) : v;
    const length = Math.sqrt(newX * newX + newY * newY + newZ * newZ);
    result[at] = newX / length;
    result[at + 1] = newY / length;
    result[at + 2] = newZ / length;
  }
  return result;
}

/** The most world units that one unit of each primitive's rest pose comes to. */
function scalesOf({ instances }: Scene): Map<Primitive, number> {
  const radiusOf = (primitive: Primitive, transform: Float32Array) =>
    boundingSphere(sceneBounds({ instances: [{ name: '', primitive, transform }] })).radius;
  const identity = Float32Array.from(mat4d.identity());
  const scales = new Map<Primitive, number>();
  for (const { primitive, transform } of instances) {
    // A skin's scale is in its joints.
    const scale = primitive.influences
      ? radiusOf(primitive, transform) / radiusOf(restPrimitive(primitive), identity)
      : Math.max(...mat4d.getScaling(transform));
    scales.set(primitive, Math.max(scale, scales.get(primitive) ?? 0));
  }
  return scales;
}

export function withPrecision(scene: Scene, { positions, directions, uvs }: Precision): Scene {
  const diameter = 2 * boundingSphere(sceneBounds(scene)).radius;
  const scales = scalesOf(scene);
  const result = mapPrimitives(scene, (posed) => {
    const primitive = { ...restPrimitive(posed) };
    if (positions) {
      // A power of two, so that meshes of one scale share a grid, and no cracks open between them.
      const extent = diameter / (scales.get(posed) || 1);
      primitive.positions = rounded(
        primitive.positions,
        2 ** (Math.round(Math.log2(extent)) - positions),
      );
    }
    if (uvs) primitive.uvSets = primitive.uvSets.map((set) => rounded(set, 2 ** -uvs));
    if (directions) {
      primitive.normals = roundedDirections(primitive.normals, 3, directions);
      primitive.tangents &&= roundedDirections(primitive.tangents, 4, directions);
      if (directions <= 8) primitive.colors &&= rounded(primitive.colors, 1 / 255);
    }
    return primitive;
  });
  return scene.nodes ? poseScene(result, scene.nodes) : result;
}
