// What addTangents does to three.js's objects. e2e/three.spec.ts looks at the images.
import * as THREE from 'three';
import { describe, expect, test } from 'vitest';
import { cornerTangents, missedCorners } from '../../test/reference.js';
import { addTangents } from './index.js';

const { BufferAttribute, Group, Mesh, MeshPhysicalMaterial, MeshStandardMaterial } = THREE;

/** Two squares side by side. `uv` is mirrored between them, and `uv1` has U along +Y. */
function mirrored() {
  const geometry = new THREE.PlaneGeometry(2, 1, 2, 1);
  const { uv } = geometry.attributes;
  const turned = uv.array.map((_, i) => (i % 2 ? -uv.array[i - 1] : uv.array[i + 1]));
  for (let i = 0; i < uv.count; i++) uv.setX(i, Math.abs(uv.getX(i) - 0.5));
  return geometry.setAttribute('uv1', new BufferAttribute(turned, 2));
}

const map = (values = {}) => Object.assign(new THREE.Texture(), values);

/** As GLTFLoader leaves it for a mesh with no tangents. */
function gltfMaterial(values = { normalMap: map({ flipY: false }) }) {
  const material = new MeshPhysicalMaterial(values);
  material.normalScale.set(2, -2);
  material.clearcoatNormalScale.set(3, -3);
  return material;
}

const scalesOf = (material) => [material.normalScale.y, material.clearcoatNormalScale.y];

/** The tangent at the first corner of the left square, and at the last of the right one. */
function endTangents({ index, attributes: { tangent } }) {
  return [index.getX(0), index.getX(index.count - 1)].map((vertex) =>
    Array.from(tangent.array.subarray(vertex * 4, vertex * 4 + 4), (x) => Math.round(x) + 0),
  );
}
const ALONG_V = [
  [-1, 0, 0, -1],
  [1, 0, 0, 1],
];
const AS_GLTF = ALONG_V.map(([x, y, z, w]) => [x, y, z, -w]);

test('a mirrored sphere gets the reference’s tangents, and stays indexed', async () => {
  const sphere = new THREE.SphereGeometry(1, 16, 8, 0, 2 * Math.PI, 0.3, 2.5);
  const { uv, position } = sphere.attributes;
  for (let i = 0; i < uv.count; i++) uv.setX(i, Math.abs(uv.getX(i) - 0.5));
  expect(await addTangents(sphere)).toEqual({ geometries: [sphere], skipped: [] });

  const { attributes, index } = sphere;
  expect(attributes.position.count).toBe(position.count + 9);
  expect(index.array).toBeInstanceOf(Uint16Array);
  const geometry = {
    positions: attributes.position.array,
    normals: attributes.normal.array,
    uvs: attributes.uv.array,
    indices: index.array,
  };
  const ours = cornerTangents({ tangents: attributes.tangent.array, indices: index.array });
  expect(missedCorners(geometry, ours)).toEqual([]);
});

test('every attribute keeps its class, type and values at each corner', async () => {
  const geometry = mirrored();
  const counting = (Type, size) => Type.from({ length: 6 * size }, (_, i) => i);
  const packed = new THREE.InterleavedBuffer(new Int16Array(48), 8);
  const interleaved = (name, offset, normalized) => {
    const attribute = new THREE.InterleavedBufferAttribute(packed, 3, offset, normalized);
    const from = geometry.attributes[name];
    for (let i = 0; i < 6; i++)
      attribute.setXYZ(i, from.getX(i), from.getY(i) * (normalized ? 1 : 2), from.getZ(i));
    return attribute;
  };
  const halves = new THREE.Float16BufferAttribute(new Uint16Array(12), 2);
  geometry.attributes.uv.array.forEach((x, i) => halves[i % 2 ? 'setY' : 'setX'](i >> 1, x));
  const offsets = new THREE.InstancedBufferAttribute(new Float32Array(9), 3);
  Object.assign(geometry.attributes, {
    position: interleaved('position', 0, false),
    normal: interleaved('normal', 4, true),
    uv: halves,
    skinIndex: new BufferAttribute(counting(Uint8Array, 4), 4).setUsage(THREE.DynamicDrawUsage),
    skinWeight: new BufferAttribute(counting(Uint16Array, 4), 4, true),
  });
  geometry.morphAttributes.position = [new BufferAttribute(counting(Int16Array, 3), 3, true)];
  geometry.morphAttributes.position[0].name = 'smile';
  geometry.addGroup(6, 6, 1);
  const describeAll = () =>
    [...Object.values(geometry.attributes).slice(0, 6), ...geometry.morphAttributes.position].map(
      (one) => [
        [one.constructor, one.array.constructor, one.normalized, one.usage, one.name, one.offset],
        Array.from(geometry.index.array, (i) => [one.getX(i), one.getY(i)]),
      ],
    );
  const before = describeAll();
  await addTangents(geometry.setAttribute('offset', offsets));

  expect(describeAll()).toEqual(before);
  expect(geometry.attributes.position.count).toBe(8);
  expect(geometry.attributes.position.data).toBe(geometry.attributes.normal.data);
  expect(geometry.attributes.offset).toBe(offsets);
  expect(geometry.groups).toEqual([{ start: 6, count: 6, materialIndex: 1 }]);
  expect(endTangents(geometry)).toEqual(ALONG_V);
});

