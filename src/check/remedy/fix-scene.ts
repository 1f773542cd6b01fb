// One remedy for all of a model's findings. Tangents are corrected first, then each map is repaired
// for them, and last a map that was baked for other tangents moves to MikkTSpace with them.
import type { MapConversion } from '../../maps/convert/conversion.js';
import { convertMap } from '../../maps/convert/convert.js';
import { fromHeightOnCpu } from '../../maps/heights/from-height-cpu.js';
import { normalMapsOf, primitivesByNormalMap, replaceNormalMaps } from '../../maps/scene-maps.js';
import { hasMapUvs, repeatsMap } from '../../maps/uv/map-surface.js';
import { mapPrimitives } from '../../scene/edit.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { InputError } from '../../scene/input-error.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import { diagnoseScene } from '../check-scene.js';
import type { CheckOptions, Finding, GreenConvention } from '../finding.js';
import { samplesAsRasterised } from '../map/surface-lookup.js';
import { mikkTSpaceReferences, type Tangents } from '../references.js';
import { correctedTangents } from './correct-tangents.js';
import {
  concernsTangents,
  isCancelled,
  isRemedied,
  withJointFixes,
  withoutUnsafeFixes,
} from './joint-fixes.js';

export interface FixedScene {
  /** A copy with its instances in the same order, or the scene itself if nothing could be fixed. */
  scene: Scene;
  /** The findings that were acted on. */
  applied: Finding[];
  /** The findings of the result. */
  remaining: Finding[];
}

const primitivesOf = (scene: Scene, findings: Finding[]) =>
  new Set(
    findings.flatMap(({ places }) => places.map((at) => scene.instances[at.instance].primitive)),
  );

/** A map with the fix of one of its faults applied, which covers all the others. */
export async function fixedMap(
  map: Bitmap,
  findings: Finding[],
  mesh?: Parameters<typeof convertMap>[2],
): Promise<Bitmap> {
  const fix = findings.find(({ severity, fix }) => severity === 'fault' && fix)?.fix;
  if (fix?.action === 'from-height') return fromHeightOnCpu(map, { green: fix.green });
  return fix?.action === 'convert-map' ? convertMap(map, fix.conversion, mesh) : map;
}

/** Also gives the indices of the instances whose tangents still differ from MikkTSpace. */
async function fixTangents(generator: Tangents, scene: Scene, findings: Finding[]) {
  const referenceOf = await mikkTSpaceReferences(generator, scene);
  const concerned = findings.filter(concernsTangents);
  const targets = primitivesOf(scene, concerned);
  const damaged = primitivesOf(
    scene,
    concerned.filter(({ code }) => code !== 'tangents-not-mikktspace'),
  );
  const cancelled = primitivesOf(scene, concerned.filter(isCancelled));
  const kept = new Set<Primitive>();
  const fixed = mapPrimitives(scene, (primitive) => {
    if (!targets.has(primitive)) return primitive;
    const { normalMap, anisotropy } = primitive.material;
    // Anisotropy runs along the tangents, which may have been combed on purpose.
    if (!normalMap) return anisotropy ? primitive : referenceOf(primitive);
    const known = { isDamaged: damaged.has(primitive), looksRight: cancelled.has(primitive) };
    const own = correctedTangents(primitive, referenceOf(primitive), known);
    if (own) kept.add(primitive);
    return own ?? referenceOf(primitive);
  });
  const nonStandard = scene.instances.flatMap(({ primitive }, i) => (kept.has(primitive) ? i : []));
  return { fixed, nonStandard };
}

