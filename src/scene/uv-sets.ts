// Which UV sets a material reads, and its texture transforms.
import type { Geometry } from './geometry.js';
import { SLOT_NAMES } from './materials/material-slots.js';
import type { Material, Primitive, TextureSlot } from './scene.js';

/** The length of a UvSets in wgsl/render/materials/uv.wgsl. */
const MAX_UV_SETS = 3;

/** The UV set that tangents are generated from: glTF asks for the normal map's own. */
export const tangentUvSet = (material: Material): number =>
  (material.normalMap ?? material.heightMap ?? material.clearcoatNormalMap)?.uvSet ?? 0;

/** The set that the tangents follow, then the others that the material's maps use. */
export function usedUvSets(material: Material): number[] {
  const sets = SLOT_NAMES.flatMap((name) => material[name]?.uvSet ?? []);
  return [...new Set([tangentUvSet(material), ...sets])].slice(0, MAX_UV_SETS);
}

/** A set that the mesh lacks is all zeros. */
export function uvsOf({ uvSets, positions }: Primitive, uvSet: number): Float32Array {
  return uvSets.at(uvSet) ?? new Float32Array((positions.length / 3) * 2);
}

/** The attributes that a primitive's tangents are generated from. */
export function tangentGeometry(primitive: Primitive): Geometry & { indices: Uint32Array } {
  const { positions, normals, indices, quads, material } = primitive;
  return { positions, normals, uvs: uvsOf(primitive, tangentUvSet(material)), indices, quads };
}

/** Equal for slots with the same UV set, transform and sampler, whatever their images. */
export const samplingKey = (slot: TextureSlot): string =>
  JSON.stringify({ ...slot, image: undefined });

type Row = [u: number, v: number, offset: number];

/** The rows of KHR_texture_transform's matrix. */
export function transformRows(slot: TextureSlot | undefined): [Row, Row] {
  const { offset, rotation, scale } = slot?.transform ?? {
    offset: [0, 0],
    rotation: 0,
    scale: [1, 1],
  };
  const cos = Math.cos(rotation);
  const sin = Math.sin(rotation);
  return [
    [cos * scale[0], sin * scale[1], offset[0]],
    [-sin * scale[0], cos * scale[1], offset[1]],
  ];
}

/** A slot's UVs, with its texture transform applied. */
export function slotUvs(primitive: Primitive, slot: TextureSlot): Float32Array {
  const uvs = uvsOf(primitive, slot.uvSet);
  if (!slot.transform) return uvs;
  const rows = transformRows(slot);
  return uvs.map((_, i) => {
    const [u, v, offset] = rows[i & 1];
    return u * uvs[i & ~1] + v * uvs[i | 1] + offset;
  });
}

/**
 * The 2×2 matrix, by columns, that turns a normal map's x and y into the mesh's tangent frame, so
 * that bumps turn and mirror with the image. Tiling makes them smaller, not steeper.
 */
export function normalMapAxes(slot: TextureSlot | undefined): number[] {
  const { rotation, scale } = slot?.transform ?? { rotation: 0, scale: [1, 1] };
  const cos = Math.cos(rotation);
  const sin = Math.sin(rotation);
  const [x, y] = scale.map((factor) => (factor < 0 ? -1 : 1));
  return [x * cos, -y * sin, x * sin, y * cos];
}
