import { describe, expect, it, vi } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { bake, onBothEngines } from '../../test/bake-engines.js';
import {
  ball,
  cube,
  joined,
  moved,
  normalOf,
  placed,
  plate,
  primitiveOf,
  sceneOf,
  sheet,
  sheetError,
  sheetPoint,
  waves,
} from '../../test/bake-scenes.js';
import { createDevice } from '../../test/gpu.js';
import { angularError, colorAt, normalAt, unit } from '../../test/maps.js';
import { codesAt, pointAt, useRenderer } from '../../test/render.js';
import { createMaterial, createSlot } from '../scene/scene.js';
import { bake as bakeOn } from './index.js';

const { device, draw } = await useRenderer();

const flat = sceneOf('low.glb', sheet());
const wavy = sceneOf('high.glb', { ...sheet(waves, 100), uvs: undefined });
const wavesAt = (x, y) => normalOf(waves, x, y);
const FINE = { size: 32, bits: 16 };

/** The error, in degrees, of normals interpolated over a grid of 100 × 100 cells. */
const TESSELLATION = 0.1;

onBothEngines('the normal map', () => {
  it('holds the high surface, with green up', async () => {
    const { maps, report } = await bake(device, flat, wavy, { ...FINE, size: [37, 21] });
    expect(maps[0].normal).toMatchObject({ width: 37, height: 21 });
    expect(sheetError(maps[0].normal, wavesAt).max).toBeLessThan(TESSELLATION);
    expect(report).toMatchObject({ rays: 37 * 21, missed: 0, overlapping: 0, warnings: [] });
  });

  it('has green down for DirectX, while the scene keeps it up', async () => {
    const { maps, scene } = await bake(device, flat, wavy, { ...FINE, green: 'directx' });
    const down = (x, y) => wavesAt(x, y).map((value, axis) => (axis === 1 ? -value : value));
    expect(sheetError(maps[0].normal, down).max).toBeLessThan(TESSELLATION);
    const inScene = scene.instances[0].primitive.material.normalMap.image;
    expect(sheetError(inScene, wavesAt).max).toBeLessThan(TESSELLATION);
  });

  it.each([
    ['smooth', ball(3)],
    ['hard-edged', cube(1)],
  ])(
    'is exactly (128, 128, 255) for a %s mesh baked from itself, with no extrusion',
    async (_, faces) => {
      const mesh = sceneOf('mesh.glb', joined(faces));
      const { maps, report } = await bake(device, mesh, mesh, { size: 48, extrusion: 0 });
      expect(maps[0].normal.data).toEqual(
        new Uint8Array(48 * 48 * 4).map((_, i) => (i % 4 < 2 ? 128 : 255)),
      );
      expect(report.missed).toBe(0);
    },
  );

  it.each([
    ['far from the origin', mat4.translation([1e6, -2e6, 3e6])],
    ['tiny', mat4.uniformScaling(1e-9)],
    ['huge', mat4.uniformScaling(1e9)],
    ['turned and mirrored', mat4.scale(mat4.axisRotation([1, 2, 3], 1), [-2, 2, 2])],
  ])('is the same for a model that is %s', async (_, transform) => {
    for (const space of ['tangent', 'object']) {
      const { maps } = await bake(device, placed(flat, transform), placed(wavy, transform), {
        ...FINE,
        space,
      });
      expect(sheetError(maps[0].normal, wavesAt).max).toBeLessThan(TESSELLATION);
    }
  });

  it("uses the file's tangents, unless they are overwritten or invalid", async () => {
    const withTangent = (tangent) =>
      sceneOf(
        'low.glb',
        primitiveOf(sheet(), { tangents: new Float32Array(16).map((_, i) => tangent[i % 4]) }),
      );
    const quarterTurn = (x, y) => [wavesAt(x, y)[1], -wavesAt(x, y)[0], wavesAt(x, y)[2]];
    const own = await bake(device, withTangent([0, 1, 0, 1]), wavy, FINE);
    expect(sheetError(own.maps[0].normal, quarterTurn).max).toBeLessThan(TESSELLATION);

    const overwritten = await bake(device, withTangent([0, 1, 0, 1]), wavy, {
      ...FINE,
      overwriteTangents: true,
    });
    const invalid = await bake(device, withTangent([0, 0, 0, 1]), wavy, FINE);
    for (const { maps } of [overwritten, invalid])
      expect(sheetError(maps[0].normal, wavesAt).max).toBeLessThan(TESSELLATION);
    expect(invalid.report.warnings).toEqual([expect.stringContaining('tangents are invalid')]);
  });

  it("goes into the old normal map's UV set, wrapped into the unit square", async () => {
    const material = createMaterial({ normalMap: createSlot(undefined, { uvSet: 1 }) });
    const uvSets = [new Float32Array(8), sheet(undefined, 1, (x, y) => [x - 3, 6 - y]).uvs];
    const { maps, scene } = await bake(
      device,
      sceneOf('low.glb', primitiveOf(sheet(), { uvSets, material })),
      wavy,
      FINE,
    );
    expect(sheetError(maps[0].normal, wavesAt).max).toBeLessThan(TESSELLATION);
    expect(scene.instances[0].primitive.material.normalMap.uvSet).toBe(1);
  });

  it.each([4, 7, 16])('averages %i rays a texel', async (samples) => {
    const left = unit([-1, 0, 2]);
    const right = unit([1, 0, 2]);
    const high = sceneOf(
      'high.glb',
      plate(0, left, [0, 1 / samples]),
      plate(0, right, [1 / samples, 1]),
    );
    const { maps, report } = await bake(device, flat, high, { size: 1, samples, bits: 16 });
    const blend = left.map((value, axis) => value + (samples - 1) * right[axis]);
    // One 16-bit step is 0.002°.
    expect(angularError(maps[0].normal, () => blend).max).toBeLessThan(0.005);
    expect(report.rays).toBe(samples);
  });

  it('is padded over the whole map, or as far as asked', async () => {
    const island = sceneOf(
      'low.glb',
      sheet(undefined, 1, (x, y) => [x / 4, 1 - y]),
    );
    const high = sceneOf('high.glb', plate(0, [0.6, 0, 0.8]));
    const redsOf = async (padding) => {
      const { maps } = await bake(device, island, high, { size: 8, padding });
      return Array.from({ length: 8 }, (_, x) => codesAt(maps[0].normal, x, 3)[0]);
    };
    expect(await redsOf(undefined)).toEqual(Array(8).fill(204));
    expect(await redsOf(3)).toEqual([204, 204, 204, 204, 204, 128, 128, 128]);
  });
});

