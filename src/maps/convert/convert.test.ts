import { describe, expect, it } from 'vitest';
import { ball, joined, normalOf, primitiveOf, sceneOf, sheet } from '../../../test/bake-scenes.js';
import { turnTangents } from '../../../test/check-mesh-faults.js';
import { corpusPath, hasCorpus } from '../../../test/corpus.js';
import { useDevice } from '../../../test/gpu.js';
import { angularError, colorAt, normalAt, paint, paintNormals } from '../../../test/maps.js';
import { readImage, readScene } from '../../cli/io/input.js';
import { createMaterial, createSlot, withTangents } from '../../formats/index.js';
import { createRenderer } from '../../render/renderer.js';
import { scenePrimitives } from '../../scene/scene.js';
import { createTangentGenerator } from '../../tangents/index.js';
import { convertMap } from '../index.js';

const device = await useDevice();
const generator = await createTangentGenerator(device);

const meshOf = (scene, onWarning?) => ({
  primitives: scenePrimitives(scene),
  generator,
  onWarning,
});
const texel = (...codes) => ({
  name: 'map.png',
  width: 1,
  height: 1,
  data: Uint8Array.of(...codes),
});
const tilted = paintNormals(32, 32, () => [0.3, 0.5, 1], 16);

describe('repairs', () => {
  it.each([
    [{ flipGreen: true }, [10, 20, 30, 40], [10, 235, 30, 40]],
    [{ flipRed: true }, [10, 20, 30, 40], [245, 20, 30, 40]],
    [{ srgb: 'undo' }, [188, 137, 255, 188], [128, 64, 255, 188]],
    [{ srgb: 'apply' }, [55, 13, 255, 55], [128, 64, 255, 55]],
    [{ rebuildZ: true }, [204, 128, 0, 255], [204, 128, 229, 255]],
    [{ normalize: true }, [128, 127, 190, 7], [128, 128, 255, 7]],
    [{ normalize: true }, [128, 128, 128, 255], [128, 128, 255, 255]],
    [{ bits: 16 }, [128, 127, 255, 1], [32768, 32768, 65535, 257]],
    [{ srgb: 'undo', flipGreen: true }, [188, 137, 255, 255], [128, 191, 255, 255]],
  ])('%j turns %j into %j', async (conversion, before, after) => {
    const map = texel(...before);
    expect([...(await convertMap(map, conversion)).data]).toEqual(after);
    expect([...map.data]).toEqual(before);
  });

  it('keeps 16 bits, and flips back to the same', async () => {
    const flipped = await convertMap(tilted, { flipGreen: true });
    expect((await convertMap(flipped, { flipGreen: true })).data).toEqual(tilted.data);
  });

  it('refuses to pad a map that has no islands', async () => {
    await expect(
      convertMap(
        paint(4, 4, () => [0, 0, 0]),
        { pad: true },
      ),
    ).rejects.toThrow(/map.png: no UV island/);
  });
});

