import { mapPrimitives, withoutTangents } from '../../scene/edit.js';
import { scenePrimitives, type Primitive, type Scene } from '../../scene/scene.js';
import { withTangents } from '../../tangents/scene-tangents.js';
import type { TangentGenerator } from '../../tangents/types.js';
import { listNames } from '../cage/pairing.js';

/** True if any tangent is not finite, is zero or is parallel to its normal. */
function hasBrokenTangents({ tangents: t, normals: n, indices }: Primitive): boolean {
  if (!t) return false;
  return indices.some((vertex) => {
    const [tx, ty, tz, w] = t.subarray(vertex * 4, vertex * 4 + 4);
    const [nx, ny, nz] = n.subarray(vertex * 3, vertex * 3 + 3);
    const crossLength = Math.hypot(ny * tz - nz * ty, nz * tx - nx * tz, nx * ty - ny * tx);
    return !(crossLength > 0 && Number.isFinite(crossLength * w));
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