onBothEngines('baked, then rendered', () => {
  const SIZE = { width: 48, height: 48 };
  // The low normals lean far enough, differently at each corner, to make the frame far from orthogonal.
  const dome = {
    ...sheet(),
    normals: Float32Array.of(-0.6, -0.5, 1, 0.7, -0.2, 1, 0, 0.8, 1, 0.5, 0.5, 1),
  };
  const mirrored = {
    ...dome,
    uvs: sheet(undefined, 1, (x, y) => [0.9 - 0.7 * x - 0.1 * y, 0.9 - 0.8 * y]).uvs,
  };
  const slope = unit([0.5, -0.3, 1]);

  it.each([
    ['tangent', mat4.identity()],
    ['tangent', mat4.scaling([-1, 0.5, 3])],
    ['object', mat4.scaling([-1, 0.5, 3])],
  ])('gives back the normal through a skewed frame, in %s space', async (space, transform) => {
    const high = sceneOf(
      'high.glb',
      moved(plate(0, slope), ([x, y]) => [6 * x - 3, 6 * y - 3, 0]),
    );
    const { scene } = await bake(device, placed(sceneOf('low.glb', mirrored), transform), high, {
      size: 128,
      bits: 16,
      space,
    });
    // Mipmaps would blur the crease that the frame has along the diagonal.
    scene.instances[0].primitive.material.normalMap.mipFilter = 'none';
    const relief = space === 'object' ? 'object-normal-map' : 'normal-map';
    const image = await draw(scene, { view: 'normal', relief }, SIZE);
    const error = angularError(image, (column, row) => {
      const [x, y] = pointAt(column, row, SIZE);
      return [x / transform[0], y / transform[5]].every((at) => at > 0.05 && at < 0.95) && slope;
    });
    // Rounding the image to 8 bits turns a normal by up to 0.39°.
    expect(error.max).toBeLessThan(0.5);
  });

  it('makes a 768-triangle ball shade like a dented one, within 1° on average', async () => {
    const dents = ([x, y, z]) => unit([x + 0.3 * Math.sin(5 * y), y + 0.3 * Math.sin(4 * x), z]);
    const high = joined(cube(40, (point) => [...unit(point), ...dents(unit(point))]));
    const { scene } = await bake(
      device,
      sceneOf('low.glb', joined(ball(8))),
      sceneOf('high.glb', high),
      { size: 256 },
    );
    const truth = (column, row) => {
      const [x, y] = pointAt(column, row, SIZE);
      return Math.hypot(x, y) < 0.9 && dents([x, y, Math.sqrt(1 - x * x - y * y)]);
    };
    const errorWith = async (relief) =>
      angularError(await draw(scene, { view: 'normal', relief }, SIZE), truth).mean;
    expect(await errorWith('normal-map')).toBeLessThan(1);
    expect(await errorWith('none')).toBeGreaterThan(10);
  });
});

