// Each map against a closed form.
import { expect, it } from 'vitest';
import { bake, onBothEngines } from '../../test/bake-engines.js';
import {
  ball,
  imageOf,
  joined,
  moved,
  plate,
  primitiveOf,
  reversed,
  sceneOf,
  sheet,
  sheetError,
  sheetPoint,
} from '../../test/bake-scenes.js';
import { useDevice } from '../../test/gpu.js';
import { colorAt } from '../../test/maps.js';
import { grid } from '../../test/meshes.js';
import { codesAt } from '../../test/render.js';
import { createMaterial, createSlot } from '../scene/scene.js';

const device = await useDevice();

const UP = [0, 0, 1];
const flat = sceneOf('low.glb', sheet());
const high = (...parts) => sceneOf('high.glb', ...parts);
const painted = (values, geometry = sheet(), more = {}) =>
  primitiveOf(geometry, { material: createMaterial(values), ...more });

async function bakeMaps(low, highScene, maps, options = {}) {
  const result = await bake(device, low, highScene, { size: 16, maps, ...options });
  return { ...result.maps[0], ...result, material: result.scene.instances[0].primitive.material };
}

/** The largest difference between a map of `sheet` and `expected(x, y)`, from 0 to 1. */
function largestError(map, expected) {
  let largest = 0;
  for (let row = 0; row < map.height; row++) {
    for (let column = 0; column < map.width; column++) {
      const color = colorAt(map, column, row);
      [expected(...sheetPoint(map, column, row))].flat().forEach((value, channel) => {
        largest = Math.max(largest, Math.abs(color[channel] - value));
      });
    }
  }
  return largest;
}

onBothEngines('occlusion', () => {
  // A wall of height 0.5 at x = 0, as good as endless along y. It hides a wedge of the sky.
  const wall = grid(1, 1, (s, t) => [0, 400 * s - 200, 0.5 * t, 1, 0, 0, s, t]);
  const byWall = high(sheet(), wall);
  const elevation = (x) => Math.atan2(0.5, x);
  const OPTIONS = { size: 48, extrusion: 0.01, bits: 16 };

  it('is the cosine-weighted open share beside a wall, with no visible noise', async () => {
    const { ao, bentNormal, material } = await bakeMaps(
      flat,
      byWall,
      ['ao', 'bentNormal'],
      OPTIONS,
    );
    const inner = (expected) => (x, y) => (Math.min(x, y, 1 - x, 1 - y) > 0.03 ? expected(x) : []);
    const open = (x) => (1 + Math.cos(elevation(x))) / 2;
    // Under three 8-bit steps. The outermost texels have fewer neighbours to average with.
    expect(largestError(ao, inner(open))).toBeLessThan(0.012);
    expect(largestError(ao, open)).toBeLessThan(0.04);
    // The integral of the direction, times its cosine, over the open wedge.
    const bent = (x, e = elevation(x)) => [Math.sin(e) ** 2, 0, Math.PI - e + Math.sin(2 * e) / 2];
    expect(sheetError(bentNormal, (x) => bent(x)).mean).toBeLessThan(0.5);
    expect(material.occlusionMap.image).toBe(ao);
  });

  it('under a ceiling counts only what is within the distance', async () => {
    const ceiling = moved(plate(0.3, UP), ([x, y, z]) => [9 * x - 4, 9 * y - 4, z]);
    const options = { ...OPTIONS, size: 6, aoDistance: 0.5, aoSamples: 250, samples: 2 };
    const { ao } = await bakeMaps(flat, high(sheet(), ceiling), ['ao'], options);
    // A ray is open if cos θ < 0.3 / 0.5, and cos² θ is uniform.
    expect(largestError(ao, () => 0.6 ** 2)).toBeLessThan(0.01);
  });

  it('is pure white on a coarse, smooth, convex model baked from itself', async () => {
    const prism = grid(7, 1, (s, t) => {
      const x = Math.cos(2 * Math.PI * s);
      const y = Math.sin(2 * Math.PI * s);
      return [x, y, t, x, y, 0, s, t];
    });
    const { ao, report } = await bakeMaps(sceneOf('prism.glb', prism), undefined, ['ao']);
    expect(new Set(ao.data)).toEqual(new Set([255]));
    expect(report.warnings).toEqual([]);
  });

  it('passes through cut-outs, and comes from parts that have another partner', async () => {
    const diffuseMap = createSlot(imageOf(1, 1, () => [1, 1, 1, 0.2]));
    const low = sceneOf('low.glb', primitiveOf(sheet(), { name: 'floor_low' }));
    const aoWith = async (alphaMode) => {
      const parts = [
        primitiveOf(sheet(), { name: 'floor_high' }),
        painted({ alphaMode, diffuseMap }, wall),
      ];
      return (await bakeMaps(low, high(...parts), ['ao'], { size: 8 })).ao;
    };
    expect(largestError(await aoWith('mask'), () => 1)).toBe(0);
    expect(colorAt(await aoWith('opaque'), 0, 4)[0]).toBeLessThan(0.6);
  });
});

