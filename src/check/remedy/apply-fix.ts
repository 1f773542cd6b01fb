// Fixes one finding, with the same steps and safeguards as `fixScene`.
import { primitivesByNormalMap } from '../../maps/scene-maps.js';
import { InputError } from '../../scene/input-error.js';
import type { Scene } from '../../scene/scene.js';
import { createTangentGenerator } from '../../tangents/index.js';
import { withTangents } from '../../tangents/scene-tangents.js';
import { diagnoseScene } from '../check-scene.js';
import type { CheckOptions, Finding } from '../finding.js';
import type { Tangents } from '../references.js';
import { applyFixes, fixScene, verifyFix, type FixedScene } from './fix-scene.js';

async function withFix(generator: Tangents, scene: Scene, finding: Finding): Promise<Scene> {
  const { fix, code, places } = finding;
  if (!fix) throw new Error(`${code} has no automatic fix. ${finding.advice}`);
  if (fix.action === 'remedy') return (await fixScene(generator, scene, fix)).scene;
  if (!scene.instances[places[0]?.instance])
    throw new Error(`${code} was not found in ${scene.name}`);
  // No map was baked against these tangents. `fixScene` leaves them if they are only a note.
  if (fix.action === 'generate-tangents' && code === 'tangents-not-mikktspace')
    return withTangents(generator, scene, { overwrite: true });

  const fixed = await applyFixes(generator, scene, [finding]);
  const oldMaps = primitivesByNormalMap(scene);
  const keepsMaps = [...primitivesByNormalMap(fixed).keys()].every((map) => oldMaps.has(map));
  if (fix.action !== 'rebase' || !keepsMaps) return fixed;
  throw new InputError(
    scene.name,
    'not converted to MikkTSpace, since its shading would change: texels are shared by several ' +
      'surfaces, or anisotropy or another normal map depends on the tangents',
  );
}

/** As `fixScene`, for one finding of `checkScene`. */
export async function fixFinding(
  generator: Tangents,
  scene: Scene,
  finding: Finding,
  { green = 'opengl' }: CheckOptions = {},
): Promise<FixedScene> {
  if (finding.fix?.action === 'remedy') return fixScene(generator, scene, finding.fix);
  const fixed = await withFix(generator, scene, finding);
  const before = await diagnoseScene(generator, scene, green);
  const remaining = await verifyFix(generator, fixed, before, green);
  return { scene: fixed, applied: [finding], remaining };
}

/**
 * A copy of the scene, with the fix for one finding of `checkScene` applied. Its instances keep
 * their order. Rejects with an `InputError` if a move to MikkTSpace would change the shading.
 *
 * @example
 * const [finding] = await checkScene(generator, scene);
 * if (finding?.fix) await renderer.setCompareScene(await applyFix(device, scene, finding));
 */
export async function applyFix(device: GPUDevice, scene: Scene, finding: Finding): Promise<Scene> {
  return withFix(await createTangentGenerator(device), scene, finding);
}
