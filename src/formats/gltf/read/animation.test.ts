import { AnimationMixer, LoopOnce, Matrix4, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { hasCorpus } from '../../../../test/corpus.js';
import { load } from '../../../../test/load.js';
import { byCorner, GltfBuilder } from '../../../../test/models.js';
import { loadBesideThree } from '../../../../test/three.js';
import { sampleChannel, sampleClip } from '../../../scene/animation/clips.js';
import { ancestry } from '../../../scene/animation/nodes.js';
import { poseScene, restPrimitive } from '../../../scene/animation/pose.js';
import { mapMaterials } from '../../../scene/edit.js';
import { createScene } from '../../../scene/scene.js';
import { withTangents } from '../../../tangents/scene-tangents.js';
import { LIMITS } from '../../limits.js';
import { pack, unpack } from '../../transfer.js';
import { codedWarnings } from '../../warnings.js';

const near = (values) => [...values].map((value) => expect.closeTo(value, 5));
const QUAD = [0, 0, 0, 0, 1, 0, -1, 0, 0, 1, 0, 0];

/** A quad, morphed half way along Z and skinned to a joint at X = 2, which a clip moves to X = 4. */
function rig(change?) {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  Object.assign(quad.attributes, {
    TANGENT: gltf.accessor('VEC4', Array(4).fill([1, 0, 0, 1]).flat()),
    JOINTS_0: gltf.accessor('VEC4', Uint8Array.from(Array(4).fill([0, 9, 0, 0]).flat())),
    WEIGHTS_0: gltf.accessor('VEC4', Array(4).fill([1, 0, 0, 0]).flat()),
  });
  const target = {
    POSITION: gltf.accessor('VEC3', [0, 0, 2, 0, 0, 4, 0, 0, 6, 0, 0, 8]),
    TANGENT: gltf.accessor('VEC3', Array(12).fill(0)),
    TEXCOORD_0: gltf.accessor('VEC2', Array(8).fill(2)),
  };
  const input = gltf.accessor('SCALAR', [0, 2]);
  const json = gltf.finish([], {
    meshes: [
      {
        primitives: [{ ...quad, targets: [target] }],
        weights: [0.5],
        extras: { targetNames: ['lift'] },
      },
    ],
    nodes: [
      { mesh: 0, skin: 0 },
      { name: 'bone', matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 2, 0, 0, 1] },
      { name: 'body_low', children: [0, 1] },
    ],
    scenes: [{ nodes: [2] }],
    skins: [{ joints: [1] }],
    animations: [
      {
        samplers: [
          { input, output: gltf.accessor('VEC3', [2, 0, 0, 4, 0, 0]) },
          { input, output: gltf.accessor('SCALAR', [0, 1]), interpolation: 'STEP' },
        ],
        channels: [
          { sampler: 0, target: { node: 1, path: 'translation' } },
          { sampler: 1, target: { node: 0, path: 'weights' } },
        ],
      },
    ],
  });
  change?.(json, gltf);
  return load({ 'a.gltf': json });
}

const DEFAULT_POSE = [2, 0, 1, 2, 1, 2, 1, 0, 3, 3, 0, 4];
const at = (scene, time, clip = scene.clips[0]) =>
  poseScene(scene, sampleClip(scene.nodes, clip, time));
const primitiveOf = (scene) => scene.instances[0].primitive;

test('a scene keeps its hierarchy and rest pose, and can be posed again', async () => {
  const scene = await rig();
  const primitive = primitiveOf(scene);
  expect(scene.warnings).toEqual([]);
  expect([...ancestry(scene.nodes, scene.instances[0].node)]).toEqual([0, 2]);
  expect(scene.nodes[1]).toMatchObject({ name: 'bone', parent: 2, translation: [2, 0, 0] });
  expect(scene.clips[0].duration).toBe(2);
  expect(primitive.morphTargets[0].name).toBe('lift');
  expect(Math.max(...primitive.influences[0].joints)).toBe(0);
  expect([...primitive.positions]).toEqual(DEFAULT_POSE);
  expect(primitive.uvSets[0][0]).toBe(1);
  expect([...restPrimitive(primitive).positions]).toEqual(QUAD);

  const moved = primitiveOf(at(scene, 1));
  expect([...moved.positions]).toEqual([3, 0, 0, 3, 1, 0, 2, 0, 0, 4, 0, 0]);
  expect(moved.uvSets[0][0]).toBe(0);
  expect(poseScene(at(scene, 2), scene.nodes)).toEqual(scene);
  expect(unpack(await new Blob(pack(scene)).arrayBuffer())).toEqual(scene);
});