onBothEngines('on a sphere of radius 2', () => {
  const low = sceneOf('low.glb', joined(ball(4, 2)));
  const sphere = high(joined(ball(32, 2)));

  it('thickness is the mean chord, 4/3 of the radius, and curvature 1 / radius', async () => {
    const options = { aoDistance: 5, curvatureRadius: 1, size: 24 };
    const maps = await bakeMaps(low, sphere, ['thickness', 'curvature'], options);
    expect(maps.report).toMatchObject({ thicknessRange: 5, curvatureRadius: 1 });
    expect(largestError(maps.thickness, () => 8 / 3 / 5)).toBeLessThan(0.01);
    expect(largestError(maps.curvature, () => 0.5 + 0.5 / 2)).toBeLessThan(0.005);
  });
});

onBothEngines('curvature', () => {
  it.each([1, -1])('across a hard edge adds up to half its angle (%i)', async (sign) => {
    // A roof or a gutter whose sides meet at a right angle.
    const side = (way) =>
      moved(plate(0, [sign * way, 0, 1]), ([x, y]) => [0.5 + way * x * 0.5, y, -sign * x * 0.5]);
    const options = { size: [256, 1], curvatureRadius: 0.02, bits: 16 };
    const { curvature } = await bakeMaps(
      flat,
      high(side(1), reversed(side(-1))),
      ['curvature'],
      options,
    );
    const values = Array.from({ length: 256 }, (_, x) => 2 * colorAt(curvature, x, 0)[0] - 1);
    // The edge is rounded over half that radius, so its curvature is a triangle that peaks at π/2,
    // and loses its tip to the clamp at 1.
    const clamped = (Math.PI / 4) * (1 - (1 - 2 / Math.PI) ** 2);
    const integral = values.reduce((sum, value) => sum + ((value / 0.02) * Math.SQRT2) / 256, 0);
    expect(integral).toBeCloseTo(sign * clamped, 1);
    expect(values[100]).toBeCloseTo(0, 3);
  });

  it('is dark in a trough, whether modelled or in a normal map', async () => {
    // The normals of a hollow cylinder of radius 2, whose mean curvature is −1/4.
    const normalAt = (x) => [(0.5 - x) / 2, 0, Math.sqrt(1 - ((x - 0.5) / 2) ** 2)];
    const modelled = sheet((x) => 2 - 2 * normalAt(x)[2], 32);
    const image = imageOf(64, 1, (u) => normalAt(u).map((value) => (value + 1) / 2), 16);
    for (const part of [modelled, painted({ normalMap: createSlot(image) })]) {
      const { curvature } = await bakeMaps(flat, high(part), ['curvature'], { curvatureRadius: 2 });
      expect(largestError(curvature, (x) => (Math.abs(x - 0.5) < 0.4 ? 0.25 : []))).toBeLessThan(
        0.01,
      );
    }
  });
});

onBothEngines('self-bakes', () => {
  it('a model baked from itself keeps its own normal map', async () => {
    const normalMap = createSlot(imageOf(2, 2, () => [0.6, 0.5, 1]));
    const model = sceneOf('model.glb', painted({ normalMap, normalScale: 2 }));
    const { material, ao } = await bakeMaps(model, undefined, ['ao'], { size: 4 });
    expect(material).toMatchObject({ normalMap, normalScale: 2, occlusionMap: { image: ao } });
  });
});

