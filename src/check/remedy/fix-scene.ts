// Fixes all of a model's findings together, in three steps: correct the tangents, fix each normal map
// in those tangents' frame, and convert maps that were baked against other tangents to MikkTSpace.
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

/** Applies the first map fix among a map's findings. Each such fix covers all of the map's faults. */
export async function fixedMap(
  map: Bitmap,
  findings: Finding[],
  mesh?: Parameters<typeof convertMap>[2],
): Promise<Bitmap> {
  for (const { fix } of findings) {
    if (fix?.action === 'from-height') return fromHeightOnCpu(map, { green: fix.green });
    if (fix?.action === 'convert-map') return convertMap(map, fix.conversion, mesh);
  }
  return map;
}

/** Corrects or regenerates tangents. `nonStandard` lists the instances that keep non-MikkTSpace ones. */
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
    // The tangents set the direction of anisotropy, so an artist may have authored them.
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
    // Correcting the tangents' sign flips an axis of the frame, so every normal map that is sampled
    // in that frame needs the same channel flipped.
    const flip = cancelled.evidence.invertedW > 0.5 ? { flipGreen: true } : { flipRed: true };
    for (const other of primitives.flatMap(normalMapsOf)) flips.set(other, flip);
  }
  for (const [map, flip] of flips)
    replacements.set(map, await convertMap(replacements.get(map) ?? map, flip));
  return replaceNormalMaps(scene, replacements);
}

/**
 * Whether a normal map can be re-encoded for other tangents. Each texel must have one tangent frame,
 * so the map may not tile, and neither anisotropy nor a second normal map may use the tangents.
 */
const canRebase = (primitive: Primitive) =>
  hasMapUvs(primitive) &&
  !repeatsMap(primitive) &&
  samplesAsRasterised(primitive) &&
  !primitive.material.anisotropy &&
  normalMapsOf(primitive).length === 1;

/**
 * Replaces tangents with MikkTSpace's and re-encodes their maps to match. A map is skipped if that would
 * change the shading, as when overlapping UV islands need different values in one texel.
 */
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
  // A hard edge with no UV seam was in the mesh already. Fixing the map can only reveal it, which
  // raises it from a note to a fault.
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

/** The findings of a fixed scene. Rejects if it has a fault that `before` lacks. */
export async function verifyFix(
  generator: Tangents,
  fixed: Scene,
  before: Finding[],
  green: GreenConvention,
): Promise<Finding[]> {
  const after = await diagnoseScene(generator, fixed, green);
  refuseNewFaults(fixed.name, before, after);
  return withJointFixes(after, green);
}

export async function applyFixes(
  generator: Tangents,
  scene: Scene,
  findings: Finding[],
): Promise<Scene> {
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
  if (applied.length === 0) return { scene, applied, remaining: withJointFixes(before, green) };
  const fixed = await applyFixes(generator, scene, applied);
  return { scene: fixed, applied, remaining: await verifyFix(generator, fixed, before, green) };
}