onBothEngines('the height map', () => {
  it('holds the distance to the high mesh, about mid grey', async () => {
    const stretch = mat4.uniformScaling(5);
    const { maps, report } = await bake(device, placed(flat, stretch), placed(wavy, stretch), {
      size: 32,
      heightMap: true,
    });
    const [{ height, heightRange }] = maps;
    expect(heightRange).toBeCloseTo(report.depth * 5, 5);
    expect(report.depth).toBeGreaterThan(0.059);
    expect(report.depth).toBeLessThan(0.062);
    for (let texel = 0; texel < 32 * 32; texel++) {
      const column = texel % 32;
      const row = texel >> 5;
      const stored = (colorAt(height, column, row)[0] - 0.5) * heightRange;
      // The high mesh's chords sag by up to 5e-4.
      expect(Math.abs(stored - 5 * waves(...sheetPoint(height, column, row)))).toBeLessThan(1e-3);
    }
  });

  it.each(['bump', 'displacement'])(
    'gives the high surface in %s mode, at the reported depth',
    async (relief) => {
      const halfUsed = sceneOf(
        'low.glb',
        sheet(undefined, 1, (x, y) => [0.1 + x / 2, 0.8 - y / 2]),
      );
      const { scene, report } = await bake(device, halfUsed, wavy, { size: 256, heightMap: true });
      const { primitive } = scene.instances[0];
      primitive.material.normalMap = undefined;
      const camera = { camera: [0.5, 0.5, 5], target: [0.5, 0.5, 0], ortho: 1 };
      const image = await draw(
        scene,
        { view: 'normal', relief, depth: report.depth, ...camera },
        { width: 64, height: 64 },
      );
      // With no relief, the mean is 9°.
      expect(sheetError(image, wavesAt).mean).toBeLessThan(1);
    },
  );

  it('lines up with the high mesh from an angle, in parallax-occlusion mode', async () => {
    const { scene, report } = await bake(device, flat, wavy, { size: 128, heightMap: true });
    const settings = { view: 'normal', camera: [3.5, 0.5, 2], target: [0.5, 0.5, 0], ortho: 0.4 };
    const truth = await draw(sceneOf('high.glb', sheet(waves, 100)), settings);
    const errorWith = async (relief) => {
      const image = await draw(scene, { ...settings, relief, depth: report.depth });
      return angularError(image, (x, y) => normalAt(truth, x, y)).mean;
    };
    // Both images and the map are rounded to 8 bits.
    expect(await errorWith('parallax-occlusion')).toBeLessThan(0.5);
    expect(await errorWith('normal-map')).toBeGreaterThan(1.5);
  });
});

