// Bakes one set of maps for all the pieces that have atlas UVs.
import { mat4 } from 'wgpu-matrix';
import { bake } from '../../bake/bake.js';
import type { BakeResult, MapName } from '../../bake/types.js';
import { getOrAdd } from '../../scene/cache.js';
import { createMaterial, type Instance, type Material } from '../../scene/scene.js';
import type { Body } from '../model/bodies.js';
import { isOpaque } from '../model/material-groups.js';
import type { Progress } from '../progress.js';
import type { Piece } from './pieces.js';

export interface AtlasOptions {
  name: string;
  size: number;
  ao?: boolean;
  /** The heavy model's parts that go into the atlas whole. */
  merged: Instance[];
}

/** The maps that would not be constant. */
function mapsNeeded({ merged, ao }: AtlasOptions): MapName[] {
  const materials = [...new Set(merged.map(({ primitive }) => primitive.material))];
  const varies = (factors: (material: Material) => number[]) =>
    new Set(materials.map((each) => factors(each).join())).size > 1;
  const has = (test: (material: Material) => unknown) => materials.some(test);
  const needs: Partial<Record<MapName, boolean>> = {
    baseColor:
      varies(({ diffuse }) => diffuse.slice(0, 3)) ||
      has((each) => each.diffuseMap) ||
      merged.some(({ primitive }) => primitive.colors),
    orm:
      varies(({ metallic, roughness }) => [metallic, roughness]) ||
      has((each) => each.metallicRoughnessMap ?? each.occlusionMap),
    emissive: varies(({ emissive }) => emissive) || has((each) => each.emissiveMap),
    ao,
  };
  return (Object.keys(needs) as MapName[]).filter((name) => needs[name]);
}

/**
 * A piece sees only its own body, since others move. Within it, the opaque parts all see each other, so
 * that a piece too small to keep is baked onto the surface under it. A see-through material sees only itself.
 */
export function bakeAtlas(
  device: GPUDevice,
  pieces: Piece[],
  bodies: Body[],
  options: AtlasOptions,
  progress: Progress,
): Promise<BakeResult> {
  const { name, size } = options;
  const pairs = new Map<Body, Map<Material | undefined, { low: number[]; high: number[] }>>();
  const pairOf = (body: Body, material: Material) =>
    getOrAdd(
      getOrAdd(pairs, body, () => new Map<Material | undefined, never>()),
      isOpaque(material) ? undefined : material,
      () => ({ low: [], high: [] }),
    );

  const material = createMaterial({ name: 'atlas' });
  const low = pieces.map(({ body, group, primitive }, i): Instance => {
    pairOf(body, group.material).low.push(i);
    const { positions, normals, tangents, indices } = primitive;
    const plain = {
      name: primitive.name,
      positions,
      normals,
      tangents,
      indices,
      material,
      uvSets: primitive.uvSets.slice(-1),
    };
    return { name: primitive.name, primitive: plain, transform: body.toWorld };
  });
  const high: Instance[] = [];
  for (const body of bodies) {
    for (const part of body.parts) {
      pairOf(body, part.primitive.material).high.push(high.length);
      high.push({ ...part, transform: mat4.multiply(body.toWorld, part.transform) });
    }
  }
  return bake(
    device,
    { name: `${name}, reduced`, instances: low, warnings: [] },
    { name, instances: high, warnings: [] },
    {
      size,
      maps: mapsNeeded(options),
      pairs: [...pairs.values()]
        .flatMap((ofBody) => [...ofBody.values()])
        .filter((pair) => pair.low.length > 0),
      singleMap: true,
      creaseAngle: 0,
      rays: 'blended',
      onProgress: progress.onProgress,
      signal: progress.signal,
    },
  );
}