test('splitting vertices keeps every pose, and drops tangents that no longer fit', async () => {
  const scene = await rig();
  const split = {
    remap: Uint32Array.of(0, 1, 2, 3, 0, 1),
    indices: Uint32Array.of(0, 1, 2, 4, 3, 5),
    tangents: new Float32Array(24).fill(1),
  };
  const result = await withTangents({ generateBatch: async () => [split] }, scene, {
    overwrite: true,
  });
  for (const time of [0, 1, 2]) {
    const [before, after] = [scene, result].map((version) => primitiveOf(at(version, time)));
    expect(byCorner(after.positions, 3, after.indices)).toEqual(
      byCorner(before.positions, 3, before.indices),
    );
    expect(byCorner(after.uvSets[0], 2, after.indices)).toEqual(
      byCorner(before.uvSets[0], 2, before.indices),
    );
  }
  expect(primitiveOf(result).tangents).toBe(split.tangents);
  expect(restPrimitive(primitiveOf(result)).tangents).toBeUndefined();
  expect(primitiveOf(result).morphTargets[0].tangents).toBeUndefined();
});

test('a scene with no nodes is its own pose, and mapping keeps materials shared', async () => {
  const primitive = primitiveOf(await rig());
  const scene = createScene('plain', [primitive, { ...primitive }]);
  expect(poseScene(scene, []).instances).toEqual(scene.instances);
  const [a, b] = mapMaterials(scene, (material) => ({ ...material, name: 'new' })).instances;
  expect(a.primitive.material.name).toBe('new');
  expect(a.primitive.material).toBe(b.primitive.material);
});

describe('interpolation', () => {
  const channel = (property, interpolation, times, values) => ({
    ...{ node: 0, property, interpolation },
    ...{ times: Float32Array.from(times), values: Float32Array.from(values) },
  });

  test('a cubic reproduces t³, and holds its ends', () => {
    const cubic = channel('weights', 'cubic', [1, 3], [3, 1, 3, 27, 27, 27]);
    expect([0, 1.5, 2, 9].flatMap((time) => sampleChannel(cubic, time))).toEqual(
      near([1, 3.375, 8, 27]),
    );
  });

  test('a rotation turns evenly, the short way', () => {
    const turn = channel(
      'rotation',
      'linear',
      [0, 3],
      [0, 0, 0, 1, 0, 0, -(0.5 ** 0.5), -(0.5 ** 0.5)],
    );
    const half = Math.PI / 12;
    expect(sampleChannel(turn, 1)).toEqual(near([0, 0, Math.sin(half), Math.cos(half)]));
  });
});

