import { expect, it } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { bake, onBothEngines } from '../../test/bake-engines.js';
import {
  ball,
  cube,
  EXACT,
  joined,
  LEFT,
  moved,
  placed,
  plate,
  primitiveOf,
  reversed,
  RIGHT,
  sceneOf,
  sheet,
  sheetError,
  UP,
} from '../../test/bake-scenes.js';
import { useDevice } from '../../test/gpu.js';
import { angularError, normalAt } from '../../test/maps.js';
import { grid, shuffled, unweld } from '../../test/meshes.js';
import { seededRandom } from '../../test/random.js';
import { codesAt } from '../../test/render.js';
import { sequence } from '../scene/geometry.js';
import { createMaterial } from '../scene/scene.js';
import { createCage } from './index.js';

const device = await useDevice();

const SMALL = { size: 16, bits: 16 };

const flat = sceneOf('low.glb', sheet());
const high = (...geometries) => sceneOf('high.glb', ...geometries);
const named = (name, geometry, values = {}) => primitiveOf(geometry, { name, ...values });

async function expectBake(low, highScene, options, expected) {
  const { maps, report } = await bake(device, low, highScene, { ...SMALL, ...options });
  expect(sheetError(maps[0].normal, expected).max).toBeLessThan(EXACT);
  return report;
}

onBothEngines('rays', () => {
  it.each([0, 1, 2])(
    'never leak through the vertices and edges that they are aimed at (%i)',
    async (turn) => {
      const transform = mat4.axisRotation([3, 1, 2], turn);
      const random = seededRandom(turn);
      // Rays meet a vertex at every texel's centre. Those of one sample in three meet diagonals.
      const rough = moved(sheet(undefined, 128), ([x, y]) => [x, y, 0.01 * random()]);
      for (const samples of [1, 3]) {
        const { report } = await bake(
          device,
          placed(flat, transform),
          placed(high(rough), transform),
          { size: 64, samples },
        );
        expect(report).toMatchObject({ rays: 64 * 64 * samples, missed: 0 });
      }
    },
  );

  it('find long, thin, slanting triangles, among ones with no area', async () => {
    const slivers = grid(3000, 1, (s, t) => [
      3 * s - 3 * t + 0.5,
      3 * s + 3 * t - 2.5,
      0,
      ...RIGHT,
      s,
      t,
    ]);
    const degenerate = moved(sheet(undefined, 4), ([x]) => [x, x, 0.01]);
    await expectBake(flat, high(degenerate, slivers), {}, () => RIGHT);
  });

  it("take the face's normal where the high mesh's are zero", async () => {
    const ramp = moved(plate(0, [0, 0, 0]), ([x, y]) => [x, y, 0.1 * x]);
    await expectBake(flat, high(ramp), {}, () => [-0.1, 0, 1]);
  });

  it('pass through back faces, or hit them as if double-sided', async () => {
    const layers = high(
      reversed(
        plate(
          0.02,
          LEFT.map((value) => -value),
        ),
      ),
      plate(0, RIGHT),
    );
    await expectBake(flat, layers, {}, () => RIGHT);
    await expectBake(flat, layers, { backFaces: 'hit' }, () => LEFT);
    await expectBake(flat, high(reversed(plate(0, LEFT))), { backFaces: 'hit' }, () => LEFT);
  });

  it('stop at the maximum distance', async () => {
    const steps = high(plate(0, LEFT, [0, 0.75]), plate(-0.2, RIGHT));
    await expectBake(flat, steps, { extrusion: 0.05 }, (x) => (x < 0.75 ? LEFT : RIGHT));
    const report = await expectBake(flat, steps, { extrusion: 0.05, maxDistance: 0.24 }, (x) =>
      x < 0.75 ? LEFT : UP,
    );
    expect(report.missed).toBe(0.25);
    expect(report.warnings).toEqual([expect.stringContaining('0.24 is too short')]);
  });
});

