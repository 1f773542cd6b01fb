// Clips on the GPU, against still scenes that were posed on the CPU, and against three.js.
import { AnimationMixer, Raycaster, Vector3 } from 'three';
import { describe, expect, test } from 'vitest';
import { vec3d } from 'wgpu-matrix';
import { hasCorpus } from '../../../test/corpus.js';
import { paint } from '../../../test/maps.js';
import { degreesBetween } from '../../../test/reference.js';
import {
  codesAt,
  FRONT,
  pixelsWhere,
  plainSlot,
  pointAt,
  SIZE,
  squareScene,
  upright,
  useRenderer,
} from '../../../test/render.js';
import { loadBesideThree } from '../../../test/three.js';
import { loadBuiltInScene } from '../../formats/scenes/index.js';
import { sampleClip } from '../../scene/animation/clips.js';
import { poseScene } from '../../scene/animation/pose.js';
import { boundingSphere, sceneBounds } from '../../scene/bounds.js';
import { mapPrimitives, remapPrimitive } from '../../scene/edit.js';
import { sequence } from '../../scene/geometry.js';
import { createCpuTangentGenerator } from '../../tangents/index.js';
import { withTangents } from '../../tangents/scene-tangents.js';

const { draw, renderer } = await useRenderer();

const node = (values = {}) => ({
  name: '',
  translation: [0, 0, 0],
  rotation: [0, 0, 0, 1],
  scale: [1, 1, 1],
  ...values,
});
const channel = (index, property, from, to) => ({
  node: index,
  property,
  interpolation: 'linear',
  times: Float32Array.of(0, 2),
  values: Float32Array.of(...from, ...to),
});
/** Each instance gets the node of its own index. */
const animated = (scene, nodes, ...channels) => ({
  ...scene,
  instances: scene.instances.map((instance, index) => ({ ...instance, node: index })),
  nodes,
  clips: [{ name: 'move', duration: 2, channels }],
});
const posedAt = (scene, time, clip = 0) =>
  poseScene(scene, sampleClip(scene.nodes, scene.clips[clip], time));
const pickAt = (x, y, settings) =>
  renderer.pick(x, y, SIZE, { settings: { ...FRONT, ...settings } });

/** Rounding may move an edge across a pixel's centre, so a few pixels may differ. */
function expectSameImage(a, b) {
  const differing = a.data.filter((code, i) => Math.abs(code - b.data[i]) > 1).length;
  expect(differing).toBeLessThan(0.005 * a.data.length);
  expect(new Set(a.data).size).toBeGreaterThan(2);
}

const bare = await loadBuiltInScene('column', async () => paint(1, 1, () => [0.5, 0.5, 1]));
const column = await withTangents(await createCpuTangentGenerator(), bare);
const WHOLE = { ortho: 4, camera: [1, 1, 5] };