onBothEngines('the position map', () => {
  it('position spans the reported box', async () => {
    const slope = high(sheet((x) => 0.2 * x));
    const { position, report } = await bakeMaps(flat, slope, ['position']);
    expect(report.positionBounds).toEqual({ min: [0, 0, 0], max: [1, 1, expect.closeTo(0.2)] });
    expect(largestError(position, (x, y) => [x, y, x])).toBeLessThan(1e-4);
  });
});

onBothEngines('the ID map', () => {
  it('IDs are flat, and tell materials, objects or vertex colours apart', async () => {
    const a = createMaterial();
    const b = createMaterial();
    const colors = (color) => Float32Array.from([0, 1, 2, 3].flatMap(() => color));
    const parts = [
      primitiveOf(plate(0, UP, [0, 0.3]), {
        name: 'one',
        material: a,
        colors: colors([1, 0, 0, 1]),
      }),
      primitiveOf(plate(0, UP, [0.3, 0.6]), { name: 'two', material: a }),
      primitiveOf(plate(0, UP, [0.6, 1]), { name: 'two', material: b }),
    ];
    const rowBy = async (idBy) => {
      const { id } = await bakeMaps(flat, high(...parts), ['id'], { idBy, size: 8, samples: 4 });
      return Array.from({ length: 8 }, (_, x) => codesAt(id, x, 3).join());
    };
    const pattern = (row) => [new Set(row).size, row[0] === row[3], row[3] === row[7]];
    expect(pattern(await rowBy('material'))).toEqual([2, true, false]);
    expect(pattern(await rowBy('object'))).toEqual([2, false, true]);
    expect(new Set(await rowBy('vertex-color'))).toEqual(new Set(['255,0,0', '255,255,255']));
  });
});

