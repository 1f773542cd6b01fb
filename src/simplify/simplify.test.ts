import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { simplifiedByPeer } from '../../bench/simplify/peer.mjs';
import {
  cube,
  imageOf,
  joined,
  moved,
  primitiveOf,
  sceneOf,
  sheet,
  waves,
} from '../../test/bake-scenes.js';
import { load, worldCorners } from '../../test/load.js';
import { validatorErrors } from '../../test/models.js';
import {
  arm,
  flipped,
  painted,
  pebbles,
  rippledTorus,
  sphere,
} from '../../test/simplify-models.js';
import { compare } from '../compare/index.js';
import { sampleClip } from '../scene/animation/clips.js';
import { poseScene } from '../scene/animation/pose.js';
import { mapPrimitives } from '../scene/edit.js';
import { slotsOf } from '../scene/materials/material-slots.js';
import { createSlot } from '../scene/scene.js';
import { simplify } from './index.js';

const measure = (a, b) => compare(undefined, a, b, { size: 48, lit: false });
const materialsOf = ({ instances }) => instances.map(({ primitive }) => primitive.material);

/** The light model as it is after a trip through a valid GLB. */
async function light(scene, triangles, options = {}) {
  const { levels } = await simplify(undefined, scene, {
    triangles,
    size: 128,
    compare: false,
    compareSize: 64,
    ...options,
  });
  const [{ report, glb }] = levels;
  expect(await validatorErrors(glb)).toEqual([]);
  const loaded = await load({ 'light.glb': glb });
  expect(worldCorners(loaded).length / 3).toBe(report.triangles);
  expect(report.triangles).toBeLessThanOrEqual(triangles);
  return { scene: loaded, report, said: [...report.warnings, ...report.notes].join('\n') };
}

describe('shape', () => {
  test('a sculpt keeps under 0.4 of the error that reducing alone leaves', async () => {
    const heavy = sceneOf('torus', rippledTorus());
    const { scene, report } = await light(heavy, 492, { size: 256 });
    const peer = await measure(
      heavy,
      mapPrimitives(heavy, (each) => simplifiedByPeer(each, 0.03)),
    );
    const ours = await measure(heavy, scene);
    expect(report.triangles).toBeGreaterThan(480);
    expect(ours.meanAngle).toBeLessThan(0.4 * peer.meanAngle);
    expect(ours.outlineOverlap).toBeGreaterThan(peer.outlineOverlap);
  });

  test('an unwelded cube becomes 12 flat triangles, and needs no maps', async () => {
    const { scene } = await light(sceneOf('cube', ...cube(10)), 12);
    for (const value of worldCorners(scene).flat()) expect(Math.abs(value)).toBeCloseTo(1, 3);
    const [{ primitive }] = scene.instances;
    for (const value of primitive.normals) expect(value).toBeCloseTo(Math.round(value), 3);
    expect(slotsOf(primitive.material)).toEqual([]);
  });

  test('both sides of a sheet that is modelled back to back survive', async () => {
    const heavy = sceneOf('leaf', joined([sheet(waves, 30), flipped(sheet(waves, 30))]));
    const figures = await measure(heavy, (await light(heavy, 200)).scene);
    expect(figures.outlineOverlap).toBeGreaterThan(0.98);
    expect(figures.meanAngle).toBeLessThan(2);
  });

  test('a double-sided surface may be wound any way', async () => {
    const { indices, ...torus } = rippledTorus(48);
    const halves = [0, 1].map((odd) => ({
      ...torus,
      indices: indices.filter((_, i) => Math.floor(i / 15) % 2 === odd),
    }));
    const heavy = sceneOf(
      'mixed',
      painted(joined([halves[0], flipped(halves[1])]), { doubleSided: true }),
    );
    const figures = await measure(heavy, (await light(heavy, 400, { size: 256 })).scene);
    expect(figures.outlineOverlap).toBeGreaterThan(0.97);
    expect(figures.meanAngle).toBeLessThan(4);
  });

  test.each([
    ['is dropped', {}, {}, false],
    ['stays if asked to', {}, { keepHidden: true }, true],
    ['stays behind glass', { transmission: 1 }, {}, true],
  ])('an inner part %s', async (_, shell, options, stays) => {
    const heavy = sceneOf(
      'egg',
      painted(sphere(10), shell, 'shell'),
      painted(sphere(10, 0.5), {}, 'yolk'),
    );
    const { scene, said } = await light(heavy, 300, options);
    expect(worldCorners(scene).some((point) => Math.hypot(...point) < 0.7)).toBe(stays);
    expect(said.includes('no triangles are left of: "yolk"')).toBe(!stays);
  });

  test('pieces that outnumber the budget are remeshed', async () => {
    const heavy = pebbles(400);
    const { scene, report } = await light(heavy, 300);
    expect(report.remeshed).toBe(true);
    expect((await measure(heavy, scene)).outlineOverlap).toBeGreaterThan(0.9);
  });

  test('a model far from the origin stays in place', async () => {
    const heavy = sceneOf('survey', sphere(8), sphere(8, 1, [3, 0, 0]));
    heavy.instances.forEach((part, i) =>
      Object.assign(part, { name: `${i}`, transform: mat4.translation([4e6, 0, 0]) }),
    );
    for (const [x, y, z] of worldCorners((await light(heavy, 400)).scene))
      expect(Math.min(Math.hypot(x - 4e6, y, z), Math.hypot(x - 4e6 - 3, y, z))).toBeCloseTo(1, 1);
  });
});