describe('the column', () => {
  test.each([0, 1, 2])(
    'has the skinned frames of the CPU in clip %i, overlays included',
    async (clip) => {
      for (const settings of [{ view: 'tangent', seams: true }, { view: 'normal' }]) {
        const expected = await draw(posedAt(column, 0.7, clip), { ...WHOLE, ...settings });
        // Without tangents of its own, it carries those that it generates at rest.
        for (const scene of [column, bare])
          expectSameImage(
            await draw(scene, { ...WHOLE, ...settings, animation: String(clip), time: 0.7 }),
            expected,
          );
      }
    },
  );

  test('has rebuilt normals that follow the slope of its ridge, where skinned ones do not', async () => {
    await renderer.setScene(column);
    const swell = { animation: 'Swell', time: 1, ortho: 2 };
    for (const y of [3, 11, 20]) {
      const rebuilt = await pickAt(16, y, { ...swell, animatedFrames: 'rebuilt' });
      const [x, height, z] = rebuilt.position;
      // The radius is 0.4 (1 + 0.6 cos²(πy + θ)), and this is its derivative by θ.
      const slope = -0.24 * Math.sin(2 * (Math.PI * height + Math.atan2(x, z)));
      const r = Math.hypot(x, z);
      const normal = [x - (slope * z) / r, -Math.PI * slope * r, z + (slope * x) / r];
      expect(degreesBetween(rebuilt.geometricNormal, normal)).toBeLessThan(1);
      expect((await pickAt(16, y, swell)).geometricNormal[1]).toBeCloseTo(0, 4);
    }
  });

  test('shows no tangent error at rest, and some when it is bent', async () => {
    const size = { width: 320, height: 200 };
    const view = { ...WHOLE, view: 'tangent-error', background: '#000000', animation: 'Bend' };
    // The scale passes this much red at about 4°. The legend lies below row 130.
    const hotPixels = async (scene, time) =>
      pixelsWhere(await draw(scene, { ...view, time }, size), ([red]) => red > 170).filter(
        ([, y]) => y < 130,
      ).length;
    for (const scene of [column, bare]) {
      expect(await hotPixels(scene, 0)).toBe(0);
      expect(await hotPixels(scene, 1)).toBeGreaterThan(200);
    }
  });

  test('gives each side of a split its own moment, and is as it was without a clip', async () => {
    const settings = { ...WHOLE, view: 'normal', animation: 'Bend' };
    const still = await draw(column, { ...settings, animation: undefined });
    const render = (more, options = {}) =>
      renderer.render(SIZE, { settings: { ...FRONT, ...settings, ...more }, ...options });
    const early = await render({ time: 1 });
    const late = await render({ time: 3 });
    const split = await render({ time: 1 }, { compare: { time: 3 } });
    const half = (image, from) =>
      Array.from({ length: 14 * 32 }, (_, i) =>
        codesAt(image, from + (i % 14), Math.floor(i / 14)),
      );
    expect([half(split, 0), half(split, 18)]).toEqual([half(early, 0), half(late, 18)]);
    expect(early.data).not.toEqual(late.data);
    expect((await render({ time: 9 })).data).toEqual(early.data);
    expect((await render({ animation: undefined })).data).toEqual(still.data);
  });

  test('is displaced before it is skinned', async () => {
    const white = mapPrimitives(column, (one) => ({
      ...one,
      material: { ...one.material, heightMap: plainSlot([1, 1, 1]) },
    }));
    await renderer.setScene(white);
    const bent = { ortho: 4, animation: 'Bend', time: 1 };
    const flat = await pickAt(9, 13, bent);
    const raised = await pickAt(9, 13, {
      ...bent,
      relief: 'displacement',
      subdivisions: 2,
      depth: 0.1,
    });
    const level = await pickAt(9, 13, {
      ...bent,
      relief: 'displacement',
      subdivisions: 2,
      midLevel: 1,
    });
    const above = ({ position }) =>
      vec3d.dot(vec3d.subtract(position, flat.position), flat.geometricNormal);
    expect(Math.abs(above(level))).toBeLessThan(1e-3);
    expect(above(raised)).toBeGreaterThan(0.03);
  });
});

test("rebuilt tangents are MikkTSpace's for a sheared surface", async () => {
  const sideways = (x, y) => upright(y, -x);
  const scene = squareScene({}, sideways);
  const { primitive } = scene.instances[0];
  const shear = primitive.positions.map((_, i, all) => (i % 3 === 0 ? 0.5 * all[i + 1] : 0));
  primitive.morphTargets = [{ name: '', positions: shear }];
  await renderer.setScene(animated(scene, [node()], channel(0, 'weights', [0], [1])));
  const tangent = async (animatedFrames) =>
    (await pickAt(16, 16, { animation: 'move', time: 2, animatedFrames })).tangent.slice(0, 3);
  expect(degreesBetween(await tangent('rebuilt'), [0.5, 1, 0])).toBeLessThan(0.01);
  expect(degreesBetween(await tangent('skinned'), [0, 1, 0])).toBeLessThan(0.01);
});

test('a node that turns into its mirror image still shows its front', async () => {
  const scene = animated(squareScene(), [node()], channel(0, 'scale', [1, 1, 1], [-1, 0.5, 1]));
  await renderer.setScene(scene);
  expect((await pickAt(4, 12, { animation: 'move', time: 2 })).uv).toEqual(
    upright(-pointAt(4, 12)[0], 2 * pointAt(4, 12)[1]).map((value) => expect.closeTo(value, 3)),
  );
  expect(await pickAt(4, 4, { animation: 'move', time: 2 })).toBeUndefined();
});

