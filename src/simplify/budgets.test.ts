import { WebIO } from '@gltf-transform/core';
import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { imageOf, moved, sceneOf, sheet } from '../../test/bake-scenes.js';
import { load } from '../../test/load.js';
import { validatorErrors } from '../../test/models.js';
import { seededRandom } from '../../test/random.js';
import { arm, painted, rippledTorus, sphere } from '../../test/simplify-models.js';
import { compare } from '../compare/index.js';
import { readContainer } from '../formats/gltf/container.js';
import { encodeGlb, memoryFiles } from '../formats/index.js';
import { loadModel } from '../jobs/model.js';
import { simplifyJob } from '../jobs/simplify.js';
import { createSlot } from '../scene/scene.js';
import { allocate } from './choose/allocate.js';
import { simplify } from './index.js';

const random = seededRandom(5);
const stripes = imageOf(128, 128, (u, v) => [0.5 + 0.4 * Math.sin(40 * u), v, 0.1 * random()]);
/** It differs from a flat map by less than can be seen, but does not compress. */
const faintBumps = imageOf(128, 128, () => [0.5 + 0.006 * (random() - 0.5), 0.5, 1]);
const heavy = sceneOf(
  'torus',
  painted(rippledTorus(24), { diffuseMap: createSlot(stripes), normalMap: createSlot(faintBumps) }),
);

/** A valid file, as it loads, with its JSON. */
async function light(scene, options) {
  const [{ glb, report }] = (await simplify(undefined, scene, { compareSize: 32, ...options }))
    .levels;
  expect(await validatorErrors(glb)).toEqual([]);
  const { json } = readContainer(glb, 'light.glb');
  return { glb, report, json, scene: await load({ 'light.glb': glb }) };
}

describe('budgets', () => {
  test('a file fills its bytes, drops a map that shows nothing, and looks as reported', async () => {
    const { glb, report, json, scene } = await light(heavy, { preset: 'web', maxBytes: 12_000 });
    expect(glb.length).toBeLessThanOrEqual(12_000);
    expect(glb.length).toBeGreaterThan(10_500);
    expect(json.extensionsRequired).toContain('EXT_meshopt_compression');
    if (!report.baked) expect(json.materials[0].normalTexture).toBeUndefined();
    const { litDifference } = await compare(undefined, heavy, scene, { size: 16 });
    expect(litDifference / report.figures.litDifference).toBeCloseTo(1, 2);
  });

  test('with no preset it needs no extension, and an error limit is met closely', async () => {
    const { report, json } = await light(heavy, { maxError: 6, triangles: 1000, uvs: 'keep' });
    expect(json.extensionsRequired).toBeUndefined();
    expect(report.triangles).toBeLessThanOrEqual(1000);
    expect(report.figures.litDifference).toBeLessThanOrEqual(6);
    expect(report.figures.litDifference).toBeGreaterThan(5);
  });

  test('what cannot be met is said', async () => {
    const ball = sceneOf('ball.glb', sphere(4));
    await expect(light(ball, { maxBytes: 300 })).rejects.toThrow(
      /ball.glb: it does not fit in 300 B/,
    );
    const { report } = await light(ball, { maxError: 0.1, triangles: 20, size: 64 });
    expect(report.warnings.join()).toContain('no file within 0.1 levels');
  });

  test('allocation finds the best of all choices that fit', () => {
    const lists = [0, 1, 2].map((i) =>
      [1, 2, 4, 8, 16].map((bytes) => ({ bytes, error: 4 ** i / bytes })),
    );
    const chosen = allocate(lists, ({ bytes, error }) => (bytes > 14 ? Infinity : error));
    // The sum of w / b under a sum of b is least where b goes as the root of w.
    expect(chosen.map(({ bytes }) => bytes)).toEqual([2, 4, 8]);
  });
});

