// three.js: MikkTSpace tangents for a BufferGeometry, which stays indexed.
import { BufferAttribute } from 'three';

/** Works for interleaved and normalised attributes too. */
function floatsOf(attribute, vertices = Array(attribute.count).keys()) {
  const values = [];
  for (const vertex of vertices) {
    for (let i = 0; i < attribute.itemSize; i++) values.push(attribute.getComponent(vertex, i));
  }
  return Float32Array.from(values);
}

/** Pass 'top-left' for a geometry from GLTFLoader, whose textures have flipY off. */
export async function addTangents(generator, geometry, uvOrigin = 'bottom-left') {
  const { position, normal, uv } = geometry.attributes;
  const { tangents, indices, remap } = await generator.generate(
    {
      positions: floatsOf(position),
      normals: floatsOf(normal),
      uvs: floatsOf(uv),
      indices: geometry.index ? Uint32Array.from(geometry.index.array) : undefined,
    },
    { uvOrigin },
  );

  // Vertices on a mirror seam were split, so every attribute grows by the same copies.
  const split = (attribute) => new BufferAttribute(floatsOf(attribute, remap), attribute.itemSize);
  for (const [name, attribute] of Object.entries(geometry.attributes)) {
    geometry.setAttribute(name, split(attribute));
  }
  for (const [name, targets] of Object.entries(geometry.morphAttributes)) {
    geometry.morphAttributes[name] = targets.map(split);
  }
  geometry.setAttribute('tangent', new BufferAttribute(tangents, 4));
  if (geometry.index) geometry.setIndex(new BufferAttribute(indices, 1));
}
