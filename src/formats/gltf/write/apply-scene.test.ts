import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import { describe, expect, test } from 'vitest';
import { corpusPath, hasCorpus } from '../../../../test/corpus.js';
import { useDevice } from '../../../../test/gpu.js';
import { filesOf, load } from '../../../../test/load.js';
import { paint } from '../../../../test/maps.js';
import {
  byCorner,
  dataUri,
  GltfBuilder,
  quadGlb,
  solidPng,
  validatorErrors,
} from '../../../../test/models.js';
import { diskFiles } from '../../../cli/io/disk-files.js';
import { compare } from '../../../compare/compare.js';
import { sampleClip } from '../../../scene/animation/clips.js';
import { poseScene } from '../../../scene/animation/pose.js';
import { mapMaterials, mapPrimitives, remapPrimitive } from '../../../scene/edit.js';
import { sequence } from '../../../scene/geometry.js';
import { createSlot } from '../../../scene/scene.js';
import { createTangentGenerator } from '../../../tangents/index.js';
import { withTangents } from '../../../tangents/scene-tangents.js';
import { loadScene } from '../../load-scene.js';
import { writeGlb } from '../container.js';
import { applyScene } from './apply-scene.js';
import { openModel } from './edit.js';
import { saveModel } from './save.js';

const device = await useDevice();
const generator = await createTangentGenerator(device);

const leaning = paint(2, 2, () => [0.8, 0.7, 0.85]);
const withNormalMap = (material, uvSet = 0) => ({
  ...material,
  normalMap: createSlot(leaning, { uvSet }),
  normalScale: 1,
});
const baked = (scene) =>
  withTangents(generator, mapMaterials(scene, withNormalMap), { overwrite: true });

/** Patches a file with `change` of its scene. The result must be valid. */
async function patchFile(path, files, change) {
  const before = await loadScene(path, files);
  const model = await openModel(path, files);
  const after = await change(before);
  // A copy, as a command's scene is when it comes back from the browser.
  const warnings = await applyScene(model, before, structuredClone(after));
  const { json, binary } = await saveModel(model);
  const glb = writeGlb(json, binary);
  expect(await validatorErrors(glb)).toEqual([]);
  return { before, after, warnings, json, saved: await load({ 'out.glb': glb }) };
}

const patch = (file, change = baked) => patchFile('in.gltf', filesOf({ 'in.gltf': file }), change);

function expectSameCorners(actual, expected, size, attribute) {
  const [a, b] = [actual, expected].map((scene) =>
    scene.instances.flatMap(({ primitive }) =>
      byCorner(attribute(primitive), size, primitive.indices),
    ),
  );
  expect(a.length).toBe(b.length);
  expect(a.findIndex((value, i) => !(Math.abs(value - b[i]) < 1e-4))).toBe(-1);
}

const textured = (material) => ({
  materials: [material],
  textures: [{ source: 0 }, { source: 1 }],
  images: [{ uri: dataUri(solidPng(200, 100, 50)) }, { uri: dataUri(solidPng(128, 128, 255)) }].map(
    ({ uri }) => ({ uri: uri.replace('application/octet-stream', 'image/png') }),
  ),
});

test('a skinned, morphed mesh gets the tangents of its pose, and its splits everywhere', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  quad.attributes.JOINTS_0 = gltf.accessor('VEC4', new Uint8Array(16));
  quad.attributes.WEIGHTS_0 = gltf.accessor('VEC4', Array(4).fill([1, 0, 0, 0]).flat());
  quad.attributes._ID = gltf.accessor('SCALAR', [1, 2, 3, 4]);
  quad.targets = [{ POSITION: gltf.accessor('VEC3', [0, 0, 1, 0, 0, 2, 0, 0, 3, 0, 0, 4]) }];
  const joint = { rotation: [0.5, 0.5, 0.5, 0.5], scale: [-2, 1, 3] };
  const { before, after, saved, json } = await patch(
    gltf.finish([quad], {
      nodes: [{ mesh: 0, skin: 0 }, joint],
      skins: [{ joints: [1] }],
      scenes: [{ nodes: [0, 1] }],
    }),
  );
  expect(json.accessors[json.meshes[0].primitives[0].attributes._ID].count).toBe(6);
  expectSameCorners(saved, after, 4, (primitive) => primitive.tangents);
  expectSameCorners(saved, before, 3, (primitive) => primitive.morphTargets[0].positions);
  // In the rest pose, U runs along −x on the first triangle.
  const { rest, indices } = saved.instances[0].primitive;
  expect(byCorner(rest.tangents, 4, indices)[0]).toBeCloseTo(-1);
  expect(json.materials).toHaveLength(1);
});

