import type { Bitmap } from '../formats/bitmap.js';
import type { Material } from '../formats/scene.js';
import { createBuffer } from '../gpu/buffers.js';
import { getOrAdd } from '../gpu/cache.js';
import { checked } from '../gpu/errors.js';
import { MAP_KINDS, MAP_NAMES, type BoundMap, type MapName } from '../gpu/map-bindings.js';
import type { Resources } from '../gpu/resources.js';
import type { MapKind } from '../gpu/textures.js';
import type { RenderContext } from './context.js';
import { normalMapAxes, transformRows, usedUvSets } from './uv-sets.js';

export interface GpuMaterial {
  bindGroup: GPUBindGroup;
  heightMap?: BoundMap;
}

/** A Material of wgsl/render/material.wgsl. */
function materialUniforms(material: Material): Float32Array {
  const uvSets = usedUvSets(material);
  const slots = MAP_NAMES.flatMap((name) => {
    const [u, v] = transformRows(material[name]);
    return [...u, uvSets.indexOf(material[name]?.uvSet ?? 0), ...v, 0];
  });
  return Float32Array.of(
    ...material.diffuse,
    ...[...material.specular, material.shininess],
    ...[...material.emissive, material.alphaCutoff],
    ...[material.metallic, material.roughness, material.occlusionStrength, material.normalScale],
    ...normalMapAxes(material.normalMap),
    ...slots,
  );
}

/** A function that puts materials on the GPU, sharing what they share. Await each call. */
export function materialUploader(
  context: RenderContext,
  owner: Resources,
): (material: Material) => Promise<GpuMaterial> {
  const { device } = context;
  const materials = new Map<Material, Promise<GpuMaterial>>();
  const textures = new Map<Bitmap, Partial<Record<MapKind, GPUTexture>>>();

  async function upload(material: Material): Promise<GpuMaterial> {
    const maps: Partial<Record<MapName, BoundMap>> = {};
    for (const name of MAP_NAMES) {
      const [slot, kind] = [material[name], MAP_KINDS[name]];
      if (!slot) continue;
      const ofImage = textures.get(slot.image) ?? {};
      textures.set(slot.image, ofImage);
      ofImage[kind] ??= await context.uploadMap(slot.image, kind, owner);
      maps[name] = context.maps.sampled(ofImage[kind], slot);
    }
    return checked(device, `uploading material ${material.name}`, () => {
      const uniforms = createBuffer(
        device,
        material.name,
        GPUBufferUsage.UNIFORM,
        materialUniforms(material),
      );
      return {
        bindGroup: context.maps.bind(material.name, owner.add(uniforms), maps),
        heightMap: maps.heightMap,
      };
    });
  }

  return (material) => getOrAdd(materials, material, () => upload(material));
}
