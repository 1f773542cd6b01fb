import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { mat4, vec3 } from 'wgpu-matrix';
import {
  imageOf,
  placed,
  primitiveOf,
  sceneOf,
  sheet,
  waves,
} from '../../../../test/bake-scenes.js';
import { corpusPath, hasCorpus } from '../../../../test/corpus.js';
import { load, near, worldCorners } from '../../../../test/load.js';
import { GltfBuilder, validatorErrors } from '../../../../test/models.js';
import { seededRandom } from '../../../../test/random.js';
import { sampleClip } from '../../../scene/animation/clips.js';
import { poseScene } from '../../../scene/animation/pose.js';
import { surfaceNormals } from '../../../scene/normals.js';
import { createMaterial, createSlot } from '../../../scene/scene.js';
import { readContainer } from '../container.js';
import { withoutShear } from './shear.js';
import { encodeGlb } from './write-glb.js';

const turned = mat4.axisRotate(mat4.translation([1, 2, 3]), [1, 2, 4], 0.8);
const under = (scale) => mat4.multiply(mat4.scaling(scale), turned);

test.each([
  ['a rotation', turned, 1],
  ['a mirror', mat4.scale(turned, [1, -2, 3]), 1],
  ['no thickness', mat4.scale(turned, [2, 3, 0]), 1],
  ['shear', under([2, 1, 0.3]), 2],
  ['shear and a mirror', under([2, -1, 0.3]), 2],
])('a transform with %s survives', async (_, transform, nodeCount) => {
  const glb = await encodeGlb(placed(sceneOf('a', sheet()), transform));
  expect(await validatorErrors(glb)).toEqual([]);
  expect(readContainer(glb, 'a.glb').json.nodes).toHaveLength(nodeCount);
  const [instance] = (await load({ 'a.glb': glb })).instances;
  // glTF-Transform rounds a value within 1e-5 of its default to that.
  expect([...instance.transform]).toEqual([...transform].map((value) => expect.closeTo(value, 4)));
});

test('any transform splits into parts with square axes', () => {
  const random = seededRandom(1);
  for (let trial = 0; trial < 500; trial++) {
    const transform = mat4.identity().map((value, i) => (i % 4 < 3 ? 2 * random() - 1 : value));
    const [outer, inner] = withoutShear(transform);
    const [x, y, z] = [0, 1, 2].map((axis) => vec3.normalize(mat4.getAxis(outer, axis)));
    expect(Math.hypot(vec3.dot(x, y), vec3.dot(y, z), vec3.dot(z, x))).toBeLessThan(1e-5);
    expect(mat4.equalsApproximately(mat4.multiply(outer, inner), transform)).toBe(true);
  }
});

test.each([true, false])(
  'GPU instances keep their places and colours (hierarchy: %s)',
  async (hierarchy) => {
    const gltf = new GltfBuilder();
    const attributes = {
      TRANSLATION: gltf.accessor('VEC3', [0, 0, 0, 3, 0, 0, 0, 3, 0]),
      ROTATION: gltf.accessor('VEC4', [0, 0, 0, 1, 0, 0.6, 0, 0.8, 1, 0, 0, 0]),
      SCALE: gltf.accessor('VEC3', [1, 1, 1, 2, -3, 4, 1, 2, 0]),
      _COLOR_0: gltf.accessor('VEC3', [1, 0, 0, 0, 1, 0, 0, 0, 0.5]),
    };
    const nodes = [
      { mesh: 0, scale: [1, 2, 3], extensions: { EXT_mesh_gpu_instancing: { attributes } } },
    ];
    const scene = await load({ 'a.gltf': gltf.finish([gltf.mirroredQuad()], { nodes }) });
    const glb = await encodeGlb(scene, { hierarchy });
    expect(await validatorErrors(glb)).toEqual([]);
    if (hierarchy) expect(readContainer(glb, 'a.glb').json.nodes).toHaveLength(1);
    const copy = await load({ 'a.glb': glb });
    expect(worldCorners(copy)).toEqual(near(worldCorners(scene), 4));
    expect(copy.instances.map(({ color }) => color)).toEqual([
      [1, 0, 0],
      [0, 1, 0],
      [0, 0, 0.5],
    ]);
  },
);

test.each([
  [
    'its node and its joints',
    [{ scale: [1, 1, -1], children: [1, 2] }, { mesh: 0, skin: 0 }, {}],
    [0],
    0,
  ],
  ['its joints alone', [{ scale: [1, 1, -1], children: [2] }, { mesh: 0, skin: 0 }, {}], [0, 1], 1],
])('a skin that is mirrored by %s faces outwards', async (_, nodes, roots, warnings) => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  quad.attributes.JOINTS_0 = gltf.accessor('VEC4', new Uint8Array(16));
  quad.attributes.WEIGHTS_0 = gltf.accessor('VEC4', Array(4).fill([1, 0, 0, 0]).flat());
  const fields = { nodes, scenes: [{ nodes: roots }], skins: [{ joints: [2] }] };
  const scene = await load({ 'a.gltf': gltf.finish([quad], fields) });
  expect(scene.warnings).toHaveLength(warnings);
  const glb = await encodeGlb(scene, { hierarchy: true });
  const copy = await load({ 'a.glb': glb });
  expect(copy.warnings).toEqual([]);
  for (const each of [scene, copy, poseScene(scene, scene.nodes)]) {
    const [{ primitive, transform }] = each.instances;
    expect([...primitive.normals]).toEqual(
      near(surfaceNormals(primitive.positions, primitive.indices)),
    );
    expect([...vec3.transformMat4Upper3x3(primitive.normals, transform)]).toEqual(near([0, 0, -1]));
    expect(worldCorners(each).slice(0, 3)).toEqual(
      near([
        [0, 0, 0],
        [0, 1, 0],
        [-1, 0, 0],
      ]),
    );
  }
});