onBothEngines('a huge mesh', () => {
  it('rays keep the best hit, and add up occlusion, across a mesh too large for one binding', async () => {
    const first = joined([plate(0.1, LEFT, [0, 0.5]), plate(-0.01, UP)]);
    const last = plate(0, RIGHT);
    const filler = { ...sheet(), indices: new Uint32Array(3 * 3_800_000) };
    const options = { ...SMALL, maps: ['ao', 'thickness'] };
    const [split, whole] = [
      await bake(device, flat, high(first, filler, last), options),
      await bake(device, flat, high(first, last), options),
    ].map(({ maps }) => maps[0]);
    expect(sheetError(split.normal, (x) => (x < 0.5 ? LEFT : RIGHT)).max).toBeLessThan(EXACT);
    expect(new Set(whole.ao.data).size).toBeGreaterThan(2);
    expect([split.ao.data, split.thickness.data]).toEqual([whole.ao.data, whole.thickness.data]);
  });
});

onBothEngines('the cage', () => {
  const box = joined(cube(1));
  const low = sceneOf('low.glb', box);
  const sphere = high(joined(ball(24, 1.8)));
  // On the +Z face, in object space. A sphere's normal tells which way the ray went.
  const OPTIONS = { size: [60, 40], space: 'object', bits: 16 };
  const faceError = ({ maps }, expected) =>
    angularError(maps[0].normal, (column, row) => {
      const [x, y] = [column, row].map((at) => (at + 0.5 - 10) / 8);
      return Math.abs(x) < 1 && Math.abs(y) < 1 && expected(x, y);
    }).max;
  /** The facets of that sphere bend its normals by less than this. */
  const FACETS = 0.1;

  it('follows averaged normals round hard edges, or own normals straight in', async () => {
    const averaged = await bake(device, low, sphere, OPTIONS);
    expect(faceError(averaged, (x, y) => [x, y, 1])).toBeLessThan(FACETS);
    const own = await bake(device, low, sphere, { ...OPTIONS, rays: 'own' });
    expect(faceError(own, (x, y) => [x, y, Math.sqrt(1.8 ** 2 - x * x - y * y)])).toBeLessThan(
      FACETS,
    );
    expect([averaged.report.missed, own.report.missed]).toEqual([0, 0]);
  });

  const doubled = moved(box, (point) => point.map((value) => 2 * value));
  it.each([
    ['has no shared vertices', { ...unweld(doubled), indices: sequence(36) }],
    ['has its triangles in another order', shuffled(doubled)],
  ])('may be a mesh that %s', async (_, cage) => {
    const result = await bake(device, low, sphere, {
      ...OPTIONS,
      rays: 'own',
      cage: sceneOf('cage.obj', cage),
    });
    expect(faceError(result, (x, y) => [x, y, 1])).toBeLessThan(FACETS);
    expect(result.report).toMatchObject({ missed: 0, extrusion: undefined });
  });

  it('is refused if it is some other mesh', () => {
    expect(() =>
      createCage(low, sphere, { cage: sceneOf('cage.obj', joined(ball(2, 2))) }),
    ).toThrow(/cage.obj: .* 48 triangles and the low mesh has 12/);
  });

  it('is shown in world space, closed at hard edges', () => {
    const shift = mat4.translation([10, 0, 0]);
    const cage = createCage(placed(low, shift), placed(sphere, shift), { extrusion: Math.sqrt(3) });
    expect(cage.indices).toHaveLength(36);
    cage.positions.forEach((value, i) =>
      expect(Math.abs(value - (i % 3 ? 0 : 10))).toBeCloseTo(2, 5),
    );
  });

  it('is sized to clear detail that floats over the surface, and little more', async () => {
    const floater = high(plate(0, UP), plate(0.2, LEFT, [0.25, 0.5]));
    const report = await expectBake(flat, floater, {}, (x) => (x > 0.25 && x < 0.5 ? LEFT : UP));
    expect(report.extrusion).toBeLessThan(0.3);
    const tooLow = await bake(device, flat, floater, { size: 4, extrusion: 0.1 });
    expect(tooLow.report).toMatchObject({ missed: 0, suggestedExtrusion: report.extrusion });
  });

  it('when too tight, shows where rays missed and suggests one that works', async () => {
    const steps = high(plate(0.2, LEFT, [0, 0.25]), plate(0, RIGHT, [0.25, 1]));
    const { maps, report } = await bake(device, flat, steps, {
      size: 4,
      extrusion: 0.1,
      missMap: true,
    });
    expect(report.warnings).toEqual([
      `25% of the rays missed the high mesh. Try an extrusion of ${report.suggestedExtrusion}.`,
    ]);
    expect([0, 1].map((x) => codesAt(maps[0].misses, x, 2))).toEqual([
      [255, 0, 0],
      [96, 96, 96],
    ]);
    expect(codesAt(maps[0].normal, 0, 2)).toEqual([128, 128, 255]);
    await expectBake(flat, steps, { extrusion: report.suggestedExtrusion }, (x) =>
      x < 0.25 ? LEFT : RIGHT,
    );
  });
});

