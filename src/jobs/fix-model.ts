import type { CheckOptions, Finding } from '../check/finding.js';
import { fixFinding } from '../check/remedy/apply-fix.js';
import { fixScene, type FixedScene } from '../check/remedy/fix-scene.js';
import { normalMapsOf } from '../maps/scene-maps.js';
import { getOrAdd } from '../scene/cache.js';
import { mapPrimitives } from '../scene/edit.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import type { Primitive, Scene } from '../scene/scene.js';
import { createCpuTangentGenerator } from '../tangents/cpu/generator.js';
import type { Host } from './host.js';
import type { Model } from './model.js';
import { encodeModel, type SavedFile, type SaveOptions } from './save-model.js';

export interface FixInput extends CheckOptions, Pick<SaveOptions, 'sideFiles' | 'mustPatch'> {
  model: Model;
  /** The one finding to fix. By default all are. */
  finding?: Finding;
}

/** A fix in two parts: the new geometry with the old materials, and the maps that were replaced. */
function splitFix(before: Scene, after: Scene) {
  const originals = new Map<Primitive, Primitive>();
  const normalMaps = new Map<Bitmap, Bitmap>();
  after.instances.forEach(({ primitive }, i) => {
    const original = getOrAdd(originals, primitive, () => before.instances[i].primitive);
    const maps = normalMapsOf(primitive);
    normalMapsOf(original).forEach((map, k) => map !== maps[k] && normalMaps.set(map, maps[k]));
  });
  const scene = mapPrimitives(after, (primitive) => {
    const { material, variants } = originals.get(primitive) ?? primitive;
    return { ...primitive, material, variants };
  });
  return { scene, normalMaps };
}

/** Fixes a model, checks the result, and encodes it. Rejects if the result has a new fault. */
export async function fixModelJob(
  { model, finding, green, ...saving }: FixInput,
  { deflate }: Host,
): Promise<FixedScene & SavedFile> {
  const generator = await createCpuTangentGenerator();
  const fixed = await (finding
    ? fixFinding(generator, model.scene, finding, { green })
    : fixScene(generator, model.scene, { green }));
  const { scene, normalMaps } = splitFix(model.scene, fixed.scene);
  const saved = await encodeModel({ ...model, scene }, { ...saving, normalMaps, deflate });
  return { ...fixed, ...saved };
}