describe('spaces', () => {
  // The sheet faces +Z. With these UVs its map's right is +Y, and its up is −X.
  const turned = sceneOf(
    'sheet',
    sheet(undefined, 1, (x, y) => [y, x]),
  );

  it.each([
    [{ to: 'object' }, [-0.5, 0.3, 1]],
    [{ to: 'object', flipGreen: true }, [0.5, 0.3, 1]],
    [{ to: 'object', axes: 'x,-z,y' }, [-0.5, -1, 0.3]],
    [{ from: 'object' }, [0.5, -0.3, 1]],
    [{ from: 'object', flipGreen: true }, [0.5, 0.3, 1]],
  ])('%j gives %j', async (conversion, expected) => {
    const map = await convertMap(tilted, conversion, meshOf(turned));
    expect(angularError(map, () => expected).max).toBeLessThan(0.01);
  });

  it.each([
    ['a material scale', { normalScale: 2 }, {}],
    ['a mirrored texture', {}, { transform: { offset: [1, 0], rotation: 0, scale: [-1, 1] } }],
  ])('keeps the look of a model with %s when its tangents change', async (_, values, slot) => {
    const map = paintNormals(
      192,
      128,
      (x, y) => [0.4 * Math.sin(x / 9), 0.4 * Math.cos(y / 7), 1],
      16,
    );
    const material = createMaterial({ ...values, normalMap: createSlot(map, slot) });
    const standard = await withTangents(
      generator,
      sceneOf('ball', primitiveOf(joined(ball(3)), { material })),
    );
    const legacy = sceneOf('ball', turnTangents(standard.instances[0].primitive, 30));
    const converted = await convertMap(map, { to: 'mikktspace' }, meshOf(legacy));

    const renderer = await createRenderer(device);
    const settings = { view: 'normal', camera: [1, 1, 3], target: [0, 0, 0], ortho: 1 };
    const render = async (scene) => {
      await renderer.setScene(scene, settings);
      return renderer.render({ width: 96, height: 96 }, { settings });
    };
    const before = await render(legacy);
    const unconverted = await render(standard);
    material.normalMap.image = converted;
    const after = await render(structuredClone(standard));
    renderer.destroy();
    const difference = (other) => angularError(other, (x, y) => normalAt(before, x, y)).mean;
    expect(difference(unconverted)).toBeGreaterThan(5);
    // Two 8-bit images differ by about 0.3° through rounding alone.
    expect(difference(after)).toBeLessThan(0.5);
  });

  it('warns when mirrored halves need different texels, and not when they agree', async () => {
    const warnings = [];
    const folded = sceneOf(
      'sheet',
      sheet(undefined, 4, (x, y) => [Math.abs(2 * x - 1), 1 - y]),
    );
    const mesh = meshOf(folded, (message) => warnings.push(message));
    await convertMap(tilted, { from: 'summed', to: 'mikktspace' }, mesh);
    expect(warnings).toEqual([]);
    await convertMap(tilted, { to: 'object' }, mesh);
    expect(warnings).toEqual([expect.stringMatching(/^map.png: 50% of the triangles/)]);
  });

  it.each([1, -1])(
    'takes the mirrored twin that an object-space map was baked for: side %i',
    async (side) => {
      const vault = (x) => -1.5 * (x - 0.5) ** 2;
      const folded = sceneOf(
        'vault',
        sheet(vault, 16, (x, y) => [Math.abs(2 * x - 1), 1 - y]),
      );
      const baked = paintNormals(
        64,
        8,
        (x) => normalOf(vault, 0.5 + (side * (x + 0.5)) / 128, 0),
        16,
      );
      const warnings = [];
      const map = await convertMap(
        baked,
        { from: 'object' },
        meshOf(folded, (text) => warnings.push(text)),
      );
      // Between vertices, the interpolated normal is a little off the true one.
      expect(angularError(map, () => [0, 0, 1]).max).toBeLessThan(0.3);
      expect(warnings).toEqual([]);
    },
  );

  it('finds an object-space map’s axes, and warns when it does not fit', async () => {
    const globe = sceneOf('ball', joined(ball(4)));
    const flat = paintNormals(96, 64, () => [0, 0, 1], 16);
    const zUp = await convertMap(flat, { to: 'object', axes: 'x,-z,y' }, meshOf(globe));
    const warnings = [];
    const mesh = meshOf(globe, (message) => warnings.push(message));
    const map = await convertMap(zUp, { from: 'object' }, mesh);
    expect(angularError(map, () => [0, 0, 1]).mean).toBeLessThan(0.05);
    await convertMap(zUp, { from: 'object', axes: 'x,-z,y' }, mesh);
    await convertMap(zUp, { from: 'object', axes: 'x,y,z' }, mesh);
    await convertMap(flat, { from: 'object' }, mesh);
    expect(warnings).toEqual(
      [
        /axes x,-z,y, not x,y,z, so those were used/,
        /axes x,-z,y.* likely wrong/,
        /tangent space already/,
      ].map((pattern) => expect.stringMatching(pattern)),
    );
  });

  it('says what it lacks', async () => {
    const noUvs = sceneOf('sheet', { ...sheet(), uvs: undefined });
    await expect(convertMap(tilted, { to: 'object' })).rejects.toThrow(/needs the mesh/);
    await expect(convertMap(tilted, { to: 'object' }, meshOf(noUvs))).rejects.toThrow(/no UVs/);
    await expect(
      convertMap(tilted, { to: 'object', axes: 'x,x,y' }, meshOf(turned)),
    ).rejects.toThrow(/axes/);
  });

  it.skipIf(!hasCorpus).each([
    ['object', 'tangent'],
    ['tangent', 'object'],
  ])("turns Blender's %s-space bake into its %s-space one", async (from, to) => {
    const [source, expected] = await Promise.all(
      [from, to].map((space) => readImage(corpusPath(`bake/blender-${space}.png`))),
    );
    const map = await convertMap(
      source,
      { from, to },
      meshOf(await readScene(corpusPath('bake/low.glb'))),
    );
    const { mean, count } = angularError(
      map,
      (x, y) => colorAt(expected, x, y)[3] === 1 && normalAt(expected, x, y),
    );
    expect(count).toBeGreaterThan(100_000);
    // Both maps hold the same rays' normals, so they differ only by 16-bit rounding.
    expect(mean).toBeLessThan(0.003);
  });
});
