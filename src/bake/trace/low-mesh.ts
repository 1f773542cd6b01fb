// The low mesh as the kernels read it.
import structs from '../../../wgsl/bake/records.wgsl?structs';
import { wordOffset } from '../../gpu/structs.js';
import { triangleCount, type Instance } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import { cornerTangents, cornerUvs } from '../bake-space.js';
import type { BakePlan } from '../cage/plan.js';

export interface LowMesh {
  triangles: Uint32Array;
  cage: Float32Array;
  straight: Float32Array;
  uvs: Float32Array;
  normals: Float32Array;
  tangents: Float32Array;
  normalToObjectSpace: Float32Array;
  /** Its corners, if a kernel looks for its closest points. */
  searched?: Float32Array;
}

export const TRIANGLE_WORDS = structs.LowTriangle.size / 4;
const CORNERS = ['a', 'b', 'c'].map((name) => wordOffset(structs.LowTriangle, name));
const GROUP = wordOffset(structs.LowTriangle, 'group');
const PART = wordOffset(structs.LowTriangle, 'part');

function packTriangles({ low, positions, groupOfLowPart }: BakePlan): Uint32Array {
  const words = new Uint32Array((positions.length / 9) * TRIANGLE_WORDS);
  const floats = new Float32Array(words.buffer);
  let at = 0;
  let from = 0;
  low.instances.forEach((instance, part) => {
    for (let left = triangleCount([instance]); left > 0; left--, at += TRIANGLE_WORDS) {
      for (const corner of CORNERS)
        for (let axis = 0; axis < 3; axis++) floats[at + corner + axis] = positions[from++];
      words[at + GROUP] = groupOfLowPart[part];
      words[at + PART] = part;
    }
  });
  return words;
}

/**
 * @param instances Those of the plan's low mesh, in order, with tangents.
 * @param isSearched Whether a kernel looks for its closest points.
 */
export function lowMesh(plan: BakePlan, instances: Instance[], isSearched: boolean): LowMesh {
  const triangles = packTriangles(plan);
  const transposes = instances.flatMap(({ transform: m }) =>
    [0, 1, 2].flatMap((row) => [m[row], m[4 + row], m[8 + row], 0]),
  );
  return {
    triangles,
    cage: plan.cage,
    straight: plan.straight,
    uvs: cornerUvs(instances, (primitive) => tangentGeometry(primitive).uvs),
    normals: plan.normals,
    tangents: cornerTangents(instances),
    normalToObjectSpace: Float32Array.from(transposes),
    searched: isSearched ? plan.positions : undefined,
  };
}
