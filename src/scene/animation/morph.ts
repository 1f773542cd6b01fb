// Morph targets, also called blend shapes.

/** Displacements of the rest pose's attributes, for each vertex. */
export interface MorphTarget {
  name: string;
  positions?: Float32Array;
  normals?: Float32Array;
  /** xyz: a target does not change a tangent's sign. */
  tangents?: Float32Array;
  /** In the order of the primitive's own sets. */
  uvSets?: (Float32Array | undefined)[];
  /** RGBA. */
  colors?: Float32Array;
}

interface Morphable {
  positions: Float32Array;
  normals: Float32Array;
  tangents?: Float32Array;
  uvSets: Float32Array[];
  colors?: Float32Array;
}

/** A copy of a primitive with `weight` times a target added. Directions are not normalised. */
export function applyMorph<Mesh extends Morphable>(
  primitive: Mesh,
  target: MorphTarget,
  weight: number,
): Mesh {
  const { positions, normals, tangents, uvSets, colors } = primitive;
  const count = positions.length / 3;
  function displace(values: Float32Array, deltas: Float32Array | undefined): Float32Array {
    if (!deltas) return values;
    const result = values.slice();
    const size = values.length / count;
    const deltaSize = deltas.length / count;
    for (let vertex = 0; vertex < count; vertex++) {
      for (let k = 0; k < deltaSize; k++)
        result[vertex * size + k] += weight * deltas[vertex * deltaSize + k];
    }
    return result;
  }
  return {
    ...primitive,
    positions: displace(positions, target.positions),
    normals: displace(normals, target.normals),
    tangents: tangents && displace(tangents, target.tangents),
    uvSets: target.uvSets ? uvSets.map((uvs, set) => displace(uvs, target.uvSets?.[set])) : uvSets,
    colors: colors && displace(colors, target.colors),
  };
}
