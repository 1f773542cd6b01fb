import { remapAttribute, type Geometry } from '../mesh/geometry.js';
import type { TangentGenerator, TangentMethod } from '../tangents/types.js';
import { scenePrimitives, type Primitive, type Scene } from './scene.js';

/** What a primitive's tangents come from: glTF asks for the normal map's own UV set. */
export function tangentGeometry(primitive: Primitive): Required<Geometry> {
  const { positions, normals, uvSets, indices, material } = primitive;
  const uvSet = (material.normalMap ?? material.heightMap)?.uvSet ?? 0;
  const uvs = uvSets.at(uvSet) ?? new Float32Array((positions.length / 3) * 2);
  return { positions, normals, uvs, indices };
}

export interface SceneTangentOptions {
  /** Default `'mikktspace'`. */
  method?: TangentMethod;
  /** Replaces the file's own tangents, too. */
  overwrite?: boolean;
}

/** A copy of the scene in which every primitive has tangents, with vertices split as needed. */
export async function withTangents(
  generator: Pick<TangentGenerator, 'generateBatch'>,
  scene: Scene,
  { method, overwrite = false }: SceneTangentOptions = {},
): Promise<Scene> {
  const lacking = scenePrimitives(scene).filter((primitive) => overwrite || !primitive.tangents);
  const results = await generator.generateBatch(lacking.map(tangentGeometry), { method });
  const replacements = new Map<Primitive, Primitive>();
  lacking.forEach((primitive, i) => {
    const { tangents, indices, remap } = results[i];
    replacements.set(primitive, {
      ...primitive,
      positions: remapAttribute(primitive.positions, 3, remap),
      normals: remapAttribute(primitive.normals, 3, remap),
      uvSets: primitive.uvSets.map((uvs) => remapAttribute(uvs, 2, remap)),
      colors: primitive.colors && remapAttribute(primitive.colors, 4, remap),
      tangents,
      indices,
    });
  });
  const instances = scene.instances.map((instance) => ({
    ...instance,
    primitive: replacements.get(instance.primitive) ?? instance.primitive,
  }));
  return { ...scene, instances };
}
