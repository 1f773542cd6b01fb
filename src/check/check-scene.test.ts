import { describe, expect, it } from 'vitest';
import { ball, cube, joined, placed, primitiveOf, sceneOf, sheet } from '../../test/bake-scenes.js';
import { bakePair } from '../../test/check-bakes.js';
import { MESH_FAULTS, turnTangents } from '../../test/check-mesh-faults.js';
import { flipGreen, onBlack } from '../../test/check-trials.js';
import { corpusPath, hasCorpus } from '../../test/corpus.js';
import { useDevice } from '../../test/gpu.js';
import { paintGrey, paintNormals, repaint } from '../../test/maps.js';
import { grid, torus } from '../../test/meshes.js';
import { bake } from '../bake/index.js';
import { readImage, readScene } from '../cli/io/input.js';
import { createMaterial, createSlot, withTangents } from '../formats/index.js';
import { withMap } from '../render/materials/with-map.js';
import { createTangentGenerator } from '../tangents/index.js';
import { applyFix, checkMap, checkScene, findingMarks } from './index.js';

const device = await useDevice();
const generator = await createTangentGenerator(device);

const check = (scene) => checkScene(generator, scene);
const summary = async (scene) =>
  (await check(scene)).map(({ severity, code }) => `${severity} ${code}`);
const faults = async (scene) =>
  (await check(scene)).filter(({ severity }) => severity === 'fault').map(({ code }) => code);
const primitiveIn = (scene) => scene.instances[0].primitive;

const bumps = paintNormals(64, 64, (x, y) => {
  const [s, t] = [x, y].map((at) => (at * Math.PI) / 8);
  return [-0.5 * Math.cos(s) * Math.sin(t), 0.5 * Math.sin(s) * Math.cos(t), 1];
});

async function mapped(geometry, { map = bumps, slot = {}, method = 'mikktspace' } = {}) {
  const material = createMaterial({ normalMap: createSlot(map, slot) });
  return withTangents(generator, sceneOf('model', primitiveOf(geometry, { material })), { method });
}

async function expectFixed(scene) {
  const [finding] = await check(scene);
  expect(await summary(await applyFix(device, scene, structuredClone(finding)))).toEqual([]);
}

const ring = await mapped(torus(600));

describe('a valid model', () => {
  it.each([
    ['mirrored UVs', torus(576, (u, v) => [2 * Math.abs(u - 0.5), v]), {}],
    ['stretched, tiled UVs', torus(600, (u, v) => [12 * u, v]), {}],
    [
      'a turned texture',
      torus(600),
      { transform: { offset: [0.3, 0], rotation: 1, scale: [2, -2] } },
    ],
    ['a mirrored sampler', torus(600, (u, v) => [u + 1, v]), { wrapU: 'mirror-repeat' }],
  ])('has no findings with %s, and shows a flipped green', async (_, geometry, slot) => {
    expect(await summary(await mapped(geometry, { slot }))).toEqual([]);
    expect(await summary(await mapped(geometry, { slot, map: flipGreen(bumps) }))).toEqual([
      'fault green-flipped',
    ]);
  });

  it('has no findings with 8-bit tangents', async () => {
    const tangents = primitiveIn(ring).tangents.map((value) => Math.round(value * 127) / 127);
    expect(await summary(sceneOf('model', { ...primitiveIn(ring), tangents }))).toEqual([]);
  });

  it('has only notes where there is no normal map to spoil', async () => {
    const broken = MESH_FAULTS['tangents-wrong-sign']({
      ...primitiveIn(ring),
      material: createMaterial(),
    });
    expect(await summary(sceneOf('model', broken))).toEqual(['note tangents-wrong-sign']);
  });
});

describe('a faulty mesh', () => {
  it.each(Object.keys(MESH_FAULTS))('gets just %s, once for all its primitives', async (code) => {
    const scene = sceneOf('model', ...[0, 1].map(() => MESH_FAULTS[code](primitiveIn(ring))));
    const findings = await check(scene);
    const severity = code === 'tangents-missing' ? 'note' : 'fault';
    expect(findings).toMatchObject([
      { code, severity, places: [{ instance: 0 }, { instance: 1 }] },
    ]);
    if (findings[0].fix) await expectFixed(scene);
  });

  it('is told how far its tangents are from MikkTSpace', async () => {
    const scene = sceneOf('model', turnTangents(primitiveIn(ring), 8));
    const [{ code, severity, evidence }] = await check(scene);
    expect([code, severity]).toEqual(['tangents-not-mikktspace', 'note']);
    expect(evidence.meanDegrees).toBeCloseTo(8, 2);
    await expectFixed(scene);
  });

  it('has one bad tangent marked, in world space', async () => {
    const square = primitiveIn(await mapped(sheet()));
    const tangents = square.tangents.with(4, NaN);
    const scene = placed(
      sceneOf('model', { ...square, tangents }),
      [3, 0, 0, 0, 0, 3, 0, 0, 0, 0, 3, 0, 0, 0, 5, 1],
    );
    const [finding] = await check(scene);
    expect([finding.code, ...finding.places[0].triangles]).toEqual(['tangents-invalid', 0]);
    expect([...findingMarks(scene, finding)]).toEqual(
      [2, 1, 5].map((value) => expect.closeTo(value)),
    );
  });

  it('is only noted when its wrong sign cancels a flipped green', async () => {
    const inverted = sceneOf('model', MESH_FAULTS['tangents-wrong-sign'](primitiveIn(ring)));
    const scene = withMap(inverted, 'normal', flipGreen(bumps));
    expect(await summary(scene)).toEqual(['note tangents-wrong-sign']);
    await expectFixed(scene);
  });

  it('has a hard edge with no seam as a fault only if the map was baked across it', async () => {
    const slope = (side) =>
      grid(1, 1, (s, t) => {
        const x = s - (side < 0 ? 1 : 0);
        return [x, t, -Math.abs(x), side * Math.SQRT1_2, 0, Math.SQRT1_2, 0.5 + x / 2, 1 - t];
      });
    const roof = joined([slope(-1), slope(1)]);
    const rounded = paintNormals(64, 64, (x) => [
      Math.sign(31.5 - x) * Math.max(0, 1 - Math.abs(31.5 - x) / 8),
      0,
      1,
    ]);
    expect(await summary(await mapped(roof))).toEqual(['note hard-edge-without-seam']);
    expect(await faults(await mapped(roof, { map: rounded }))).toEqual(['hard-edge-without-seam']);
    expect(await summary(await mapped(joined(cube(1))))).toEqual([]);
  });
});

