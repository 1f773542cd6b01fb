// Bakes one set of maps for all the pieces that have atlas UVs.
import { mat4 } from 'wgpu-matrix';
import type { BakeOptions, BakeResult, MapName } from '../../bake/types.js';
import { boundingSphere, sceneBounds } from '../../scene/bounds.js';
import { getOrAdd } from '../../scene/cache.js';
import {
  createMaterial,
  type Instance,
  type Material,
  type Primitive,
  type Scene,
  type Vector3,
} from '../../scene/scene.js';
import type { Body } from '../model/bodies.js';
import { emissiveScales, isOpaque } from '../model/material-groups.js';
import type { Progress } from '../progress.js';
import type { Piece } from './pieces.js';

export type Baker = (
  low: Scene,
  high: Scene,
  options: BakeOptions & { spread: boolean },
) => Promise<BakeResult>;

export interface AtlasOptions {
  name: string;
  size: number;
  ao?: boolean;
  /** The heavy model's parts that go into the atlas whole. */
  merged: Instance[];
}

/**
 * The length of occlusion rays, as a share of the model's radius. Creases and contacts are darkened,
 * but not a whole room, which unlimited rays would bake black.
 */
const AO_REACH = 0.25;

/**
 * On a glossy surface, a groove that is narrower than a texel shows as beads if one ray samples it. Several
 * rays filter it, and their spread then becomes roughness.
 */
const GLOSSY_SAMPLES = 4;
const MAX_GLOSSY_ROUGHNESS = 0.45;

export const hasGloss = (parts: Instance[]): boolean =>
  parts.some(
    ({ primitive: { material } }) =>
      material.roughness < MAX_GLOSSY_ROUGHNESS ||
      material.metallicRoughnessMap ||
      material.clearcoat,
  );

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
  bake: Baker,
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
  const scales = emissiveScales(options.merged.map(({ primitive }) => primitive.material));
  const materials = new Map<Material, Material>();
  const normalized = new Map<Primitive, Primitive>();
  // Each group's material scales the emissive map back. A kept material has no part in that map.
  const withUnitEmission = (primitive: Primitive): Primitive => {
    const own = primitive.material;
    if (!own.emissive.some(Boolean)) return primitive;
    const emissive = own.emissive.map((value) => value / (scales.get(own) ?? Infinity)) as Vector3;
    return { ...primitive, material: getOrAdd(materials, own, () => ({ ...own, emissive })) };
  };
  const high: Instance[] = [];
  for (const body of bodies) {
    for (const part of body.parts) {
      pairOf(body, part.primitive.material).high.push(high.length);
      const primitive = getOrAdd(normalized, part.primitive, () =>
        withUnitEmission(part.primitive),
      );
      high.push({ ...part, primitive, transform: mat4.multiply(body.toWorld, part.transform) });
    }
  }
  return bake(
    { name: `${name}, reduced`, instances: low, warnings: [] },
    { name, instances: high, warnings: [] },
    {
      size,
      samples: hasGloss(high) ? GLOSSY_SAMPLES : undefined,
      spread: hasGloss(options.merged),
      maps: mapsNeeded(options),
      pairs: [...pairs.values()]
        .flatMap((ofBody) => [...ofBody.values()])
        .filter((pair) => pair.low.length > 0),
      aoDistance: AO_REACH * boundingSphere(sceneBounds({ instances: low })).radius,
      singleMap: true,
      creaseAngle: 0,
      rays: 'blended',
      onProgress: progress.onProgress,
      signal: progress.signal,
    },
  );
}