onBothEngines('materials', () => {
  const ALL = ['baseColor', 'orm', 'emissive', 'opacity'];
  const solid = (color) => createSlot(imageOf(1, 1, () => color));

  it('are their factors times their textures and vertex colours, and go into the scene', async () => {
    const values = {
      diffuse: [0.5, 1, 1, 0.5],
      diffuseMap: solid([1, 128 / 255, 1, 0.8]),
      alphaMode: 'blend',
      roughness: 0.5,
      metallic: 1,
      metallicRoughnessMap: solid([0, 0.8, 0.2]),
      occlusionMap: solid([0.2, 0, 0]),
      occlusionStrength: 0.5,
      emissive: [4, 2, 0],
      emissiveMap: solid([1, 1, 1]),
    };
    const colors = new Float32Array(16).map((_, i) => (i % 4 === 2 ? 0.25 : 1));
    const low = sceneOf('low.glb', painted({ diffuse: [1, 0, 0, 1] }, sheet(), { colors }));
    const maps = await bakeMaps(low, high(painted(values, sheet(), { colors })), ALL);
    // In sRGB, a half is 188 and a quarter 137.
    expect(ALL.map((name) => codesAt(maps[name], 5, 5))).toEqual([
      [188, 128, 137],
      [153, 102, 51],
      [255, 188, 0],
      [102, 102, 102],
    ]);
    expect(maps.report).toMatchObject({ emissiveStrength: 4, missed: 0 });
    expect(maps.material).toMatchObject({
      diffuse: [1, 1, 1, 1],
      alphaMode: 'blend',
      emissive: [4, 4, 4],
      roughness: 1,
    });
    expect([...maps.material.diffuseMap.image.data.subarray(0, 4)]).toEqual([188, 128, 137, 102]);
    expect(maps.material.metallicRoughnessMap.image).toBe(maps.orm);
    expect(maps.scene.instances[0].primitive.colors).toBeUndefined();
  });

  it('warn that they cannot hold specular-glossiness', async () => {
    const gold = high(painted({ glossiness: 0.9, specular: [1, 0.8, 0.3] }));
    const warningsFor = async (maps) => (await bakeMaps(flat, gold, maps)).report.warnings;
    expect(await warningsFor(ALL)).toEqual([expect.stringContaining('bake as non-metals')]);
    expect(await warningsFor([])).toEqual([]);
  });

  it('follow UV sets and texture transforms, each material with its own textures', async () => {
    const ramp = imageOf(256, 256, (u, v) => [0, u, v]);
    const transform = { offset: [0.25, 0.1], rotation: 0, scale: [0.5, 0.8] };
    const left = plate(0, UP, [0, 0.5]);
    const slot = createSlot(ramp, { uvSet: 1, transform });
    const parts = [
      painted({ roughness: 1, metallic: 1, metallicRoughnessMap: slot }, left, {
        uvSets: [new Float32Array(8), left.uvs],
      }),
      painted(
        { roughness: 1, metallic: 1, metallicRoughnessMap: solid([0, 0.2, 0.4]) },
        plate(0, UP, [0.5, 1]),
      ),
    ];
    const { orm } = await bakeMaps(flat, high(...parts), ['orm']);
    const expected = (x, y) => (x < 0.5 ? [1, 0.25 + x, 0.1 + 0.8 * y] : [1, 0.2, 0.4]);
    expect(largestError(orm, expected)).toBeLessThan(0.01);
  });

  it('average a finer texture in linear light', async () => {
    const checks = imageOf(256, 256, (u, v) =>
      Array(3).fill((Math.floor(u * 256) + Math.floor(v * 256)) % 2),
    );
    const diffuseMap = createSlot(checks, { minFilter: 'nearest', mipFilter: 'none' });
    const { baseColor } = await bakeMaps(flat, high(painted({ diffuseMap })), ['baseColor'], {
      size: 13,
    });
    expect(largestError(baseColor, () => 188 / 255)).toBeLessThan(0.005);
  });

  it('average finer vertex colours', async () => {
    const fine = sheet(undefined, 64);
    const colors = new Float32Array(65 * 65 * 4).map((_, i) =>
      i % 4 === 3 ? 1 : ((i >> 2) % 65) % 2,
    );
    const stripes = high(painted({}, fine, { colors }));
    const errorWith = async (samples) =>
      largestError(
        (await bakeMaps(flat, stripes, ['baseColor'], { samples })).baseColor,
        () => 188 / 255,
      );
    expect(await errorWith(undefined)).toBeLessThan(0.01);
    expect(await errorWith(1)).toBeGreaterThan(0.5);
  });

  it('leave cut-outs and misses transparent, and show what lies behind a cut-out', async () => {
    const diffuseMap = createSlot(
      imageOf(64, 1, (u) => [1, 0, 0, Number(u < 0.4)]),
      { wrapU: 'clamp-to-edge' },
    );
    const leaf = painted({ diffuseMap, alphaMode: 'mask' }, plate(0.02, UP, [0, 0.75]));
    const behind = painted({ diffuse: [0, 0, 1, 1] }, plate(0, UP, [0, 0.5]));
    const maps = await bakeMaps(flat, high(leaf, behind), ALL, { samples: 1 });
    expect(largestError(maps.opacity, (x) => Number(x < 0.5))).toBe(0);
    expect(
      largestError(maps.baseColor, (x) => (x < 0.3 ? [1, 0, 0] : x < 0.5 ? [0, 0, 1] : [])),
    ).toBe(0);
    expect(maps.report.missed).toBe(0.25);
    expect(maps.material.alphaMode).toBe('mask');
  });
});

onBothEngines('glass', () => {
  it.each([
    [0, 0],
    [1, 1],
  ])('with a transmission of %d leaves a floor under it %d open', async (transmission, open) => {
    const floor = sceneOf('low.glb', sheet());
    const roof = primitiveOf(plate(0.001, [0, 0, 1]), {
      material: createMaterial({ transmission }),
    });
    const options = { size: 8, maps: ['ao'], extrusion: 1e-4 };
    const { maps } = await bake(device, floor, sceneOf('high.glb', sheet(), roof), options);
    expect(maps[0].ao.data[(4 * 8 + 4) * 4] / 255).toBeCloseTo(open, 1);
  });
});
