import { primitivesByNormalMap } from '../maps/scene-maps.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { scenePrimitives, type Primitive, type Scene } from '../scene/scene.js';
import type { CheckOptions, Finding, GreenConvention, MapFinding, Place } from './finding.js';
import { diagnoseMap, faultsFirst } from './map/check-map.js';
import { SurfaceLookup } from './map/surface-lookup.js';
import { meshFindings, type LocatedIssue } from './mesh/mesh-findings.js';
import { meshIssues } from './mesh/mesh-issues.js';
import { weighIssues } from './mesh/visibility.js';
import { mikkTSpaceReferences, type Tangents } from './references.js';
import { withJointFixes } from './remedy/joint-fixes.js';

/**
 * Finds what is wrong with a model's normal maps, tangents and UVs, faults first. The generator
 * makes the reference MikkTSpace tangents. Everything else runs on the CPU, and can run in a
 * worker.
 *
 * @example
 * const findings = await checkScene(await createTangentGenerator(device), scene);
 * const isClean = findings.every(({ severity }) => severity !== 'fault');
 */
export async function checkScene(
  generator: Tangents,
  scene: Scene,
  { green = 'opengl' }: CheckOptions = {},
): Promise<Finding[]> {
  return withJointFixes(await diagnoseScene(generator, scene, green), green);
}

/** The findings, each with the fix that it would have if it were the only one. */
export async function diagnoseScene(
  generator: Tangents,
  scene: Scene,
  green: GreenConvention,
): Promise<Finding[]> {
  const referenceOf = await mikkTSpaceReferences(generator, scene);
  const firstInstance = new Map(
    scene.instances.map(({ primitive }, i) => [primitive, i] as const).reverse(),
  );
  const placeOf = (primitive: Primitive): Place => ({
    name: primitive.name,
    instance: firstInstance.get(primitive) ?? 0,
  });

  const issues = new Set(
    scenePrimitives(scene).flatMap((primitive) =>
      meshIssues(primitive, referenceOf(primitive)).map((issue): LocatedIssue => ({
        ...issue,
        primitive,
        place: placeOf(primitive),
      })),
    ),
  );
  const findings: Finding[] = [];
  for (const [map, primitives] of primitivesByNormalMap(scene)) {
    const about = { image: map.name, places: primitives.map(placeOf) };
    const lookup = SurfaceLookup.of(map, primitives.map(referenceOf));
    let found = diagnoseMap(map, green, lookup);
    const flipped = found.find(isMostlyFlipped);
    for (const axis of flipped ? MIRRORED_AXES : []) {
      const mirroring = [...issues].filter((issue) => mirrors(issue, map, axis));
      if (mirroring.length < primitives.length) continue;
      for (const issue of mirroring) issues.delete(issue);
      // The tangents cancel the flip, so the map's other fixes must not undo it.
      const others = diagnoseMap(map, green === 'opengl' ? 'directx' : 'opengl', lookup);
      const evidence = { ...flipped?.evidence, ...mirroring[0].evidence };
      found = [...others, { ...cancelled(axis, green), evidence }];
    }
    findings.push(...found.map((finding) => ({ ...finding, ...about })));
  }
  return faultsFirst([...findings, ...meshFindings(weighIssues([...issues], scene))]);
}

const isMostlyFlipped = ({ code, evidence }: MapFinding) =>
  code === 'green-flipped' || (code === 'green-mixed' && evidence.share > 0.5);

/** The evidence of `tangents-wrong-sign` for a reversed bitangent, and for a reversed tangent. */
const MIRRORED_AXES = ['invertedW', 'reversedTangent'] as const;
type MirroredAxis = (typeof MIRRORED_AXES)[number];

function mirrors({ primitive, evidence }: LocatedIssue, map: Bitmap, axis: MirroredAxis): boolean {
  return primitive.material.normalMap?.image === map && (evidence?.[axis] ?? 0) > 0.9;
}

/**
 * The finding for a mirrored frame together with a flipped channel. The model looks right, and
 * fixing only one of them would break it.
 */
function cancelled(axis: MirroredAxis, green: GreenConvention): Omit<MapFinding, 'evidence'> {
  const [vectors, channel] = axis === 'invertedW' ? ['bitangents', 'green'] : ['tangents', 'red'];
  return {
    code: 'tangents-wrong-sign',
    severity: 'note',
    message:
      `The ${vectors} run against the UVs, and the ${channel} of the map is flipped too. The two ` +
      'cancel, but only in renderers that use the tangents in the file.',
    advice: 'For an engine that makes its own tangents, convert the map and tangents together.',
    fix: { action: 'remedy', green },
  };
}