describe('presets', () => {
  test('ar is core glTF with one UV set and no instancing', async () => {
    const [{ primitive }] = heavy.instances;
    const material = {
      ...primitive.material,
      clearcoat: 1,
      occlusionMap: createSlot(stripes, { uvSet: 1 }),
    };
    const twoSets = { ...primitive, material, uvSets: [primitive.uvSets[0], primitive.uvSets[0]] };
    const instances = [0, 3].map((x) => {
      const transform = mat4.translation([x, 0, 0]);
      return { name: 'ring', primitive: twoSets, node: 0, transform, localTransform: transform };
    });
    const nodes = [
      { name: 'rings', translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] },
    ];
    const { json, report, scene } = await light({ ...heavy, nodes, instances }, { preset: 'ar' });
    expect(json.extensionsUsed).toEqual(['KHR_materials_clearcoat']);
    expect(JSON.stringify(json)).not.toMatch(/TEXCOORD_1|"texCoord":1/);
    expect(scene.instances.map(({ transform }) => transform[12])).toEqual([0, 3]);
    expect(report.warnings.join()).toContain('second UV set');
  });

  test('game has KTX2 with mips, in UASTC for normals', async () => {
    const bumps = imageOf(30, 30, (u) => [0.5 + 0.3 * Math.sin(20 * u), 0.5, 0.9]);
    const values = {
      normalMap: createSlot(bumps),
      diffuseMap: createSlot(imageOf(32, 32, (u, v) => [u, v, 0])),
    };
    const ball = sceneOf('ball', painted(sphere(4), values));
    const { json, scene } = await light(ball, { preset: 'game', uvs: 'keep' });
    expect(json.extensionsRequired).toEqual(['KHR_texture_basisu']);
    const { normalMap, diffuseMap } = scene.instances[0].primitive.material;
    for (const { image } of [normalMap, diffuseMap]) {
      expect(image.width % 4).toBe(0);
      expect(image.mips).toHaveLength(Math.floor(Math.log2(image.width)));
    }
    expect((await compare(undefined, ball, scene, { size: 16 })).litDifference).toBeLessThan(4);
  });

  test('a search that has cut past the last flat faces goes back', async () => {
    const walls = [0, 1, 2].flatMap((axis) =>
      [-1, 1].map((side) =>
        moved(
          sheet(() => 0, 16),
          ([x, y]) => [0, 1, 2].map((i) => [side * (x - 0.5), y - 0.5, side / 2][(i + axis) % 3]),
        ),
      ),
    );
    const { report } = await light(sceneOf('box', ...walls), { preset: 'web', uvs: 'keep' });
    expect(report.triangles).toBeLessThan(100);
    expect(report.figures.litDifference).toBeLessThan(2);
  });

  test('web keeps a rig moving as it did', async () => {
    const { scene, report } = await light(arm(), { preset: 'web', maxBytes: 14_000, uvs: 'keep' });
    expect(scene.clips.map(({ name, duration }) => [name, duration])).toEqual([['wave', 1]]);
    const { litDifference } = await compare(undefined, arm(), scene, { size: 16 });
    expect(litDifference).toBeLessThan(Math.min(8, 1.05 * report.figures.litDifference));
  });

  test.each([
    { preset: 'ar', meshopt: true },
    { preset: 'game', colorFormat: 'jpeg' },
    { preset: 'ar', size: 4096 },
    { maxBytes: 0 },
  ])('%j is refused', (options) =>
    expect(simplify(undefined, heavy, options)).rejects.toThrow(RangeError),
  );
});

describe('against the input’s size', () => {
  async function run(glb, options) {
    const model = await loadModel('in.glb', memoryFiles([['in.glb', glb]]));
    const { files, report } = await simplifyJob(
      { model, options: { output: 'out.glb', compare: false, ...options } },
      {},
    );
    return { glb: files[0][1], ...report.levels[0] };
  }

  test('the file is no larger than the input, and needs no new extension', async () => {
    const input = await encodeGlb(sceneOf('torus', rippledTorus(32)));
    const { glb: bytes, notes } = await run(input, { triangles: 500, uvs: 'atlas' });
    expect(notes.join()).toContain('no larger than the input');
    expect(bytes.length).toBeLessThanOrEqual(input.length);
    expect(readContainer(bytes, 'out.glb').json.extensionsRequired).toBeUndefined();
    expect(await validatorErrors(bytes)).toEqual([]);
  });

  test('a GLB that is smaller than any new file is copied, unless a preset must change it', async () => {
    // Bare positions are drawn in facets, which a new file stores at greater cost.
    const io = new WebIO();
    const document = await io.readBinary(await encodeGlb(sceneOf('torus', rippledTorus(24))));
    const [primitive] = document.getRoot().listMeshes()[0].listPrimitives();
    for (const name of ['NORMAL', 'TEXCOORD_0']) primitive.getAttribute(name).dispose();
    const input = await io.writeBinary(document);
    const copied = await run(input, { preset: 'web', uvs: 'keep' });
    expect(copied.glb).toEqual(input);
    expect(copied.notes.join()).toContain('was copied');
    expect((await run(input, { preset: 'ar', uvs: 'keep' })).glb).not.toEqual(input);
  });

  test('an explicit format and size hold, with a warning if they make it larger', async () => {
    const input = await encodeGlb(sceneOf('torus', rippledTorus(16)));
    const { maps, warnings } = await run(input, {
      triangles: 300,
      uvs: 'atlas',
      size: 512,
      colorFormat: 'png',
    });
    expect(maps).toMatchObject([{ width: 512, mimeType: 'image/png' }]);
    expect(warnings.join()).toContain('larger than the input');
  });
});
