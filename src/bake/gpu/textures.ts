// Uploads the high mesh's textures. WebGPU has no bindless textures, so parts are grouped by the
// textures and samplers that they use, and the surface pass runs once for each such set.
import type { Binding } from '../../gpu/bind-groups.js';
import { createSamplers, TRILINEAR_REPEAT } from '../../gpu/textures/samplers.js';
import { createMapUploader } from '../../gpu/textures/textures.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import {
  MATERIAL_SLOTS,
  type MapKind,
  type SlotName,
} from '../../scene/materials/material-slots.js';
import type { Material, TextureSlot } from '../../scene/scene.js';
import type { BakeGpu } from './bake-gpu.js';
import { TRACED_SLOTS } from '../../trace/parts.js';

export interface TextureSets {
  /** A view and a sampler for each of `TRACED_SLOTS`. */
  bindings: Binding[][];
  /** The index into `bindings` for each material given. */
  setOf: number[];
}

/** @param slots Those to upload. The others, and empty ones, are bound to white. */
export async function uploadTextureSets(
  gpu: BakeGpu,
  materials: Material[],
  slots: readonly SlotName[],
): Promise<TextureSets> {
  const { device, resources } = gpu;
  const upload = createMapUploader(device);
  // The shader filters, so that a bake is the same on every driver, and on the CPU.
  const samplerFor = createSamplers(device, { anisotropic: false });
  const white = await gpu.checked(() => gpu.whiteTexture().createView());
  const views = new Map<Bitmap, Partial<Record<MapKind, GPUTextureView>>>();
  async function bindingsOf(slot: TextureSlot | undefined, kind: MapKind): Promise<Binding[]> {
    if (!slot) return [white, samplerFor(TRILINEAR_REPEAT)];
    const ofImage = views.get(slot.image) ?? {};
    views.set(slot.image, ofImage);
    ofImage[kind] ??= (await upload(slot.image, kind, resources)).createView();
    // A source that is finer than the map must be averaged, whatever its sampler says.
    return [ofImage[kind], samplerFor({ ...slot, minFilter: 'linear', mipFilter: 'linear' })];
  }

  const sets: TextureSets = { bindings: [], setOf: [] };
  const numbers = new Map<Binding, number>();
  const setOfKey = new Map<string, number>();
  for (const material of materials) {
    const bindings: Binding[] = [];
    for (const name of TRACED_SLOTS) {
      const slot = slots.includes(name) ? material[name] : undefined;
      bindings.push(...(await bindingsOf(slot, MATERIAL_SLOTS[name].kind)));
    }
    const key = bindings.map((binding) => getOrAdd(numbers, binding, () => numbers.size)).join();
    sets.setOf.push(getOrAdd(setOfKey, key, () => sets.bindings.push(bindings) - 1));
  }
  return sets;
}