describe('materials', () => {
  const at = (x) => sphere(6, 1, [x, 0, 0]);

  test('opaque ones merge, and the others stay', async () => {
    const heavy = sceneOf(
      'row',
      painted(at(0), { diffuse: [1, 0, 0, 1], roughness: 0.3 }, 'red'),
      {
        ...painted(at(3), { roughness: 0.3 }, 'tinted'),
        colors: new Float32Array(at(0).uvs.length * 2).map((_, i) => i % 2),
      },
      painted(at(6), { alphaMode: 'blend', diffuse: [1, 1, 1, 0.5] }, 'glass'),
      painted(at(9), { clearcoat: 1 }, 'coated'),
    );
    const { scene, said } = await light(heavy, 600);
    const [atlas, ...kept] = materialsOf(scene);
    expect([atlas.roughness, atlas.metallicRoughnessMap, atlas.emissiveMap]).toEqual([
      0.3,
      undefined,
      undefined,
    ]);
    expect(kept).toMatchObject([
      { name: 'glass', alphaMode: 'blend' },
      { name: 'coated', clearcoat: 1 },
    ]);
    expect(said).toContain('(clearcoat): "coated"');
    expect((await measure(heavy, scene)).colorDifference).toBeLessThan(0.005);
  });

  test('a tiling texture keeps its UVs, unless an atlas is forced', async () => {
    const diffuseMap = createSlot(imageOf(16, 16, (u, v) => [u, v, Number(u < 0.5)]));
    const heavy = sceneOf(
      'floor',
      painted(
        sheet(waves, 30, (x, y) => [20 * x, 20 * y]),
        { diffuseMap },
      ),
    );
    const auto = await light(heavy, 200);
    const forced = await light(heavy, 200, { uvs: 'atlas' });
    expect([auto.report.uvs, forced.report.uvs]).toEqual(['keep', 'atlas']);
    expect(materialsOf(auto.scene)[0].diffuseMap.image.data).toEqual(diffuseMap.image.data);
    expect(auto.report.figures.colorDifference).toBeLessThan(
      auto.report.rejected.find(({ uvs }) => uvs === 'atlas').figures.colorDifference / 2,
    );
  });

  test('occlusion is baked on request', async () => {
    const heavy = sceneOf('pair', joined([at(0), at(2)]));
    const [{ occlusionMap }] = materialsOf((await light(heavy, 200, { ao: true, size: 64 })).scene);
    const reds = occlusionMap.image.data.filter((_, i) => i % 4 === 0);
    expect(Math.min(...reds)).toBeLessThan(60);
    expect(Math.max(...reds)).toBe(255);
  });
});

describe('structure', () => {
  test('a rig bends, swells and parts as it did', async () => {
    const heavy = arm();
    const { scene } = await light(heavy, 800);
    expect(scene.instances.map(({ name }) => name).sort()).toEqual(['hat', 'limb']);
    const [before, after] = [heavy, scene].map((each) =>
      poseScene(each, sampleClip(each.nodes, each.clips[0], 1)),
    );
    expect((await measure(before, after)).outlineOverlap).toBeGreaterThan(0.96);
  });

  test('instances count against the budget, and share their mesh', async () => {
    const primitive = primitiveOf(sphere(10));
    const instances = [0, 3, 6, 9].map((x) => ({
      name: `${x}`,
      primitive,
      transform: mat4.translation([x, 0, 0]),
    }));
    const { scene, report } = await light({ name: 'row', instances, warnings: [] }, 800);
    expect(report.triangles).toBeGreaterThan(760);
    expect(scene.instances).toHaveLength(4);
    expect(new Set(scene.instances.map((each) => each.primitive)).size).toBe(1);
  });

  test.each([
    [false, ['pair']],
    [true, ['left', 'right']],
  ])('keepParts %s gives %j', async (keepParts, names) => {
    const heavy = sceneOf(
      'pair',
      painted(sphere(6), {}, 'left'),
      painted(
        moved(sphere(6), ([x, y, z]) => [x + 3, y, z]),
        {},
        'right',
      ),
    );
    expect(
      (await light(heavy, 200, { keepParts })).scene.instances.map(({ name }) => name),
    ).toEqual(names);
  });
});

describe('calling', () => {
  const heavy = sceneOf('ball', sphere(12));

  test('levels come largest first, with rising progress, and the input is untouched', async () => {
    const copy = structuredClone(heavy);
    const fractions = [];
    const onProgress = (fraction) => fractions.push(fraction);
    const { levels } = await simplify(undefined, heavy, {
      ratio: [0.05, 0.25],
      size: 64,
      compare: false,
      onProgress,
    });
    expect(levels.map(({ report }) => report.budget)).toEqual([432, 86]);
    expect(fractions.filter((fraction, i) => fraction < fractions[i - 1] - 1e-9)).toEqual([]);
    expect(fractions.at(-1)).toBe(1);
    expect(heavy).toEqual(copy);
  });

  test('it can be stopped', async () => {
    const controller = new AbortController();
    const onProgress = (fraction) => fraction > 0.25 && controller.abort(new Error('enough'));
    await expect(
      simplify(undefined, heavy, { triangles: 100, onProgress, signal: controller.signal }),
    ).rejects.toThrow('enough');
  });

  test.each([
    { triangles: 3 },
    { triangles: [] },
    { ratio: 2 },
    { ratio: 0.5, triangles: 9 },
    { size: 1 },
  ])('%j is refused', (options) =>
    expect(simplify(undefined, heavy, options)).rejects.toThrow(RangeError),
  );
});
