// Runs `bakeMeshes` on the browser's GPU, and sends the page only what rays read.
import { readsSlot } from '../../../bake/trace/baked-slots.js';
import { bakeSettings } from '../../../bake/options.js';
import type { BakeResult } from '../../../bake/types.js';
import type { BakeMeshes } from '../../../jobs/bake-meshes.js';
import { mapPrimitives } from '../../../scene/edit.js';
import { slotsOf, type SlotName } from '../../../scene/materials/material-slots.js';
import type { Material, Primitive } from '../../../scene/scene.js';
import { detachImages } from '../../browser/detach-images.js';
import type { GpuSession } from '../../browser/gpu-session.js';
import { showProgress } from '../../io/report.js';
import type bakeInPage from './job.js';

function withoutUnusedAttributes(primitive: Primitive): Primitive {
  const still = { ...primitive, rest: undefined, morphTargets: undefined, influences: undefined };
  return slotsOf(primitive.material).length > 0
    ? still
    : { ...still, uvSets: [], tangents: undefined };
}

export async function bakeInBrowser(gpu: GpuSession, meshes: BakeMeshes): Promise<BakeResult> {
  const settings = bakeSettings(meshes.options);
  const isRead = (slot: SlotName, material: Material) => readsSlot(slot, material, settings);
  const low = detachImages(meshes.low, meshes.high ? () => false : isRead);
  const high =
    meshes.high && mapPrimitives(detachImages(meshes.high, isRead).scene, withoutUnusedAttributes);
  const { onProgress = (done) => showProgress('Baking', done), ...options } = meshes.options;
  const input = { ...meshes, options, low: low.scene, high };
  const result = await gpu.run<typeof bakeInPage>('bake', input, onProgress);
  return { ...result, scene: low.restore(result.scene) };
}