describe('a map on its mesh', async () => {
  const { low, high } = bakePair(108);
  const framed = await withTangents(generator, low);
  const baked = async (options) =>
    (await bake(device, low, high, { size: 192, ...options })).maps[0].normal;
  const objectSpace = await baked({ space: 'object' });
  const unpadded = await baked({ padding: 0 });

  it.each([
    ['object-space', objectSpace],
    ['object-space', repaint(objectSpace, ([x, y, z]) => [x, 1 - z, y])],
    ['missing-padding', onBlack(unpadded, low)],
    ['height-map', paintGrey(64, 64, (x, y) => 0.5 + 0.5 * Math.sin(x / 2) * Math.sin(y / 3))],
  ])('%# gets just %s, which its fix corrects', async (code, map) => {
    const scene = withMap(framed, 'normal', map);
    expect(await summary(scene)).toEqual([`fault ${code}`]);
    await expectFixed(scene);
  });

  it('has its unpadded seams marked on the surface', async () => {
    const scene = withMap(sceneOf('ball', joined(ball(8))), 'normal', bumps);
    const cutOut = withMap(
      scene,
      'normal',
      onBlack(
        paintNormals(128, 128, () => [0, 0, 1]),
        scene,
      ),
    );
    const marks = findingMarks(cutOut, (await check(cutOut))[0]);
    expect(marks.length).toBe(600);
    for (let at = 0; at < marks.length; at += 3) {
      // On the edges of the cube that the ball was made of, the two largest coordinates are equal.
      const [, middle, largest] = marks
        .slice(at, at + 3)
        .map(Math.abs)
        .sort();
      expect(largest - middle).toBeLessThan(0.08);
    }
  });

  it('reads a bake on sheared UVs, and makes no guess at straight ribs on them', async () => {
    const shear = (x, y) => [0.05 + 0.3 * (x + 2 * y), 0.95 - 0.9 * y];
    const flat = sceneOf('low', sheet(undefined, 1, shear));
    const bothWays = async (height) => {
      const { scene } = await bake(device, flat, sceneOf('high', sheet(height, 64)), { size: 128 });
      const flipped = flipGreen(primitiveIn(scene).material.normalMap.image);
      return [await summary(scene), await summary(withMap(scene, 'normal', flipped))].map(String);
    };
    const dimples = (x, y) => 0.02 * Math.sin(12 * x) * Math.sin(18 * y);
    expect(await bothWays(dimples)).toEqual(['', 'fault green-flipped']);
    // Ribs that lean one way on the surface lean the other way in the map.
    const ribs = (x, y) => 0.01 * Math.sin(25 * (x + y));
    expect(await bothWays(ribs)).toEqual(['note green-unknown', 'note green-unknown']);
  });
});

describe.skipIf(!hasCorpus)('the corpus', () => {
  it.each([
    'NormalTangentMirrorTest.glb',
    'TextureTransformMultiTest.glb',
    'Lantern-quantized/Lantern.gltf',
  ])('has no fault in %s', async (name) =>
    expect(await faults(await readScene(corpusPath(`gltf/${name}`)))).toEqual([]),
  );

  it('has TwoSidedPlane’s w = 1, where its UVs ask for −1', async () => {
    const scene = await readScene(corpusPath('gltf/TwoSidedPlane/TwoSidedPlane.gltf'));
    expect(await faults(scene)).toEqual(['tangents-wrong-sign']);
  });

  it.each([
    ['bake/blender-tangent.png', []],
    ['bake/blender-object.png', ['object-space']],
    ['maps/brickwall_height.png', ['height-map']],
    ['maps/brickwall_albedo.png', ['not-normalized']],
  ])('has in %s the faults %j', async (name, expected) => {
    const findings = checkMap(await readImage(corpusPath(name)));
    expect(findings.filter(({ severity }) => severity === 'fault').map(({ code }) => code)).toEqual(
      expected,
    );
  });
});