test('nodes that share a mesh have their own weights, which also morph UVs and colours', async () => {
  const filled = (values) => Float32Array.from(Array(9).fill(values).flat());
  const morphTargets = [{ name: '', uvSets: [filled([0.25, 0])], colors: filled([-1, 0, 0, 0]) }];
  const one = squareScene({}, upright, { colors: filled([1, 1, 1, 1]), morphTargets });
  const nodes = [node({ translation: [-1, 0, 0] }), node({ translation: [1, 0, 0] })];
  const pair = { ...one, instances: [one.instances[0], one.instances[0]] };
  const scene = animated(
    pair,
    nodes,
    channel(0, 'weights', [0], [1]),
    channel(1, 'weights', [0], [0.4]),
  );
  for (const view of ['uv', 'diffuse']) {
    const expected = await draw(posedAt(scene, 1.5), { view });
    await draw(posedAt(scene, 0), { view, animation: 'move', time: 0.5 });
    expectSameImage(
      await renderer.render(SIZE, { settings: { ...FRONT, view, animation: 'move', time: 1.5 } }),
      expected,
    );
  }
});

test('a mesh without normals stays flat when a clip folds it', async () => {
  const flat = mapPrimitives(squareScene(), (primitive) => {
    const apart = remapPrimitive(primitive, primitive.indices, sequence(primitive.indices.length));
    const fold = apart.positions.map((_, i, all) => (i % 3 === 2 ? -Math.abs(all[i - 2]) : 0));
    return { ...apart, generatedNormals: true, morphTargets: [{ name: '', positions: fold }] };
  });
  const scene = animated(flat, [node()], channel(0, 'weights', [0], [1]));
  const image = await draw(scene, { view: 'normal', animation: 'move', time: 2 });
  expect(pixelsWhere(image, ([red]) => red !== 37 && red !== 218)).toEqual([]);
});

test('the automatic camera shows the whole of a clip', async () => {
  const scene = animated(squareScene(), [node()], channel(0, 'translation', [0, 0, 0], [8, 0, 0]));
  const automatic = {
    camera: undefined,
    target: undefined,
    ortho: undefined,
    view: 'normal',
    animation: 'move',
  };
  const columns = async (time) =>
    pixelsWhere(await draw(scene, { ...automatic, time }), ([, , blue]) => blue === 255).map(
      ([x]) => x,
    );
  expect([Math.min(...(await columns(0))), Math.max(...(await columns(2)))]).toEqual([2, 29]);
});

test('a clip that the scene lacks is refused, with those that it has', async () => {
  await expect(draw(column, { animation: '3' })).rejects.toThrow(
    'no animation "3"; it has 0 "Bend", 1 "Twist", 2 "Swell"',
  );
});

describe.skipIf(!hasCorpus)('what is picked lies where three.js poses it', () => {
  test.each([
    ['Fox', 2],
    ['RiggedFigure', 0],
    ['MorphStressTest', 1],
    ['AnimatedMorphSphere', 0],
    ['InterpolationTest', 2],
  ])('%s', async (name, clip) => {
    const { scene, theirs } = await loadBesideThree(name);
    const time = 0.37 * scene.clips[clip].duration;
    const mixer = new AnimationMixer(theirs.scene);
    mixer.clipAction(theirs.animations[clip]).play();
    mixer.setTime(time);
    theirs.scene.updateMatrixWorld(true);

    const { center, radius } = boundingSphere(sceneBounds(posedAt(scene, time, clip)));
    // Off centre, so that no ray grazes the edge of a cube.
    center[1] += 0.01 * radius;
    const camera = [center[0], center[1], center[2] + 2 * radius];
    const settings = { camera, target: center, ortho: 2 * radius, animation: String(clip), time };
    const image = await draw(scene, { ...settings, view: 'uv', background: '#0000ff' });
    const covered = pixelsWhere(image, ([, , blue]) => blue === 0);
    expect(covered.length).toBeGreaterThan(12);
    for (const [x, y] of covered.filter((_, i) => i % Math.floor(covered.length / 12) === 0)) {
      const { position } = await pickAt(x, y, settings);
      const ray = new Raycaster(
        new Vector3(position[0], position[1], camera[2]),
        new Vector3(0, 0, -1),
      );
      const [hit] = ray.intersectObject(theirs.scene);
      expect(hit.point.distanceTo(new Vector3(...position)) / radius).toBeLessThan(1e-4);
    }
  });
});
