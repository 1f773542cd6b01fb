// Gives a low mesh new UVs to bake into. Its triangles, their order and its normals stay as they are.
import { vertexPositions } from '../../trace/vertices.js';
import { getOrAdd } from '../../scene/cache.js';
import { concatenate } from '../../scene/concatenate.js';
import { mapPrimitives, remapPrimitive, withoutTangents } from '../../scene/edit.js';
import { nextCorner, remapAttribute } from '../../scene/geometry.js';
import { SLOT_NAMES } from '../../scene/materials/material-slots.js';
import { normalizeAll } from '../../scene/normals.js';
import {
  createSlot,
  type Instance,
  type Material,
  type Primitive,
  type Scene,
} from '../../scene/scene.js';
import { uvsOf } from '../../scene/uv-sets.js';
import { compact, dotAt, gather } from '../../mesh/triangles.js';
import { weldEqual, weldNearby } from '../../mesh/weld.js';
import { Progress } from '../progress.js';
import type { SimplifyOptions } from '../types.js';
import { unwrap } from './unwrap.js';

export interface UnwrapSceneOptions extends Pick<
  SimplifyOptions,
  'unwrapTimeLimit' | 'onProgress' | 'signal'
> {
  /** The side of the maps that will be baked, which decides the gaps between charts. Default 1024. */
  size?: number;
  /** Lays all materials out in one square, as for `bake`'s option. By default each gets its own. */
  singleMap?: boolean;
}

/** Normals that differ by over 30° across an edge make it a seam, so that texels never straddle it. */
const HARD_COSINE = 0.866;

/** The first UV set after those of the maps that a bake keeps. */
function freeUvSet(material: Material): number {
  const kept = SLOT_NAMES.filter((name) => name !== 'normalMap' && name !== 'heightMap');
  return Math.max(0, ...kept.map((name) => (material[name]?.uvSet ?? -1) + 1));
}

/** A bake uses the normal map's UV set, so the material gets a flat normal map on the new set. */
function withNormalMapOn(material: Material, uvSet: number): Material {
  const flat = { name: 'flat', width: 1, height: 1, data: Uint8Array.of(128, 128, 255, 255) };
  return {
    ...material,
    heightMap: undefined,
    normalMap: uvSet > 0 ? createSlot(flat, { uvSet }) : undefined,
  };
}

function withCornerUvs(primitive: Primitive, uvs: Float32Array, uvSet: number): Primitive {
  const { used: firsts, indices } = compact(weldEqual(uvs, 2, primitive.indices), uvs.length / 2);
  const split = remapPrimitive(
    withoutTangents(primitive),
    gather(primitive.indices, firsts),
    indices,
  );
  const kept = Array.from({ length: uvSet }, (_, set) => uvsOf(split, set));
  // A seam may run through a quad.
  return { ...split, uvSets: [...kept, remapAttribute(uvs, 2, firsts)], quads: undefined };
}

/** The parts' triangles in world units, each part welded by itself. */
function cornerMesh(parts: Instance[]) {
  const corners = parts.map((part) => {
    const atOrigin = { ...part, transform: part.transform.slice().fill(0, 12, 15) };
    return remapAttribute(
      vertexPositions(atOrigin, { center: [0, 0, 0], unit: 1 }),
      3,
      part.primitive.indices,
    );
  });
  const positions = concatenate(Float32Array, corners);
  const indices = new Uint32Array(positions.length / 3);
  let first = 0;
  for (const own of corners) {
    indices.set(
      weldNearby(own).map((corner) => first + corner),
      first,
    );
    first += own.length / 3;
  }
  return { positions, indices };
}

/**
 * The scene with UVs that do not overlap, ready for `bake`. Maps that a bake does not replace keep the
 * old UVs, and the new ones are then a further set.
 *
 * @example
 * const { maps, scene } = await bake(device, await unwrapScene(low), high);
 */
export async function unwrapScene(scene: Scene, options: UnwrapSceneOptions = {}): Promise<Scene> {
  const { size = 1024, singleMap } = options;
  const squares = new Map<Material | undefined, Instance[]>();
  for (const part of new Map(scene.instances.map((each) => [each.primitive, each])).values())
    if (part.primitive.indices.length > 0)
      getOrAdd(squares, singleMap ? undefined : part.primitive.material, () => []).push(part);

  const unwrapped = new Map<Primitive, Primitive>();
  const materials = new Map<Material, Material>();
  for (const [i, parts] of [...squares.values()].entries()) {
    const normals = concatenate(
      Float32Array,
      parts.map(({ primitive }) => remapAttribute(primitive.normals, 3, primitive.indices)),
    );
    normalizeAll(normals, 3);
    const isSeam = (edge: number, twin: number) =>
      Math.max(
        dotAt(normals, edge, normals, nextCorner(twin)),
        dotAt(normals, nextCorner(edge), normals, twin),
      ) < HARD_COSINE;
    const progress = new Progress(options).span(i / squares.size, (i + 1) / squares.size);
    const result = await unwrap(cornerMesh(parts), { name: scene.name, size, isSeam }, progress);
    let at = 0;
    for (const { primitive } of parts) {
      const uvSet = freeUvSet(primitive.material);
      const material = getOrAdd(materials, primitive.material, () =>
        withNormalMapOn(primitive.material, uvSet),
      );
      const uvs = result.uvs.subarray(at, (at += primitive.indices.length * 2));
      unwrapped.set(primitive, { ...withCornerUvs(primitive, uvs, uvSet), material });
    }
  }
  return mapPrimitives(scene, (primitive) => unwrapped.get(primitive) ?? primitive);
}