test('flat normals are written, and still follow a morph target', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  delete quad.attributes.NORMAL;
  quad.targets = [{ POSITION: gltf.accessor('VEC3', [0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 1]) }];
  const { before, saved } = await patch(gltf.finish([quad]));
  const morphed = (scene) => poseScene(scene, [{ ...scene.nodes[0], weights: [1] }]);
  expect(saved.instances[0].primitive.generatedNormals).toBeUndefined();
  expectSameCorners(morphed(saved), morphed(before), 3, (primitive) => primitive.normals);
});

test('a new map takes the place of the old, and the rest of the material stays', async () => {
  const gltf = new GltfBuilder();
  const material = {
    extras: { note: 1 },
    pbrMetallicRoughness: { baseColorTexture: { index: 0 } },
    normalTexture: { index: 1, scale: 3 },
    extensions: { KHR_materials_clearcoat: { clearcoatFactor: 1 } },
  };
  const fields = { ...textured(material), extensionsUsed: ['KHR_materials_clearcoat'] };
  const { json, saved } = await patch(
    gltf.finish([{ ...gltf.mirroredQuad(), material: 0 }], fields),
  );
  expect(json.materials).toEqual([{ ...material, normalTexture: { index: 1, scale: 1 } }]);
  expect(json.images).toHaveLength(2);
  expect(saved.instances[0].primitive.material.normalMap.image.data).toEqual(leaning.data);
});

test('a new base colour goes into specular-glossiness, and the rest of that stays', async () => {
  const gltf = new GltfBuilder();
  const name = 'KHR_materials_pbrSpecularGlossiness';
  const glossy = {
    diffuseFactor: [0, 0, 0, 1],
    specularFactor: [1, 0.5, 0],
    specularGlossinessTexture: { index: 0 },
  };
  const file = gltf.finish([{ ...gltf.mirroredQuad(), material: 0 }], {
    ...textured({ extensions: { [name]: glossy } }),
    extensionsUsed: [name],
  });
  const diffuseMap = createSlot(paint(1, 1, () => [0.2, 1, 0]));
  const { saved } = await patch(file, (scene) =>
    mapMaterials(scene, (material) => ({ ...material, diffuse: [1, 1, 1, 1], diffuseMap })),
  );
  const { material } = saved.instances[0].primitive;
  expect(material).toMatchObject({
    diffuse: [1, 1, 1, 1],
    specular: [1, 0.5, 0],
    glossiness: 1,
    specularMap: {},
  });
  expect(material.diffuseMap.image.data).toEqual(diffuseMap.image.data);
});

test('every slot is written with its factors, over specular-glossiness too', async () => {
  const gltf = new GltfBuilder();
  const name = 'KHR_materials_pbrSpecularGlossiness';
  const file = gltf.finish([{ ...gltf.mirroredQuad(), material: 0 }], {
    ...textured({ extensions: { [name]: { diffuseTexture: { index: 0 } } } }),
    extensionsUsed: [name],
    extensionsRequired: [name],
  });
  const [color, packed] = [0.2, 0.6].map((level) => createSlot(paint(1, 1, () => [level, 1, 0])));
  const values = {
    diffuseMap: color,
    emissiveMap: { ...color, transform: { offset: [0.5, 0], rotation: 0, scale: [2, 2] } },
    occlusionMap: packed,
    metallicRoughnessMap: packed,
    emissive: [4, 2, 0],
    metallic: 1,
    roughness: 0.5,
    alphaMode: 'mask',
  };
  const { json, saved } = await patch(file, (scene) =>
    mapMaterials(scene, (material) => ({ ...material, ...values })),
  );
  const { material } = saved.instances[0].primitive;
  expect(material).toMatchObject({ emissive: [4, 2, 0], roughness: 0.5, alphaMode: 'mask' });
  for (const [slot, { image, transform }] of Object.entries(values).slice(0, 4))
    expect(material[slot]).toMatchObject({ image: { data: image.data }, transform });
  expect(material.occlusionMap.image).toBe(material.metallicRoughnessMap.image);
  expect(json.extensionsRequired).toBeUndefined();
});