async function fixMaps(generator: Tangents, scene: Scene, findings: Finding[]): Promise<Scene> {
  const replacements = new Map<Bitmap, Bitmap>();
  const flips = new Map<Bitmap, MapConversion>();
  for (const [map, primitives] of primitivesByNormalMap(scene)) {
    const own = findings.filter(
      ({ image, places }) =>
        image !== undefined && primitives.includes(scene.instances[places[0].instance].primitive),
    );
    replacements.set(map, await fixedMap(map, own, { primitives, generator }));
    const cancelled = own.find(isCancelled);
    if (!cancelled) continue;
    // Every map that was read in the mirrored frame changes with it.
    const flip = cancelled.evidence.invertedW > 0.5 ? { flipGreen: true } : { flipRed: true };
    for (const other of primitives.flatMap(normalMapsOf)) flips.set(other, flip);
  }
  for (const [map, flip] of flips)
    replacements.set(map, await convertMap(replacements.get(map) ?? map, flip));
  return replaceNormalMaps(scene, replacements);
}

/** False if a map's texels serve several places, or something else depends on the tangents. */
const canRebase = (primitive: Primitive) =>
  hasMapUvs(primitive) &&
  !repeatsMap(primitive) &&
  samplesAsRasterised(primitive) &&
  !primitive.material.anisotropy &&
  normalMapsOf(primitive).length === 1;

/** Moves maps and tangents to MikkTSpace together, wherever that keeps the shading. */
async function rebase(generator: Tangents, scene: Scene, instances: number[]): Promise<Scene> {
  if (instances.length === 0) return scene;
  const wanted = new Set(instances.map((i) => scene.instances[i].primitive));
  const replacements = new Map<Bitmap, Bitmap>();
  for (const [map, primitives] of primitivesByNormalMap(scene)) {
    if (!primitives.some((each) => wanted.has(each)) || !primitives.every(canRebase)) continue;
    const conflicts: string[] = [];
    const onWarning = (message: string) => void conflicts.push(message);
    const result = await convertMap(
      map,
      { to: 'mikktspace' },
      { primitives, generator, onWarning },
    );
    if (conflicts.length === 0) replacements.set(map, result);
  }
  const referenceOf = await mikkTSpaceReferences(generator, scene);
  const standard = mapPrimitives(scene, (primitive) => {
    const image = primitive.material.normalMap?.image;
    return image && replacements.has(image) ? referenceOf(primitive) : primitive;
  });
  return replaceNormalMaps(standard, replacements);
}

/** Throws an `InputError` if `after` has a fault that `before` lacks. */
export function refuseNewFaults(name: string, before: Finding[], after: Finding[]): void {
  // A hard edge is the mesh's own, and a broken map only hid how much it shows.
  const wasThere = ({ code, image }: Finding) =>
    before.some(
      (old) =>
        old.code === code &&
        old.image === image &&
        (old.severity === 'fault' || code === 'hard-edge-without-seam'),
    );
  const added = after.find((finding) => finding.severity === 'fault' && !wasThere(finding));
  if (!added) return;
  const problem = `not fixed, since the result would have a new fault, ${added.code}: ${added.message}`;
  throw new InputError(name, problem);
}

async function remedy(generator: Tangents, scene: Scene, findings: Finding[]): Promise<Scene> {
  const { fixed, nonStandard } = await fixTangents(generator, scene, findings);
  return rebase(generator, await fixMaps(generator, fixed, findings), nonStandard);
}

/**
 * Fixes all that can be fixed in a model at once, and checks the result. Rejects with an `InputError`
 * if that has a fault which the model did not. It needs no GPU.
 *
 * @example
 * const { scene: fixed, remaining } = await fixScene(await createCpuTangentGenerator(), scene);
 */
export async function fixScene(
  generator: Tangents,
  scene: Scene,
  options: CheckOptions = {},
): Promise<FixedScene> {
  const green: GreenConvention = options.green ?? 'opengl';
  const before = await diagnoseScene(generator, scene, green);
  const applied = withoutUnsafeFixes(before).filter(isRemedied);
  const fixed = applied.length > 0 ? await remedy(generator, scene, applied) : scene;
  const after = fixed === scene ? before : await diagnoseScene(generator, fixed, green);
  refuseNewFaults(scene.name, before, after);
  return { scene: fixed, applied, remaining: withJointFixes(after, green) };
}
