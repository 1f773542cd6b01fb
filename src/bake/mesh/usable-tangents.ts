import { mapPrimitives, withoutTangents } from '../../scene/edit.js';
import { scenePrimitives, type Primitive, type Scene } from '../../scene/scene.js';
import { withTangents } from '../../tangents/scene-tangents.js';
import type { TangentGenerator } from '../../tangents/types.js';
import { listNames } from '../cage/pairing.js';

/** True if any tangent is not finite, is zero or is parallel to its normal. */
function hasBrokenTangents({ tangents: t, normals: n, indices }: Primitive): boolean {
  if (!t) return false;
  const cross = (vertex: number, i: number, j: number) =>
    Math.abs(n[vertex * 3 + i] * t[vertex * 4 + j] - n[vertex * 3 + j] * t[vertex * 4 + i]);
  return indices.some((vertex) => {
    const size = cross(vertex, 1, 2) + cross(vertex, 2, 0) + cross(vertex, 0, 1);
    return !(size > 0 && Number.isFinite(size * t[vertex * 4 + 3]));
  });
}

/** The low mesh with the file's own tangents where they are usable, and MikkTSpace elsewhere. */
export function withUsableTangents(
  generator: Pick<TangentGenerator, 'generateBatch'>,
  low: Scene,
  overwrite: boolean | undefined,
  warnings: string[],
): Promise<Scene> {
  const broken = new Set(overwrite ? [] : scenePrimitives(low).filter(hasBrokenTangents));
  if (broken.size > 0) {
    const names = listNames(low.instances.filter(({ primitive }) => broken.has(primitive)));
    warnings.push(
      `${low.name}: baked against MikkTSpace, as the file's own tangents are invalid: ${names}`,
    );
  }
  const withoutBroken = mapPrimitives(low, (primitive) =>
    broken.has(primitive) ? withoutTangents(primitive) : primitive,
  );
  return withTangents(generator, withoutBroken, { overwrite });
}
