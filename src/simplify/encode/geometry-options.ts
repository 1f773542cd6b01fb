// The ways to store a mesh, with the bytes and the error that each adds.
import { scenePrimitives, type Primitive, type Scene } from '../../scene/scene.js';
import { paretoFront, type Option } from '../choose/allocate.js';
import type { Precision } from './precision.js';

export interface Storage {
  precision: Precision;
  dropsTangents: boolean;
}

/** The errors at `COARSE`, one attribute at a time, and that of leaving tangents to the viewer. */
export type StorageErrors = Required<Precision> & { tangents: number };

/** Coarse enough that its error stands out from that of the reduction. Each further bit quarters it. */
export const COARSE = { positions: 10, directions: 6, uvs: 9 };
/** What bytes are measured at. */
export const MEDIUM = { positions: 13, directions: 8, uvs: 12 };
const BITS = {
  positions: [11, 12, 13, 14, 16],
  directions: [6, 7, 8, 10, 12],
  uvs: [10, 11, 12, 13, 14, 16],
};

/** People zoom in, where a rounded place shows more. This is for a quarter of the views from twice as near. */
const ZOOM = 1.75;
/** What one more bit of one component adds to a compressed vertex, measured on the corpus. */
const BYTES_PER_BIT = 0.115;

/** Bytes are counted from the mesh at `MEDIUM`, with its tangents. */
export function storageOptions(
  scene: Scene,
  errors: StorageErrors,
  meshopt: boolean,
): (Option & Storage)[] {
  const count = (each: (primitive: Primitive) => number) =>
    scenePrimitives(scene).reduce(
      (sum, primitive) => sum + (each(primitive) * primitive.positions.length) / 3,
      0,
    );
  const vertices = count(() => 1);
  const tangents = count((primitive) => Number(!!primitive.tangents));
  const uvCount = count(({ uvSets }) => uvSets.length);
  const options: (Option & Storage)[] = [];
  for (const dropsTangents of tangents > 0 ? [false, true] : [false]) {
    const dropped = Number(dropsTangents);
    const lost = dropped * errors.tangents;
    if (!meshopt)
      options.push({ precision: {}, dropsTangents, bytes: -16 * dropped * tangents, error: lost });
    else
      for (const positions of BITS.positions) {
        for (const directions of BITS.directions) {
          for (const uvs of BITS.uvs) {
            const precision = { positions, directions, uvs };
            const more = (name: keyof Precision) => precision[name] - MEDIUM[name];
            const errorOf = (name: keyof Precision) =>
              errors[name] / 4 ** (precision[name] - COARSE[name]);
            // Above 8 bits, a direction takes two more bytes, which are mostly zero.
            const directionBits = 2 * more('directions') + (directions > 8 ? 3 : 0);
            const bits =
              3 * more('positions') * vertices +
              2 * more('uvs') * uvCount +
              directionBits * vertices;
            const tangentBits = dropsTangents ? -2 * (MEDIUM.directions + 1) : directionBits;
            options.push({
              precision,
              dropsTangents,
              bytes: BYTES_PER_BIT * (bits + tangentBits * tangents),
              error: lost + errorOf('directions') + ZOOM * (errorOf('positions') + errorOf('uvs')),
            });
          }
        }
      }
  }
  return paretoFront(options);
}
