import structs from '../../../wgsl/render/materials/material-uniforms.wgsl?structs';
import { createBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import type { BoundMap, MaterialBindings } from '../../gpu/map-bindings.js';
import type { Resources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/structs.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { heightChannel, heightRange, readHeights } from '../../scene/images/heights.js';
import {
  MATERIAL_SLOTS,
  SLOT_NAMES,
  type SlotName,
  type MapKind,
} from '../../scene/materials/material-slots.js';
import type { Material } from '../../scene/scene.js';
import { normalMapAxes, transformRows, usedUvSets } from '../../scene/uv-sets.js';
import type { RenderContext } from '../context.js';
import { extensionUniforms } from './extension-uniforms.js';
import { heightSampler } from './height-sampler.js';
import { fitTextures } from './pack-maps.js';

export interface GpuMaterial extends MaterialBindings {
  heightMap?: BoundMap;
}

const UNIT_RANGE = [0, 1];

/** The heights that parallax rays must cross. They span at least 1. */
function rayRange(image: Bitmap): number[] {
  if (!image.float) return UNIT_RANGE;
  const [lowest, highest] = heightRange(readHeights(image, heightChannel(image)));
  return lowest >= 0 && highest <= 1 ? UNIT_RANGE : [lowest, Math.max(highest, lowest + 1)];
}

function materialUniforms(
  material: Material,
  heightMap: BoundMap | undefined,
  heights: number[],
): Uint8Array {
  const uvSets = usedUvSets(material);
  return packStruct(structs.Material, {
    diffuse: material.diffuse,
    specular: material.specular,
    shininess: material.shininess,
    emissive: material.emissive,
    alphaCutoff: material.alphaCutoff,
    metallic: material.metallic,
    roughness: material.roughness,
    occlusionStrength: material.occlusionStrength,
    normalScale: material.normalScale,
    heightRange: heights,
    normalMapAxes: normalMapAxes(material.normalMap),
    uvTransforms: SLOT_NAMES.map((name) => {
      const [u, v] = transformRows(material[name]);
      return { u, v, uvSet: uvSets.indexOf(material[name]?.uvSet ?? 0) };
    }),
    extensions: extensionUniforms(material),
    heightSampler: heightSampler(heightMap),
  });
}

export type UploadMaterial = (material: Material) => Promise<GpuMaterial>;

/**
 * Returns a function that uploads a scene's materials, each material and image once. Await each
 * call.
 */
export function materialUploader(
  context: RenderContext,
  sceneName: string,
  owner: Resources,
): UploadMaterial {
  const { device } = context;
  const materials = new Map<Material, Promise<GpuMaterial>>();
  const textures = new Map<Bitmap, Partial<Record<MapKind, GPUTexture>>>();
  const ranges = new Map<Bitmap, number[]>();

  async function upload(material: Material): Promise<GpuMaterial> {
    const maps: Partial<Record<SlotName, BoundMap>> = {};
    for (const name of SLOT_NAMES) {
      const slot = material[name];
      const kind = MATERIAL_SLOTS[name].kind;
      if (!slot) continue;
      const ofImage = textures.get(slot.image) ?? {};
      textures.set(slot.image, ofImage);
      ofImage[kind] ??= await context.uploadMap(slot.image, kind, owner);
      maps[name] = { texture: ofImage[kind], sampling: slot };
    }
    const image = material.heightMap?.image;
    const heights = image ? getOrAdd(ranges, image, () => rayRange(image)) : UNIT_RANGE;
    return checked(device, `uploading material ${material.name}`, () => {
      const uniforms = createBuffer(
        device,
        material.name,
        GPUBufferUsage.UNIFORM,
        materialUniforms(material, maps.heightMap, heights),
      );
      const slots = SLOT_NAMES.map((name) => ({
        name,
        kind: MATERIAL_SLOTS[name].kind,
        map: maps[name],
      }));
      return {
        ...context.maps.bind(`${sceneName}: material ${material.name}`, owner.add(uniforms), slots),
        heightMap: maps.heightMap,
      };
    });
  }

  return (material) =>
    getOrAdd(materials, material, () =>
      upload(fitTextures(material, context.maps.budget.textures)),
    );
}
