// Checks and fixes a normal map that is a file of its own.
import { diagnoseScene } from '../check/check-scene.js';
import { checkMap, type CheckOptions, type Finding } from '../check/index.js';
import { fixedMap, refuseNewFaults } from '../check/remedy/fix-scene.js';
import { convertMap } from '../maps/index.js';
import { withMap } from '../render/materials/with-map.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { scenePrimitives, type Scene } from '../scene/scene.js';
import { createCpuTangentGenerator } from '../tangents/cpu/generator.js';
import type { Host } from './host.js';
import { encodeMapFile, preferredBits } from './map-file.js';

export interface MapInput extends CheckOptions {
  map: Bitmap;
  /** The mesh that uses the map. It is taken as it is, since only the map is written. */
  mesh?: Scene;
}

export async function mapFindings({ map, mesh, green = 'opengl' }: MapInput): Promise<Finding[]> {
  if (!mesh) return checkMap(map, { green });
  const generator = await createCpuTangentGenerator();
  const findings = await diagnoseScene(generator, withMap(mesh, 'normal', map), green);
  return findings.filter(({ image }) => image !== undefined);
}

/** Fixes a map's faults, checks the result, and encodes it in the format of `output`. */
export async function fixMapJob(input: MapInput & { output: string }, host: Host) {
  const { map, mesh, output } = input;
  const before = await mapFindings(input);
  const applied = before.filter(({ severity, fix }) => severity === 'fault' && fix);
  const primitives = mesh && scenePrimitives(withMap(mesh, 'normal', map));
  const generator = await createCpuTangentGenerator();
  const fixed = await fixedMap(map, applied, primitives && { primitives, generator });
  const remaining = fixed === map ? before : await mapFindings({ ...input, map: fixed });
  refuseNewFaults(map.name, before, remaining);
  const stored = await convertMap(fixed, { bits: preferredBits(output) });
  return { applied, remaining, ...(await encodeMapFile(output, stored, host)) };
}