const LONG = { size: [1024, 300] };
const level = sceneOf('high.glb', plate(0, [0, 0.6, 0.8]));

onBothEngines('a long bake', () => {
  it('joins its tiles, reports its progress, and does not disturb another', async () => {
    const fractions = [];
    const [long, short] = await Promise.all([
      bake(
        device,
        sceneOf(
          'low.glb',
          sheet(undefined, 1, (x, y) => [x / 16, 1 - y]),
        ),
        wavy,
        { ...LONG, bits: 16, onProgress: (fraction) => fractions.push(fraction) },
      ),
      bake(device, flat, level, FINE),
    ]);
    expect(
      sheetError(long.maps[0].normal, (x, y) => x < 1 / 16 && wavesAt(16 * x, y)).max,
    ).toBeLessThan(TESSELLATION);
    expect(normalAt(short.maps[0].normal, 5, 5)[1]).toBeCloseTo(0.6, 4);
    expect(new Set(fractions).size).toBeGreaterThan(5);
    expect(fractions).toEqual([...fractions].sort((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
  });

  it('stops when a timer aborts it', async () => {
    const options = { size: 512, maps: ['ao'], aoSamples: 4096, signal: AbortSignal.timeout(100) };
    await expect(bake(device, flat, level, options)).rejects.toThrow('timeout');
  });
});

describe('the GPU engine', () => {
  const bake = (own, low, high, options) => bakeOn(own, low, high, { engine: 'gpu', ...options });

  it('never casts over 2^19 rays in one submission, which a watchdog would time', async () => {
    const own = await createDevice();
    const { prototype } = GPUComputePassEncoder;
    const controller = new AbortController();
    const pipelines = vi.spyOn(prototype, 'setPipeline');
    const dispatches = vi.spyOn(prototype, 'dispatchWorkgroups');
    const submits = vi.spyOn(own.queue, 'submit');
    const labels = () => pipelines.mock.calls.map(([{ label }]) => label);
    const onProgress = () => labels().includes('bake hemisphere main') && controller.abort();
    const options = { size: 1024, maps: ['ao'], aoSamples: 4096, onProgress };
    await expect(bake(own, flat, level, { ...options, signal: controller.signal })).rejects.toThrow(
      'abort',
    );
    // An invocation of the hemisphere pass casts four rays, and there are 64 in a workgroup.
    expect(Math.max(...dispatches.mock.calls.map(([x, y]) => x * y * 64 * 4))).toBe(2 ** 19);
    expect(submits.mock.calls.length).toBeGreaterThanOrEqual(dispatches.mock.calls.length);
    vi.restoreAllMocks();
    own.destroy();
  });

  it('stops when aborted, and frees its buffers', async () => {
    const own = await createDevice();
    const live = new Set();
    const createBuffer = own.createBuffer.bind(own);
    own.createBuffer = (descriptor) => {
      const buffer = createBuffer(descriptor);
      const destroy = buffer.destroy.bind(buffer);
      buffer.destroy = () => (live.delete(buffer), destroy());
      return (live.add(buffer), buffer);
    };
    const controller = new AbortController();
    let last = 0;
    const onProgress = (fraction) =>
      (last = fraction) > 0.2 && controller.abort(new Error('enough'));
    await expect(
      bake(own, flat, level, { ...LONG, onProgress, signal: controller.signal }),
    ).rejects.toThrow('enough');
    expect(last).toBeLessThan(0.6);
    await expect.poll(() => live.size, { timeout: 60_000 }).toBe(0);
    own.destroy();
  });

  it('rejects when the device is lost', async () => {
    const own = await createDevice();
    const onProgress = (fraction) => fraction > 0.1 && own.destroy();
    await expect(bake(own, flat, level, { ...LONG, onProgress })).rejects.toThrow(
      /device was lost/,
    );
  });
});
