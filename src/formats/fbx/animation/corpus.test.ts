// Rigs from Blender and Maya, against the OBJs that those programs wrote of single frames.
import { existsSync, readFileSync } from 'node:fs';
import { AnimationMixer, Vector3 } from 'three';
import { GLTFLoader } from 'three/addons/loaders/GLTFLoader.js';
import { describe, expect, test } from 'vitest';
import { vec3d } from 'wgpu-matrix';
import { corpusPath } from '../../../../test/corpus.js';
import { load, near, worldCorners } from '../../../../test/load.js';
import { validatorErrors } from '../../../../test/models.js';
import { sampleClip } from '../../../scene/animation/clips.js';
import { poseScene } from '../../../scene/animation/pose.js';
import { encodeGlb } from '../../gltf/write/write-glb.js';

const pathOf = (name = '') => corpusPath(`../corpus-extra/fbx-rigs/${name}`);
const open = (name: string) => load({ [name]: readFileSync(pathOf(name)) }, { textures: false });

async function posedByThree(glb, clip: number, time: number) {
  const { scene, animations } = await new GLTFLoader().parseAsync(glb.buffer, '');
  const mixer = new AnimationMixer(scene);
  mixer.clipAction(animations[clip]).play();
  // At its very end, a looping clip would start again.
  mixer.setTime(Math.min(time, animations[clip].duration - 1e-6));
  scene.updateMatrixWorld(true);
  return scene
    .getObjectsByProperty('isMesh', true)
    .flatMap((mesh) =>
      Array.from({ length: mesh.geometry.attributes.position.count }, (_, i) =>
        mesh.getVertexPosition(i, new Vector3()).applyMatrix4(mesh.matrixWorld).toArray(),
      ),
    );
}

/** The farthest that a point of either set lies from the other, over the longest side of the second. */
function relativeError(ours, theirs) {
  const farthest = (from, to) =>
    Math.max(...from.map((a) => Math.min(...to.map((b) => vec3d.distance(a, b)))));
  const sides = [0, 1, 2]
    .map((axis) => theirs.map((point) => point[axis]))
    .map((values) => Math.max(...values) - Math.min(...values));
  return Math.max(farthest(ours, theirs), farthest(theirs, ours)) / Math.max(...sides);
}

const FILES = {
  blender_279_sausage: { suffix: '7400_binary', metres: 1, firstFrame: 0 },
  blender440_shape_weight_anim: { suffix: '7400_binary', metres: 1, firstFrame: 0 },
  maya_game_sausage: { suffix: '7500_binary_combined', metres: 0.01, firstFrame: 1 },
};

describe.skipIf(!existsSync(pathOf()))('the rigs of corpus-extra', () => {
  test.each([
    ['blender_279_sausage', 'base_0', 0],
    ['blender_279_sausage', 'spin_15', 1],
    ['blender_279_sausage', 'wiggle_20', 2],
    ['blender440_shape_weight_anim', '5', 0],
    ['blender440_shape_weight_anim', '15', 0],
    ['blender440_shape_weight_anim', '25', 0],
    ['maya_game_sausage', 'wiggle_10', 0],
    ['maya_game_sausage', 'wiggle_18', 0],
  ])(
    '%s at %s is within a thousandth of its OBJ, here and in three.js',
    async (name, frame, clip) => {
      const { suffix, metres, firstFrame } = FILES[name];
      const scene = await open(`${name}_${suffix}.fbx`);
      expect(scene.warnings).toEqual([]);
      const time = (Number(frame.split('_').pop()) - firstFrame) / 24;
      const theirs = worldCorners(await open(`${name}_${frame}.obj`)).map((point) =>
        vec3d.scale(point, metres),
      );
      const glb = await encodeGlb(scene, { hierarchy: true });
      expect(await validatorErrors(glb)).toEqual([]);
      const ours = worldCorners(poseScene(scene, sampleClip(scene.nodes, scene.clips[clip], time)));
      expect(relativeError(ours, theirs)).toBeLessThan(0.001);
      expect(relativeError(await posedByThree(glb, clip, time), theirs)).toBeLessThan(0.001);
    },
  );

  test('Maya’s weighted and stepped keys have Maya’s values, as ufbx lists them', async () => {
    const { nodes, clips } = await open('maya_anim_interpolation_7700_binary.fbx');
    const byFrame = {
      1: -0.855245,
      3: -1.17802,
      7: -0.808958,
      9: -1.14293,
      24.97: -4,
      25: -6,
      25.03: -8,
      49.97: -14,
      50: -16,
      50.03: -14,
    };
    const centimetres = Object.keys(byFrame).map(
      (frame) => 100 * sampleClip(nodes, clips[0], Number(frame) / 30)[0].translation[0],
    );
    expect(centimetres).toEqual(near(Object.values(byFrame), 3));
  });
});