test('indices widen when the copies outgrow them, and unindexed geometry stays so', async () => {
  const geometry = new THREE.PlaneGeometry(1, 1, 2, 84);
  const { uv } = geometry.attributes;
  for (let i = 0; i < uv.count; i++) uv.setX(i, Math.abs(uv.getX(i) - 0.5));
  geometry.setIndex(new BufferAttribute(Uint8Array.from(geometry.index.array), 1));
  const unindexed = geometry.toNonIndexed();
  await addTangents(new Group().add(new Mesh(geometry), new Mesh(unindexed)));
  expect(Math.max(...geometry.index.array)).toBe(339);
  expect([unindexed.index, unindexed.attributes.tangent.count]).toEqual([null, 1008]);
});

describe('the UVs that tangents follow', () => {
  const ALONG_Y = [0, 1, 0, 1];
  const withMap = (values) => new MeshStandardMaterial({ normalMap: map(values) });

  test('are the normal map’s, and a geometry that is read two ways is copied', async () => {
    const shared = mirrored();
    const meshes = [0, 1, 0].map((channel) => new Mesh(shared, withMap({ channel })));
    const { geometries } = await addTangents(new Group().add(...meshes));
    expect(geometries).toHaveLength(2);
    expect(meshes.map(({ geometry }) => endTangents(geometry))).toEqual([
      ALONG_V,
      [ALONG_Y, ALONG_Y],
      ALONG_V,
    ]);
  });

  test('are each group’s own', async () => {
    const geometry = mirrored();
    geometry.addGroup(0, 6, 0);
    geometry.addGroup(6, 6, 1);
    await addTangents(new Mesh(geometry, [withMap(), withMap({ channel: 1 })]));
    expect(endTangents(geometry)).toEqual([ALONG_V[0], ALONG_Y]);
    expect(geometry.attributes.uv1.count).toBe(8);
  });
});

describe('normalScale', () => {
  test('is restored once, with glTF’s tangents, however many meshes and calls share it', async () => {
    const material = gltfMaterial();
    const [a, b, later] = [0, 1, 2].map(() => new Mesh(mirrored(), material));
    const scene = new Group().add(a, b);
    await addTangents(scene);
    expect(await addTangents(scene)).toEqual({ geometries: [], skipped: [] });
    await addTangents(scene, { overwrite: true, method: 'summed' });
    await addTangents(later);
    expect(scalesOf(material)).toEqual([2, 3]);
    for (const { geometry } of [a, b, later]) expect(endTangents(geometry)).toEqual(AS_GLTF);
  });

  test('stays, with tangents to match, while another mesh needs it', async () => {
    const [own, shared] = [0, 1].map(() => gltfMaterial());
    const geometry = mirrored();
    const part = new Group().add(new Mesh(geometry, own), new Mesh(geometry, shared));
    new Group().add(part, new Mesh(mirrored(), shared));
    await addTangents(part);
    expect([own, shared].flatMap(scalesOf)).toEqual([-2, -3, -2, -3]);
    expect(endTangents(geometry)).toEqual(ALONG_V);
  });

  test('stays for a DirectX map that was not loaded from glTF', async () => {
    const mesh = new Mesh(mirrored(), gltfMaterial({ normalMap: map() }));
    await addTangents(mesh);
    expect([scalesOf(mesh.material), endTangents(mesh.geometry)]).toEqual([[-2, -3], ALONG_V]);
  });
});

test('meshes that cannot have tangents are named and left alone, and the others get them', async () => {
  const named = (name, geometry, material) => Object.assign(new Mesh(geometry, material), { name });
  const broken = mirrored();
  broken.attributes.uv.setY(2, NaN);
  const batch = Object.assign(new THREE.BatchedMesh(1, 6, 12), { name: 'batch' });
  batch.addGeometry(mirrored());
  const good = named('good', mirrored());
  const { geometries, skipped } = await addTangents(
    new Group().add(
      named('bare', mirrored().deleteAttribute('uv')),
      named('flat', mirrored().deleteAttribute('normal')),
      named('third', mirrored(), new MeshStandardMaterial({ normalMap: map({ channel: 2 }) })),
      named('broken', broken),
      batch,
      new THREE.Points(mirrored()),
      good,
    ),
  );
  expect(skipped.map(({ name, reason }) => `${name}: ${reason}`)).toEqual([
    'bare: it has no "uv" attribute',
    'flat: it has no "normal" attribute',
    'third: it has no "uv2" attribute',
    'broken: geometry.uvs[5] (vertex 2) is NaN',
    expect.stringMatching(/^batch: a BatchedMesh/),
  ]);
  expect(skipped.filter(({ object }) => object.geometry.hasAttribute('tangent'))).toEqual([]);
  expect(geometries).toEqual([good.geometry]);
});

test('a wrong argument is refused', async () => {
  await expect(addTangents({ scene: new Group() })).rejects.toThrow('such as gltf.scene');
  await expect(addTangents(mirrored(), { method: 'fast' })).rejects.toThrow('options.method');
});