test('whatever is not written is named', async () => {
  const map = createSlot(imageOf(2, 2, () => [1, 1, 1]));
  const material = createMaterial({
    heightMap: map,
    emissiveMap: { ...map, uvSet: 3 },
    extensionNames: ['KHR_materials_ior', 'KHR_materials_dispersion'],
  });
  const primitive = primitiveOf(sheet(), { material, morphTargets: [{ name: 'smile' }] });
  const warnings = [];
  const scene = { ...sceneOf('a', primitive), unread: ['1 camera'] };
  await encodeGlb(scene, { onWarning: (text) => warnings.push(text) });
  const named = ['1 morph target', 'height', 'emissiveTexture', 'dispersion', '1 camera'];
  expect(warnings).toEqual(named.map((word) => expect.stringContaining(word)));
});

test('an object with two materials is one mesh', async () => {
  const obj = 'o wall\nv 0 0 0\nv 1 0 0\nv 0 1 0\nusemtl a\nf 1 2 3\nusemtl b\nf 3 2 1';
  const { json } = readContainer(await encodeGlb(await load({ 'a.obj': obj })), 'a.glb');
  expect(json.meshes).toMatchObject([
    { name: 'wall', primitives: [{ material: 0 }, { material: 1 }] },
  ]);
});

test
  .skipIf(!hasCorpus)
  .each(['Fox', 'RiggedFigure', 'AnimatedMorphSphere', 'InterpolationTest', 'SimpleInstancing'])(
  'with its hierarchy, %s moves as it did',
  async (name) => {
    const scene = await load({ 'a.glb': readFileSync(corpusPath(`gltf/${name}.glb`)) });
    const glb = await encodeGlb(scene, { hierarchy: true });
    expect(await validatorErrors(glb)).toEqual([]);
    const poses = ({ clips = [], ...rest }) =>
      [rest, ...clips.map((clip) => poseScene(rest, sampleClip(rest.nodes, clip, 0.7)))].map(
        worldCorners,
      );
    const [before, after] = [scene, await load({ 'b.glb': glb })].map((each) =>
      poses(each).flat(2),
    );
    expect(after).toHaveLength(before.length);
    expect(after.filter((value, i) => !(Math.abs(value - before[i]) < 1e-3))).toEqual([]);
  },
);

test.each(['jpeg', 'webp'])('%s is for colour, and normals stay lossless', async (colorFormat) => {
  const [color, normal] = [0, 1].map(() => imageOf(64, 64, (u, v) => [u, v, 1]));
  const material = createMaterial({ diffuseMap: createSlot(color), normalMap: createSlot(normal) });
  const glb = await encodeGlb(sceneOf('a', primitiveOf(sheet(), { material })), { colorFormat });
  expect(await validatorErrors(glb)).toEqual([]);
  const types = readContainer(glb, 'a.glb').json.images.map(({ mimeType }) => mimeType);
  expect(types).toEqual([`image/${colorFormat}`, 'image/png']);
  const { diffuseMap } = (await load({ 'a.glb': glb })).instances[0].primitive.material;
  const errors = Array.from(color.data, (value, i) => Math.abs(value - diffuseMap.image.data[i]));
  expect(errors.reduce((a, b) => a + b) / errors.length).toBeLessThan(2);
});

test('JPEG spares a glossiness in alpha, and reaches the maps of variants', async () => {
  const [specularMap, diffuseMap] = [0, 1].map(() =>
    createSlot(imageOf(16, 16, (u, v) => [u, v, 1, 0.4])),
  );
  const material = createMaterial({ glossiness: 1, specularMap });
  const variants = { base: material, materials: [createMaterial({ diffuseMap })] };
  const scene = { ...sceneOf('a', primitiveOf(sheet(), { material, variants })), variants: ['b'] };
  const { json } = readContainer(await encodeGlb(scene, { colorFormat: 'jpeg' }), 'a.glb');
  expect(json.images.map(({ mimeType }) => mimeType)).toEqual(['image/png', 'image/jpeg']);
});

test('meshopt compression halves the bytes, and keeps the shape', async () => {
  const scene = sceneOf('a', sheet(waves, 40));
  const plain = await encodeGlb(scene);
  const small = await encodeGlb(scene, { meshopt: true });
  expect(await validatorErrors(small)).toEqual([]);
  expect(small.length).toBeLessThan(plain.length / 2);
  const { positions, normals } = (await load({ 'a.glb': small })).instances[0].primitive;
  expect([...positions]).toEqual(near(scene.instances[0].primitive.positions, 4));
  expect([...normals]).toEqual(near(scene.instances[0].primitive.normals, 3));
});