test('a primitive that was not changed keeps the material that it shared', async () => {
  const gltf = new GltfBuilder();
  const quad = { ...gltf.mirroredQuad(), material: 0 };
  const { json } = await patch(gltf.finish([quad, quad], { materials: [{ name: 'a' }] }), (scene) =>
    baked({ ...scene, instances: scene.instances.slice(1) }),
  );
  expect(json.meshes[0].primitives[0]).toEqual(quad);
  expect(json.materials.map((material) => 'normalTexture' in material)).toEqual([false, true]);
});

test('nodes that share a mesh but not its change get a mesh each', async () => {
  const gltf = new GltfBuilder();
  const fields = { nodes: [{ mesh: 0 }, { mesh: 0 }], scenes: [{ nodes: [0, 1] }] };
  const { saved } = await patch(gltf.finish([gltf.mirroredQuad()], fields), async (scene) => ({
    ...scene,
    instances: [(await baked(scene)).instances[0], scene.instances[1]],
  }));
  const counts = saved.instances.map(({ primitive }) => primitive.positions.length / 3);
  expect(counts).toEqual([6, 4]);
  expect(saved.instances[1].primitive.material.normalMap).toBeUndefined();
});

/** Gives every corner a vertex and UVs of its own in `uvSet`, as an unwrapper might. */
const unwrapped = (uvSet) => (scene) =>
  withTangents(
    generator,
    mapPrimitives(scene, (old) => {
      const primitive = remapPrimitive(old, old.indices, sequence(old.indices.length));
      const uvSets = [...primitive.uvSets];
      uvSets[uvSet] = Float32Array.of(0, 0, 0, 0.4, 0.4, 0, 0.5, 0.5, 0.5, 1, 1, 0.5);
      const material = withNormalMap(primitive.material, uvSet);
      return { ...primitive, uvSets, material, colors: undefined };
    }),
  );

test('a new UV set is added to a Draco mesh, beside the old', async () => {
  const { before, after, saved, warnings } = await patch(
    await quadGlb(KHRDracoMeshCompression),
    unwrapped(1),
  );
  expectSameCorners(saved, before, 2, (primitive) => primitive.uvSets[0]);
  expectSameCorners(saved, after, 2, (primitive) => primitive.uvSets[1]);
  expect(saved.instances[0].primitive.material.normalMap.uvSet).toBe(1);
  expect(warnings).toEqual([]);
});

test('replacing the UVs of an old map is warned of, and vertex colours can go', async () => {
  const gltf = new GltfBuilder();
  const quad = { ...gltf.mirroredQuad(), material: 0 };
  quad.attributes.COLOR_0 = gltf.accessor('VEC3', Array(12).fill(0.5));
  const file = gltf.finish([quad], textured({ occlusionTexture: { index: 0 } }));
  const { warnings, saved } = await patch(file, unwrapped(0));
  expect(warnings).toEqual([
    'in.gltf: "mesh 0": its occlusionTexture was made for the UVs that were replaced',
  ]);
  expect(saved.instances[0].primitive.colors).toBeUndefined();
});

test('other triangles are refused', async () => {
  const reordered = (scene) =>
    mapPrimitives(scene, (old) => ({ ...old, indices: old.indices.toReversed() }));
  await expect(patch(await quadGlb(), reordered)).rejects.toThrow('its triangles were changed');
});

describe.skipIf(!hasCorpus)('corpus', () => {
  test.each([
    'Fox.glb',
    'MorphStressTest.glb',
    'NegativeScaleTest.glb',
    'GlamVelvetSofa.glb',
    'SimpleInstancing.glb',
  ])('%s looks like the changed scene, and moves as before', async (name) => {
    const path = corpusPath(`gltf/${name}`);
    const { before, after, saved } = await patchFile(path, diskFiles(path), async (scene) => {
      const instances = scene.instances.filter(({ primitive }) => primitive.uvSets.length > 0);
      const changed = (await baked({ ...scene, instances })).instances;
      return {
        ...scene,
        instances: scene.instances.map((one) => changed[instances.indexOf(one)] ?? one),
      };
    });
    const figures = await compare(device, after, saved, { size: 32 });
    expect(figures).toMatchObject({ colorDifference: 0, outlineOverlap: 1 });
    expect(figures.meanAngle).toBeLessThan(0.01);
    expect(saved.nodes).toEqual(before.nodes);
    for (const index of before.clips?.keys() ?? []) {
      const posed = (scene) => poseScene(scene, sampleClip(scene.nodes, scene.clips[index], 0.4));
      expectSameCorners(posed(saved), posed(before), 3, (primitive) => primitive.positions);
    }
  });
});
