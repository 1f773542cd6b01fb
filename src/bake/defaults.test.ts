// What real files need of a bake with default settings.
import { expect, it } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { bake, onBothEngines } from '../../test/bake-engines.js';
import {
  ball,
  cube,
  imageOf,
  EXACT,
  joined,
  LEFT,
  moved,
  normalOf,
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
import { angularError, normalAt, toColor, unit } from '../../test/maps.js';
import { grid, unweld } from '../../test/meshes.js';
import { codesAt } from '../../test/render.js';
import { sequence } from '../scene/geometry.js';
import { surfaceNormals } from '../scene/normals.js';
import { createMaterial, createSlot } from '../scene/scene.js';
import { createCage } from './index.js';

const device = await useDevice();

const SMALL = { size: 32, bits: 16 };

const bump = (x, y) => 0.075 * Math.exp(-((x - 0.6) ** 2 + (y - 0.55) ** 2) / 0.03);
const bumpAt = (x, y) => normalOf(bump, x, y);
const flat = sceneOf('low.glb', sheet());
const high = (...parts) => sceneOf('high.glb', ...parts);
const named = (name, geometry) => primitiveOf(geometry, { name });

async function bakeError(low, highScene, expected, options = {}) {
  const { maps, report } = await bake(device, low, highScene, { ...SMALL, ...options });
  return { ...sheetError(maps[0].normal, expected), ...report };
}

onBothEngines("the high mesh's normal map", () => {
  const image = imageOf(128, 128, (u, v) => toColor(bumpAt(u, 1 - v)), 16);
  const mapped = (values = {}) =>
    high(
      primitiveOf(sheet(), {
        material: createMaterial({ normalMap: createSlot(image), ...values }),
      }),
    );

  it('is part of its surface, with its scale, unless it is left out', async () => {
    // A texel of the bake averages 4×4 of the source, which flattens the bump by this much.
    expect((await bakeError(flat, mapped(), bumpAt)).max).toBeLessThan(0.5);
    const halved = (x, y) => bumpAt(x, y).map((value, axis) => (axis < 2 ? value / 2 : value));
    expect((await bakeError(flat, mapped({ normalScale: 0.5 }), halved)).max).toBeLessThan(0.5);
    expect((await bakeError(flat, mapped(), () => UP, { highNormalMap: false })).max).toBeLessThan(
      EXACT,
    );
  });

  it('is mirrored with its instance', async () => {
    const mirrored = placed(mapped(), mat4.scale(mat4.translation([1, 0, 0]), [-1, 1, 1]));
    const expected = (x, y) => normalOf((s, t) => bump(1 - s, t), x, y);
    expect(await bakeError(flat, mirrored, expected)).toMatchObject({
      max: expect.closeTo(0, 0),
      warnings: [],
    });
  });
});

onBothEngines('the automatic cage', () => {
  // Two rods 0.02 apart in the map's first two thirds, and far away a panel with a tall bump.
  const rod = (center, sides, third) =>
    grid(sides, 1, (s, t) => {
      const x = Math.cos(2 * Math.PI * s);
      const y = Math.sin(2 * Math.PI * s);
      return [center + 0.05 * x, 0.05 * y, t, x, y, 0, (third + s) / 3, 1 - t];
    });
  const panel = (height, cells) =>
    moved(
      sheet(height, cells, (x, y) => [(2 + x) / 3, 1 - y]),
      ([x, y, z]) => [x + 2, y, z],
    );
  const tall = (x, y) => 2 * bump(x, y);
  const low = sceneOf('low.glb', joined([rod(0, 16, 0), rod(0.12, 16, 1), panel(undefined, 1)]));
  const parts = high(joined([rod(0, 64, 0), rod(0.12, 64, 1), panel(tall, 64)]));
  const expected = (x, y) => (x < 2 / 3 ? UP : normalOf(tall, 3 * x - 2, y));

  it('is local, so that a distant bump does not print close parts on each other', async () => {
    const size = [96, 16];
    const local = await bakeError(low, parts, expected, { size });
    expect(local).toMatchObject({ max: expect.closeTo(0, 0), missed: 0, warnings: [] });
    const uniform = await bakeError(low, parts, expected, { size, extrusion: local.extrusion });
    expect(uniform.max).toBeGreaterThan(30);
    const { positions, extrusion } = createCage(low, parts);
    expect(extrusion).toBeGreaterThan(0.15);
    expect(Math.hypot(positions[0], positions[1])).toBeLessThan(0.07);
  });

  it('passes through a layer that belongs to another part, but keeps a floater above both', async () => {
    const half = (z, right, side) =>
      moved(
        sheet(undefined, 1, (x, y) => [(side + x) / 2, 1 - y]),
        ([x, y]) => [x * right, y, z],
      );
    const layers = sceneOf('low.glb', joined([half(0, 1, 0), half(0.02, 0.5, 1)]));
    const surfaces = high(
      plate(0.001, UP),
      plate(0.021, LEFT, [0, 0.5]),
      plate(0.1, RIGHT, [0.75, 1]),
    );
    const result = await bakeError(layers, surfaces, (x) =>
      x > 0.5 ? LEFT : x > 0.375 ? RIGHT : UP,
    );
    expect(result.max).toBeLessThan(EXACT);
  });

  it('gives a miss the nearest point that faces its way, and still counts it', async () => {
    const gapped = high(
      plate(0, LEFT, [0, 0.375]),
      plate(0, RIGHT, [0.625, 1]),
      plate(0.2, UP, [0, 0.01]),
    );
    const result = await bakeError(flat, gapped, (x) => (x < 0.5 ? LEFT : RIGHT));
    expect(result.max).toBeLessThan(EXACT);
    expect(result.missed).toBe(0.25);
    expect(result.warnings).toEqual([expect.stringMatching(/^25% .* nearest point/)]);
  });
});

onBothEngines('a high mesh that is inside out', () => {
  const negated = (geometry) => ({ ...geometry, normals: geometry.normals.map((value) => -value) });
  const turnOver = (geometry) => negated(reversed(geometry));
  const side = (offset) => sheet(undefined, 1, (x, y) => [(offset + x) / 2, 1 - y]);
  const lowered = (geometry) => turnOver(moved(geometry, ([x, y]) => [x, y, -0.02]));
  const thin = sceneOf('low.glb', joined([side(0), lowered(side(1))]));
  const front = sheet(bump, 64);
  const back = lowered(sheet(undefined, 8));
  const expected = (x, y) => (x < 0.5 ? bumpAt(2 * x, y) : UP);

  it.each([
    ['wholly', [named('plate', turnOver(joined([front, back])))]],
    ['in its winding only', [named('plate', reversed(joined([front, back])))]],
    ['in its normals only', [named('plate', negated(joined([front, back])))]],
    ['in one part', [named('plate', turnOver(front)), named('back', back)]],
    ['in one shell of a part', [named('plate', joined([front, turnOver(back)]))]],
  ])('%s is turned, and named', async (_, parts) => {
    const result = await bakeError(thin, high(...parts), expected);
    // The error of normals interpolated over 64 × 64 cells.
    expect(result.max).toBeLessThan(0.3);
    expect(result.warnings).toEqual([expect.stringMatching(/^high.glb: inside out.*: "plate"$/)]);
  });

  it('is told from the lining of a hollow part, and found where it is only a stud', async () => {
    const low = sceneOf('low.glb', joined(ball(4)));
    const hollow = high(joined(ball(12)), named('lining', turnOver(joined(ball(12, 0.9)))));
    expect((await bake(device, low, hollow, { size: 8 })).report.warnings).toEqual([]);
    const stud = moved(turnOver(joined(ball(8, 0.1))), ([x, y, z]) => [x + 0.5, y + 0.5, z + 0.05]);
    const { warnings } = await bakeError(flat, high(sheet(), named('stud', stud)), () => UP);
    expect(warnings).toEqual([expect.stringMatching(/inside out.*"stud"/)]);
  });
});

onBothEngines('one file for both meshes', () => {
  const file = (lowName, highName) =>
    sceneOf('both.glb', named(lowName, sheet()), named(highName, plate(-0.01, LEFT)));

  it.each([
    ['panel_LP', 'panel_HP'],
    ['low', 'High'],
    ['panel_low', 'Sculpt'],
    ['Game', 'panel_high'],
  ])('pairs %s with %s', async (...names) => {
    const result = await bakeError(file(...names), file(...names), () => LEFT);
    expect(result).toMatchObject({ max: expect.closeTo(0, 2), warnings: [] });
  });

  it('pairs by the names of parents', async () => {
    const scene = file('Cube', 'Cube.001');
    scene.nodes = [
      { name: 'Cube', parent: 2 },
      { name: 'Cube.001', parent: 3 },
      { name: 'lid_low' },
      { name: 'lid_high' },
    ];
    scene.instances.forEach((instance, node) => (instance.node = node));
    expect((await bakeError(scene, scene, () => LEFT)).max).toBeLessThan(EXACT);
  });

  it('warns if it holds no pair', async () => {
    const { warnings } = await bakeError(file('a', 'b'), file('a', 'b'), () => UP);
    expect(warnings).toEqual([expect.stringMatching(/both.glb is given as both .* no pair/)]);
  });
});

onBothEngines('pairs', () => {
  it('pairs parts by index, and keeps their order', async () => {
    const material = createMaterial();
    const half = (side) =>
      primitiveOf(
        sheet(undefined, 1, (x, y) => [(side + x) / 2, 1 - y]),
        { material, name: `${side}` },
      );
    const low = sceneOf('low.glb', half(0), half(1));
    const both = high(plate(0, RIGHT), plate(0.01, LEFT));
    const pairs = [
      { low: [1], high: [0] },
      { low: [0], high: [1] },
    ];
    const { maps, scene } = await bake(device, low, both, { ...SMALL, pairs });
    expect(sheetError(maps[0].normal, (x) => (x < 0.5 ? LEFT : RIGHT)).max).toBeLessThan(EXACT);
    expect(scene.instances.map(({ name }) => name)).toEqual(['0', '1']);
    await expect(bake(device, low, both, { pairs: [{ low: [0], high: [2] }] })).rejects.toThrow(
      'pairs must',
    );
  });
});

onBothEngines('meshes that plainly disagree', () => {
  const stretched = (cells) => moved(joined(ball(cells)), ([x, y, z]) => [x, 2 * y, z]);
  const low = sceneOf('low.glb', stretched(4));

  it.each([
    [
      /is 12.4 across, and the low mesh 4.9, as between inches and centimetres/,
      mat4.uniformScaling(2.54),
    ],
    [/is 0.49 across, and the low mesh 4.9/, mat4.uniformScaling(0.1)],
    [/measures 2 × 2 × 4, and the low mesh 2 × 4 × 2.* Z-up/, mat4.rotationX(Math.PI / 2)],
    [/lies 2 from the low mesh/, mat4.translation([0, 2, 0])],
  ])('get the warning %s', async (message, transform) => {
    const { report } = await bake(device, low, placed(high(stretched(8)), transform), { size: 8 });
    expect(report.warnings[0]).toMatch(message);
  });
});

onBothEngines('a high mesh with no normals', () => {
  function faceted(geometry) {
    const { positions } = unweld(geometry);
    const indices = sequence(positions.length / 3);
    const normals = surfaceNormals(positions, indices);
    return high(primitiveOf({ positions, normals, indices }, { generatedNormals: true }));
  }

  it('is smoothed, with a note, unless the crease angle is 0', async () => {
    const sculpt = faceted(sheet(bump, 20));
    const smooth = await bakeError(flat, sculpt, bumpAt);
    const facets = await bakeError(flat, sculpt, bumpAt, { creaseAngle: 0 });
    expect(smooth.mean).toBeLessThan(0.5 * facets.mean);
    expect([smooth.notes, facets.notes]).toEqual([[expect.stringMatching(/smoothed .* 40°/)], []]);
  });

  it('stays faceted if it is no finer than the low mesh', async () => {
    const low = sceneOf('low.glb', sheet(undefined, 20));
    expect((await bakeError(low, faceted(sheet(bump, 20)), bumpAt)).notes).toEqual([]);
  });

  it('keeps its creases', async () => {
    const roof = faceted(sheet((x) => 0.375 - 0.75 * Math.abs(x - 0.5), 4));
    expect((await bakeError(flat, roof, (x) => (x < 0.5 ? LEFT : RIGHT))).max).toBeLessThan(EXACT);
  });
});

onBothEngines('skew', () => {
  // A cube 0.05 larger all round, whose normals are its points: a map of them tells where rays landed.
  const tagged = high(
    joined(cube(24, (point) => [...point.map((value) => 1.05 * value), ...unit(point)])),
  );
  const smoothBox = sceneOf('low.glb', joined(cube(1, (point) => [...point, ...unit(point)])));
  const box = sceneOf('low.glb', joined(cube(1)));
  const straight = (x, y) => [x, y, 1.05];
  const averaged = (x, y) => [x, y, 1];
  async function errorsOf(low, options) {
    const { maps } = await bake(device, low, tagged, {
      size: [300, 200],
      space: 'object',
      bits: 16,
      ...options,
    });
    return (expected, from, to) =>
      angularError(maps[0].normal, (column, row) => {
        const [x, y] = [column, row].map((at) => (at + 0.5 - 50) / 40);
        const distance = Math.max(Math.abs(x), Math.abs(y));
        return distance >= from && distance < to && expected(x, y);
      }).max;
  }
  // The two projections are over 1.1° apart from 0.6 outwards.
  const TOLERANCE = 0.2;

  it.each([
    ['hard', box],
    ['smooth', smoothBox],
  ])(
    'is gone inside the faces of a %s box with blended rays, which still meet at its edges',
    async (_, low) => {
      const error = await errorsOf(low, { rays: 'blended' });
      expect(error(straight, 0, 0.75)).toBeLessThan(TOLERANCE);
      expect(error(averaged, 0.98, 1)).toBeLessThan(TOLERANCE);
      expect(error(averaged, 0.6, 0.75)).toBeGreaterThan(1);
    },
  );

  it('follows a painted mask, whatever the rays', async () => {
    const skewMask = imageOf(300, 200, (u) => Array(3).fill(Number(u < 1 / 6)));
    const error = await errorsOf(box, { rays: 'own', skewMask });
    expect(error((x, y) => (x < 0 ? straight(x, y) : averaged(x, y)), 0, 1)).toBeLessThan(
      TOLERANCE,
    );
  });
});

onBothEngines('UDIM tiles', () => {
  const at = (left, mapUv) => moved(sheet(undefined, 1, mapUv), ([x, y]) => [x + left, y, 0]);
  const lowWith = (mapUv) => sceneOf('low.glb', joined([sheet(), at(1, mapUv)]));
  const two = high(plate(0, LEFT), plate(0, RIGHT, [1, 2]));

  it('each get a map, and a material in the scene', async () => {
    const { maps, scene, report } = await bake(
      device,
      lowWith((x, y) => [x + 2, -y]),
      two,
      { size: 4, udim: true },
    );
    expect(maps.map(({ tile, normal }) => [tile, codesAt(normal, 1, 1)[0]])).toEqual([
      [1001, 51],
      [1013, 204],
    ]);
    expect(report).toMatchObject({ rays: 32, warnings: [] });
    expect(scene.instances.map(({ primitive }) => primitive.material.normalMap)).toMatchObject([
      { image: maps[0].normal },
      { image: maps[1].normal, transform: { offset: [-2, 1] } },
    ]);
  });

  it('may split a triangle', async () => {
    const wide = sceneOf(
      'low.glb',
      moved(
        sheet(undefined, 1, (x, y) => [2 * x, 1 - y]),
        ([x, y]) => [2 * x, y, 0],
      ),
    );
    const { maps } = await bake(device, wide, two, { size: 4, udim: true });
    expect(maps.map(({ normal }) => Math.sign(normalAt(normal, 3, 3)[0]))).toEqual([-1, 1]);
  });

  it('otherwise wrap, with a warning that tells left-out tiles from mirrored copies', async () => {
    const { report } = await bake(
      device,
      lowWith((x, y) => [x + 1, 1 - y]),
      two,
      { size: 4 },
    );
    expect(report).toMatchObject({
      leftOutTiles: [1002],
      warnings: [expect.stringMatching(/tile 1002 are left out/)],
    });
    const mirrored = await bake(
      device,
      lowWith((x, y) => [2 - x, 1 - y]),
      two,
      { size: 4 },
    );
    expect(mirrored.report).toMatchObject({
      leftOutTiles: undefined,
      warnings: [expect.stringMatching(/1002 are mirrored copies/)],
    });
  });
});
