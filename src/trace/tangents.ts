import type { Scene } from '../scene/scene.js';
import { createCpuTangentGenerator } from '../tangents/cpu/generator.js';
import { withTangents } from '../tangents/scene-tangents.js';
import type { TangentGenerator } from '../tangents/types.js';

/** The CPU's tangents. They need WebAssembly, but only once there is a mesh that lacks them. */
export const cpuTangents: Pick<TangentGenerator, 'generateBatch'> = {
  generateBatch: async (geometries, options) =>
    geometries.length > 0
      ? (await createCpuTangentGenerator()).generateBatch(geometries, options)
      : [],
};

/** A scene with the tangents that its normal maps are drawn with. Other parts need none. */
export async function withNormalMapTangents(
  generator: Pick<TangentGenerator, 'generateBatch'>,
  scene: Scene,
): Promise<Scene> {
  const mapped = scene.instances.filter(({ primitive }) => primitive.material.normalMap);
  const { instances } = await withTangents(generator, { ...scene, instances: mapped });
  const replacements = new Map(mapped.map((instance, i) => [instance, instances[i]]));
  return { ...scene, instances: scene.instances.map((part) => replacements.get(part) ?? part) };
}