onBothEngines('scenes', () => {
  const material = createMaterial();
  const half = (side) => sheet(undefined, 1, (x, y) => [(side + x) / 2, 1 - y]);
  const lowParts = [
    named('Lid_LOW.001', half(0), { material }),
    named('box_low', half(1), { material }),
  ];
  const highParts = [
    named('box_high', plate(0, RIGHT)),
    named('lid_high_bolts', plate(0.01, LEFT)),
  ];

  it('pair parts by name, even within one file, unless told not to', async () => {
    const both = sceneOf('both.glb', ...highParts, ...lowParts);
    const report = await expectBake(both, both, {}, (x) => (x < 0.5 ? LEFT : RIGHT));
    expect(report.warnings).toEqual([]);
    await expectBake(both, both, { matchNames: false }, () => LEFT);
  });

  it('bake a part with no partner from the whole high mesh, and say so', async () => {
    const low = sceneOf('low.glb', lowParts[1], { ...lowParts[0], name: 'cap_low' });
    const report = await expectBake(low, high(highParts[0]), {}, () => RIGHT);
    expect(report.warnings).toEqual([expect.stringMatching(/whole high mesh.*"cap_low"/)]);
  });

  it('get a map for each material, or a single one', async () => {
    const parts = lowParts.map((part, i) => ({
      ...part,
      material: createMaterial({ name: `m${i}` }),
    }));
    const low = sceneOf('low.glb', ...parts, named('wire', { ...sheet(), uvs: undefined }));
    const { maps, scene, report } = await bake(device, low, high(...highParts), SMALL);
    expect(maps.map((map) => [map.material, Math.sign(normalAt(map.normal, 8, 8)[0])])).toEqual([
      ['m0', -1],
      ['m1', 1],
    ]);
    const images = scene.instances.map(({ primitive }) => primitive.material.normalMap?.image);
    expect(images).toEqual([maps[0].normal, maps[1].normal, undefined]);
    expect(report.warnings[0]).toMatch(/there are no UVs: "wire"/);
    await expectBake(low, high(...highParts), { singleMap: true }, (x) => (x < 0.5 ? LEFT : RIGHT));
  });

  it('warn of overlapping UVs', async () => {
    const folded = sheet(undefined, 2, (x, y) => [Math.abs(2 * x - 1), 1 - y]);
    const { report } = await bake(device, sceneOf('low.glb', folded), high(sheet()), SMALL);
    expect(report.overlapping).toBe(1);
    expect(report.warnings).toEqual([expect.stringContaining('low.glb: UVs overlap on 100%')]);
  });

  const round = sceneOf('low.glb', joined(ball(2)));
  it.each([
    [
      /low.glb: the low mesh has no UVs/,
      sceneOf('low.glb', { ...sheet(), uvs: undefined }),
      high(sheet()),
    ],
    [
      /low.glb: .* cover no area/,
      sceneOf(
        'low.glb',
        sheet(undefined, 1, (x) => [x, x]),
      ),
      high(sheet()),
    ],
    [/high.glb: the high mesh has no triangles/, flat, high()],
    [
      /high.glb: .* nowhere near .* around \(3, 0, 0\)/,
      round,
      placed(high(joined(ball(2))), mat4.translation([3, 0, 0])),
    ],
    [/nowhere near .* 346.4 across/, round, high(joined(ball(2, 100)))],
    [/nowhere near .* 0.03464 across/, round, high(joined(ball(2, 0.01)))],
  ])('are refused with %s', async (message, low, highScene) => {
    await expect(bake(device, low, highScene, SMALL)).rejects.toMatchObject({
      name: 'InputError',
      message: expect.stringMatching(message),
    });
  });

  it.each([{ size: 8193 }, { samples: 1.5 }, { extrusion: NaN }, { bits: 12 }, { space: 'world' }])(
    'are not baked with %o',
    async (options) => {
      await expect(bake(device, flat, flat, options)).rejects.toThrow(
        `${Object.keys(options)[0]} must be`,
      );
    },
  );
});