describe('what the default pose does not need only warns', () => {
  const sampler = (json) => json.animations[0].samplers[0];
  const channels = (json) => json.animations[0].channels;

  test.each([
    [(json) => (channels(json)[0] = null), 'channel should be an object'],
    [(json) => (channels(json)[0].sampler = 7), 'names samplers[7]'],
    [(json) => (channels(json)[0].target.node = 7), 'names nodes[7]'],
    [(json) => (channels(json)[0].target.path = 'weights'), 'nodes[1] has no morph targets'],
    [(json) => (channels(json)[0].target.path = 'rotation'), 'need 8 numbers, but it has 6'],
    [(json) => delete sampler(json).output, 'output should be an index'],
    [(json) => (sampler(json).interpolation = 'SMOOTH'), 'should be one of STEP'],
    [(json, gltf) => (sampler(json).input = gltf.accessor('SCALAR', [2, 1])), 'out of order'],
    [(json, gltf) => (sampler(json).input = gltf.accessor('SCALAR', [0, NaN])), 'not numbers'],
  ])('channel %$', async (damage, message) => {
    const scene = await rig(damage);
    expect(codedWarnings(scene)).toEqual([
      { code: 'animation-skipped', text: expect.stringContaining(message) },
    ]);
    expect(scene.clips[0].channels.map(({ property }) => property)).toEqual(['weights']);
    expect([...primitiveOf(scene).positions]).toEqual(DEFAULT_POSE);
  });

  test.each([[[0, 1]], [[0]]])('an unused skin with joints %j', async (joints) => {
    const scene = await rig((json, gltf) => {
      json.skins.push({ joints, inverseBindMatrices: gltf.accessor('MAT4', Array(16).fill(NaN)) });
    });
    expect(codedWarnings(scene).map(({ code }) => code)).toEqual(['skin-invalid']);
    expect(scene.skins[1].inverseBindMatrices ?? []).not.toContain(NaN);
  });

  test('NaN in a morph target with no weight', async () => {
    const scene = await rig((json, gltf) => {
      const POSITION = gltf.accessor('VEC3', Array(12).fill(NaN));
      json.meshes[0].primitives[0].targets.push({ POSITION });
      delete json.animations;
    });
    expect(codedWarnings(scene).map(({ code }) => code)).toEqual(['values-not-finite']);
    expect([...primitiveOf(scene).morphTargets[1].positions]).toEqual(Array(12).fill(0));
  });

  test('morph targets past their limit', async () => {
    const scene = await rig((json, gltf) => {
      // With flat normals each corner is a vertex, and each target is stored for all of them.
      const corners = 300_000;
      const [primitive] = json.meshes[0].primitives;
      delete primitive.attributes.NORMAL;
      delete json.nodes[0].skin;
      delete json.animations;
      const bufferView = gltf.view(new Uint8Array(corners).map((_, i) => i % 3));
      const indices = { bufferView, type: 'SCALAR', componentType: 5121, count: corners };
      primitive.indices = json.accessors.push(indices) - 1;
      const count = Math.ceil(LIMITS.morphTargetBytes / (corners * 12));
      primitive.targets = Array(count).fill({ POSITION: primitive.targets[0].POSITION });
    });
    expect(scene.warnings).toEqual([expect.stringContaining('pass the limit of 1 GiB')]);
    expect(primitiveOf(scene).morphTargets).toBeUndefined();
    expect([...primitiveOf(scene).positions.subarray(0, 6)]).toEqual([0, 0, 1, 0, 1, 2]);
  });
});

describe.skipIf(!hasCorpus)('poses match three.js', () => {
  /** The world position of each corner. */
  const ourCorners = (instances) =>
    instances.flatMap(({ primitive: { positions, indices }, transform }) => {
      const matrix = new Matrix4().fromArray(transform);
      return [...indices].map((i) =>
        new Vector3().fromArray(positions, i * 3).applyMatrix4(matrix),
      );
    });

  function theirCorners(root) {
    const corners = [];
    root.updateMatrixWorld(true);
    root.traverse((mesh) => {
      if (!mesh.isMesh) return;
      const { index, attributes } = mesh.geometry;
      for (let copy = 0; copy < (mesh.isInstancedMesh ? mesh.count : 1); copy++) {
        const matrix = new Matrix4();
        if (mesh.isInstancedMesh) mesh.getMatrixAt(copy, matrix);
        matrix.premultiply(mesh.matrixWorld);
        for (const i of index?.array ?? Array(attributes.position.count).keys())
          corners.push(mesh.getVertexPosition(i, new Vector3()).applyMatrix4(matrix));
      }
    });
    return corners;
  }

  function expectSamePose(scene, root) {
    const ours = ourCorners(scene.instances);
    const theirs = theirCorners(root);
    expect(ours.length).toBe(theirs.length);
    const size = theirs.reduce((most, corner) => Math.max(most, corner.length()), 0);
    const error = ours.reduce((most, corner, i) => Math.max(most, corner.distanceTo(theirs[i])), 0);
    // Both sides round to 32 bits along a chain of joints.
    expect(error / size).toBeLessThan(1e-5);
  }

  test.each([
    ['Fox', 3],
    ['RiggedFigure', 1],
    ['MorphStressTest', 3],
    ['InterpolationTest', 9],
    ['SimpleInstancing', 0],
  ])('%s', async (name, clipCount) => {
    const { scene, theirs } = await loadBesideThree(name);

    expect(scene.warnings).toEqual([]);
    expect(scene.clips ?? []).toHaveLength(clipCount);
    expectSamePose(scene, theirs.scene);
    expectSamePose(poseScene(scene, scene.nodes), theirs.scene);
    const mixer = new AnimationMixer(theirs.scene);
    scene.clips?.forEach((clip, i) => {
      expect(clip.duration).toBe(theirs.animations[i].duration);
      mixer.stopAllAction().clipAction(theirs.animations[i]).setLoop(LoopOnce).play();
      for (const time of [0.13 * clip.duration, 0.71 * clip.duration]) {
        mixer.setTime(time);
        expectSamePose(at(scene, time, clip), theirs.scene);
      }
    });
  });
});
