// The meshes of the bake benchmark, as GLB files.
import { Document, NodeIO } from '@gltf-transform/core';
import { vec3d } from 'wgpu-matrix';

const STEP = 1e-4;

export const smooth = () => 1;
export const rippled = ([x, y, z]) =>
  1 + 0.02 * Math.sin(11 * x + 3 * z) * Math.sin(13 * y) + 0.003 * Math.sin(70 * z + 40 * x);

/** A cube's six faces, blown up to `radius(direction)`, in about `triangles` triangles. */
export function ball(triangles, radius) {
  const cells = Math.ceil(Math.sqrt(triangles / 12));
  const positions = [];
  const normals = [];
  const uvs = [];
  const indices = [];
  for (let face = 0; face < 6; face++) {
    const side = face < 3 ? 1 : -1;
    const at = (s, t) => {
      const onCube = [side * (2 * s - 1), 2 * t - 1, side];
      const direction = vec3d.normalize(
        onCube.map((_, axis) => onCube[(axis + face) % 3]),
        [],
      );
      return vec3d.scale(direction, radius(direction), []);
    };
    for (let row = 0; row <= cells; row++) {
      for (let column = 0; column <= cells; column++) {
        const s = column / cells;
        const t = row / cells;
        const here = positions.length / 3;
        const point = at(s, t);
        const [alongS, alongT] = [at(s + STEP, t), at(s, t + STEP)].map((next) =>
          vec3d.scale(vec3d.subtract(next, point, []), 1 / STEP, []),
        );
        positions.push(...point);
        normals.push(...vec3d.normalize(vec3d.cross(alongS, alongT, []), []));
        uvs.push(((face % 3) + 0.1 + 0.8 * s) / 3, (Math.floor(face / 3) + 0.1 + 0.8 * t) / 2);
        const above = here + cells + 1;
        if (row < cells && column < cells)
          indices.push(here, here + 1, above + 1, here, above + 1, above);
      }
    }
  }
  return { positions, normals, uvs, indices };
}

export async function writeGlb(path, { positions, normals, uvs, indices }) {
  const document = new Document();
  const buffer = document.createBuffer();
  const accessor = (type, array) =>
    document.createAccessor().setType(type).setArray(array).setBuffer(buffer);
  const primitive = document
    .createPrimitive()
    .setAttribute('POSITION', accessor('VEC3', new Float32Array(positions)))
    .setAttribute('NORMAL', accessor('VEC3', new Float32Array(normals)))
    .setIndices(accessor('SCALAR', new Uint32Array(indices)));
  if (uvs) primitive.setAttribute('TEXCOORD_0', accessor('VEC2', new Float32Array(uvs)));
  const node = document.createNode().setMesh(document.createMesh().addPrimitive(primitive));
  document.getRoot().setDefaultScene(document.createScene().addChild(node));
  await new NodeIO().write(path, document);
}
