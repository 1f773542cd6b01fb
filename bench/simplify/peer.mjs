// The peer of the simplify benchmark: meshoptimizer alone, as gltfpack and glTF-Transform use it.
import { MeshoptSimplifier } from 'meshoptimizer/simplifier';

await MeshoptSimplifier.ready;

/** For a normal, then a UV. */
const WEIGHTS = [0.5, 0.5, 0.5, 1, 1];

/** Indices in which vertices with the same position and attributes are one. */
function welded({ positions, indices }, attributes) {
  const firsts = new Map();
  return indices.map((vertex) => {
    const key = `${positions.subarray(vertex * 3, vertex * 3 + 3)} ${attributes.subarray(vertex * 5, vertex * 5 + 5)}`;
    if (!firsts.has(key)) firsts.set(key, vertex);
    return firsts.get(key);
  });
}

/** The primitive with about `ratio` of its triangles. It keeps its vertices and its material. */
export function simplifiedByPeer(primitive, ratio) {
  const { positions, normals, uvSets, indices } = primitive;
  const attributes = new Float32Array((positions.length / 3) * 5).map((_, i) => {
    const vertex = Math.floor(i / 5);
    const column = i % 5;
    return column < 3 ? normals[vertex * 3 + column] : (uvSets[0]?.[vertex * 2 + column - 3] ?? 0);
  });
  const [fewer] = MeshoptSimplifier.simplifyWithAttributes(
    welded(primitive, attributes),
    positions,
    3,
    attributes,
    5,
    WEIGHTS,
    null,
    3 * Math.ceil((indices.length / 3) * ratio),
    1,
    ['Permissive', 'Sparse'],
  );
  return { ...primitive, indices: fewer, quads: undefined };
}
