import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { angularError, paint, paintGrey } from '../../../test/maps.js';
import { grid, pickVertices } from '../../../test/meshes.js';
import { degreesBetween, referenceTangents, vectorAt } from '../../../test/reference.js';
import {
  BACK,
  codesAt,
  DEGREE_TOLERANCE,
  FRONT,
  pixelsWhere,
  meshScene,
  placedAt,
  plainSlot,
  pointAt,
  SIZE,
  square,
  squareScene,
  upright,
  useRenderer,
} from '../../../test/render.js';
import { readBuffer } from '../../gpu/buffers.js';
import { Resources } from '../../gpu/resources.js';
import { createSlot } from '../../scene/scene.js';
import { createContext } from '../context.js';
import { Model } from '../geometry/model.js';
import { resolveSettings } from '../settings/settings.js';

const { device, renderer, draw } = await useRenderer();

const TEXELS = 128;
const TAU = 2 * Math.PI;
const heightMapOf = (level) =>
  createSlot(
    paintGrey(TEXELS, TEXELS, (x, y) => level((x + 0.5) / TEXELS, (y + 0.5) / TEXELS), 16),
  );
const hills = (u, v) => 0.5 + 0.3 * Math.sin(TAU * u) + 0.2 * Math.cos(TAU * v);
const heightMap = heightMapOf(hills);
const floatHeights = createSlot({
  ...heightMap.image,
  float: {
    channels: 1,
    data: new Float32Array(TEXELS ** 2).map(
      (_, i) => (8 * heightMap.image.data[i * 4]) / 65535 - 3,
    ),
  },
});

/** Each has UVs, and the side of a square with the area that one copy of the map covers. */
const LAYOUTS = [
  ['plain', upright, 2],
  ['stretched', (x, y) => [x, -y / 4], 2],
  ['mirrored and sheared', (x, y) => [-x / 2 + y / 4, -y / 2], 2],
  ['tiled', (x, y) => [y, x], 1],
];

const pickAt = (x, y, settings) =>
  renderer.pick(x, y, SIZE, { settings: { ...FRONT, ...settings } });
const PROBES = [
  [9, 11],
  [13, 20],
  [18, 14],
  [22, 21],
];

describe.each(LAYOUTS)('on %s UVs', (_, uvAt, mapWidth) => {
  const depth = 0.06;
  const scene = squareScene({ heightMap, doubleSided: true }, uvAt);
  const z = (x, y) => (hills(...uvAt(x, y)) - 0.5) * depth * mapWidth;
  const normal = (x, y) => [z(x - 1e-4, y) - z(x + 1e-4, y), z(x, y - 1e-4) - z(x, y + 1e-4), 2e-4];
  const LARGE = { width: 96, height: 96 };
  const expected = (x, y) => normal(...pointAt(x, y, LARGE));

  test("bump gives the surface's normal, from both sides", async () => {
    const settings = { relief: 'bump', view: 'normal', depth };
    expect(angularError(await draw(scene, settings, LARGE), expected).max).toBeLessThan(
      DEGREE_TOLERANCE,
    );
    const behind = (x, y) => expected(95 - x, y).map((value) => -value);
    expect(
      angularError(await draw(scene, { ...settings, ...BACK }, LARGE), behind).max,
    ).toBeLessThan(DEGREE_TOLERANCE);
  });

  test.each([
    [5, '16-bit heights', heightMap, { depth }],
    [-5, '16-bit heights', heightMap, { depth }],
    [5, 'floats from −3 to 5', floatHeights, { depth: depth / 8, midLevel: 1 }],
    [-5, 'floats from −3 to 5', floatHeights, { depth: depth / 8, midLevel: 1 }],
  ])('parallax occlusion finds where a ray from z = %i meets %s', async (side, _, map, scale) => {
    const camera = [3, 2, side];
    await renderer.setScene(squareScene({ heightMap: map, doubleSided: true }, uvAt));
    for (const [px, py] of PROBES) {
      const { position, uv } = await pickAt(px, py, {
        relief: 'parallax-occlusion',
        ...scale,
        camera,
      });
      const along = (height) =>
        [0, 1].map((axis) => position[axis] + (height * camera[axis]) / side);
      // The slopes are gentle, so this iteration converges on the one crossing.
      let height = 0;
      for (let i = 0; i < 50; i++) height = z(...along(height));
      // A tenth of a texel. Without parallax it would be off by up to 0.04.
      uvAt(...along(height)).forEach((value, i) =>
        expect(Math.abs(uv[i] - value)).toBeLessThan(0.1 / TEXELS),
      );
    }
  });

  test('offset parallax is exact on a level height', async () => {
    await renderer.setScene(squareScene({ heightMap: plainSlot([0.25, 0.25, 0.25], 16) }, uvAt));
    const { position, uv } = await pickAt(13, 20, {
      relief: 'parallax',
      depth,
      midLevel: 1,
      camera: [3, 2, 5],
    });
    const height = -0.75 * depth * mapWidth;
    uvAt(position[0] + 0.6 * height, position[1] + 0.4 * height).forEach((value, i) =>
      expect(uv[i]).toBeCloseTo(value, 4),
    );
  });

  test('displacement builds it, with its normals', async () => {
    const settings = { relief: 'displacement', subdivisions: 48, depth };
    const image = await draw(scene, { ...settings, view: 'normal' }, LARGE);
    // The border's normals have neighbours on one side only.
    const inside = (x, y) => Math.min(x, y) > 2 && Math.max(x, y) < 93 && expected(x, y);
    expect(angularError(image, inside).max).toBeLessThan(DEGREE_TOLERANCE);
    for (const [px, py] of PROBES) {
      const { position, tangent, shadingNormal } = await pickAt(px, py, settings);
      // Half a percent of the depth, for flat facets and a filtered map.
      expect(Math.abs(position[2] - z(position[0], position[1]))).toBeLessThan(
        0.005 * depth * mapWidth,
      );
      expect(Math.abs(degreesBetween(tangent, shadingNormal) - 90)).toBeLessThan(0.1);
    }
  });
});

test('a map with only heights is drawn as bump, and its depth scales with the instance', async () => {
  const small = squareScene({ heightMap: heightMapOf((u) => u), heightScale: 10 });
  const image = await draw(placedAt(small, mat4.uniformScaling(3)), {
    view: 'normal',
    depth: 0.05,
  });
  expect(angularError(image, () => [-0.5, 0, 1]).max).toBeLessThan(DEGREE_TOLERANCE);
});

test('a 16-bit height map keeps slopes that 11 bits would terrace', async () => {
  const scene = squareScene({ heightMap: heightMapOf((u) => 0.9 + (u * TEXELS * 4) / 65535) });
  const image = await draw(scene, { view: 'normal', depth: 64, ortho: 0.5 });
  expect(angularError(image, () => [-0.5, 0, 1]).max).toBeLessThan(DEGREE_TOLERANCE);
});

test('a step casts a shadow as long as it is high, under a light at 45°', async () => {
  // The step is at x = 0 and 0.5 high, which is 8 pixels.
  const scene = squareScene({
    heightMap: heightMapOf((u) => Number(u < 0.5)),
    normalMap: plainSlot([0.5, 0.5, 1]),
    specular: [0, 0, 0],
  });
  const settings = {
    relief: 'parallax-occlusion',
    depth: 0.25,
    light: [-1e3, 0, 1e3],
    lightPower: 2e6,
  };
  async function shadowed(values) {
    const image = await draw(scene, { ...settings, ...values });
    return pixelsWhere(image, ([red]) => red < 160)
      .filter(([, y]) => y === 9)
      .map(([x]) => x);
  }
  // The penumbra and the filtered edge may take the last pixel.
  expect([...new Set([...(await shadowed({})), 23])]).toEqual([16, 17, 18, 19, 20, 21, 22, 23]);
  expect(await shadowed({ selfShadow: false })).toEqual([]);
});

/** The first mesh's vertices after its compute passes, one for each corner. */
async function posedCorners(scene, values) {
  const resources = new Resources();
  const settings = resolveSettings(values);
  const model = resources.add(new Model(createContext(device), scene));
  const { meshes, pose } = await model.meshes(settings);
  pose();
  const read = ({ buffer, offset, size }) => readBuffer(device, buffer, offset, size);
  const vertices = new Float32Array(await read(meshes[0].buffers.vertices));
  const indices = [...new Uint32Array(await read(meshes[0].buffers.indices))];
  resources.destroy();
  const column = (offset, size) =>
    Float32Array.from(
      indices.flatMap((i) => [...vertices.subarray(12 * i + offset, 12 * i + offset + size)]),
    );
  return {
    positions: column(0, 3),
    normals: column(3, 3),
    uvs: column(6, 2),
    tangents: column(8, 4),
  };
}

describe('a displaced cube, whose every edge is hard and a UV seam', () => {
  const faces = [0, 1, 2].flatMap((axis) =>
    [1, -1].map((side) => {
      const turn = (values) => values.map((_, i) => values[(i + axis) % 3]);
      const face = grid(1, 1, (s, t) => [
        ...turn([side * (2 * s - 1), 2 * t - 1, side]),
        ...turn([0, 0, side]),
        0.9 * s + axis / 7,
        t,
      ]);
      return pickVertices(face, face.indices);
    }),
  );
  const joined = (key) => Float32Array.from(faces.flatMap((face) => [...face[key]]));
  const cube = {
    positions: joined('positions'),
    normals: joined('normals'),
    uvs: joined('uvs'),
    indices: Uint32Array.from({ length: 36 }, (_, i) => i),
  };
  const settings = { relief: 'displacement', subdivisions: 7, depth: 0.1 };

  test('stays closed: every edge has its reverse, bit for bit', async () => {
    const noise = createSlot(paint(16, 16, (x, y) => [((x * 7 + y * 13) % 11) / 10, 0, 0]));
    const turned = {
      ...cube,
      positions: cube.positions.map((value, i) => 0.37 * value + 0.113 * (i % 3)),
    };
    const { positions } = await posedCorners(meshScene(turned, { heightMap: noise }), settings);
    const at = (corner) => String(vectorAt(positions, corner, 3));
    const edges = Array.from({ length: positions.length / 3 }, (_, i) => [
      at(i),
      at(i % 3 === 2 ? i - 2 : i + 1),
    ]);
    const known = new Set(edges.map(([from, to]) => `${from} ${to}`));
    expect(edges.length).toBe(36 * 49);
    expect(edges.filter(([from, to]) => !known.has(`${to} ${from}`))).toEqual([]);
  });

  test('grows into a larger cube under a white map', async () => {
    const { positions, normals } = await posedCorners(
      meshScene(cube, { heightMap: plainSlot([1, 1, 1]) }),
      settings,
    );
    const expected = 1 + 0.5 * 0.1 * Math.sqrt(4 / 0.9);
    for (let corner = 0; corner < positions.length / 3; corner++) {
      expect(Math.max(...vectorAt(positions, corner, 3).map(Math.abs))).toBeCloseTo(expected, 5);
      expect(Math.max(...vectorAt(normals, corner, 3).map(Math.abs))).toBeCloseTo(1, 5);
    }
  });

  test('is refused more subdivisions than the device can hold', () =>
    expect(
      renderer.setScene(meshScene(cube, { heightMap }), {
        ...settings,
        subdivisions: 1024,
      }),
    ).rejects.toThrow(/1024 subdivisions are too many.*the most is \d+/));
});

test.each([1, 5])(
  'edges where primitives meet stay put under %i subdivisions, and free ones move',
  async (subdivisions) => {
    const tile = meshScene(square(), { heightMap: plainSlot([1, 1, 1]) });
    const tiles = placedAt(tile, mat4.identity(), mat4.translation([2, 0, 0]));
    const lower = meshScene(square()).instances[0];
    tiles.instances.push({ ...lower, transform: mat4.translation([0, -2, 0]) });
    const { positions } = await posedCorners(tiles, {
      relief: 'displacement',
      subdivisions,
      depth: 0.1,
    });
    for (let corner = 0; corner < positions.length / 3; corner++) {
      const [x, y, z] = vectorAt(positions, corner, 3);
      // The two instances share their vertices, so both their joined sides are held.
      expect(z).toBeCloseTo(Math.abs(x) > 0.999 || y < -0.999 ? 0 : 0.1, 5);
    }
  },
);

describe.each(['wave', 'twist'])('a sheet deformed by %s', (deform) => {
  const scene = meshScene(square(upright, 24));

  test("has the reference's tangents, and normals that follow its faces", async () => {
    const { tangents, ...geometry } = await posedCorners(scene, { deform, time: 0.7 });
    const reference = referenceTangents(geometry);
    const corners = Array.from({ length: tangents.length / 4 }, (_, corner) => corner);
    const worst = (angleAt) => Math.max(...corners.map(angleAt));
    expect(worst((i) => degreesBetween(vectorAt(tangents, i), [1, 0, 0]))).toBeGreaterThan(15);
    expect(
      worst((i) => degreesBetween(vectorAt(tangents, i), vectorAt(reference, i))),
    ).toBeLessThan(0.1);
    // Our UVs start at the top, and the reference's at the bottom.
    expect(corners.filter((i) => tangents[4 * i + 3] !== -reference[4 * i + 3])).toEqual([]);

    const edge = (i) =>
      vectorAt(geometry.positions, i % 3 === 2 ? i - 2 : i + 1, 3).map(
        (to, axis) => to - geometry.positions[3 * i + axis],
      );
    // The surface turns by up to 20° along a diagonal of this grid, so by half that from its end.
    expect(
      worst((i) => Math.abs(degreesBetween(edge(i), vectorAt(geometry.normals, i, 3)) - 90)),
    ).toBeLessThan(12);
  });

  test('shows stale frames beside live ones, and returns to the same shape', async () => {
    await renderer.setScene(scene);
    const at = (time) =>
      renderer.render(SIZE, {
        settings: { ...FRONT, deform, time, view: 'normal' },
        compare: { staleFrames: true },
      });
    const image = await at(1);
    expect(codesAt(image, 22, 8)).toEqual([128, 128, 255]);
    expect(codesAt(image, 9, 8)).not.toEqual([128, 128, 255]);
    expect((await at(2.5)).data).not.toEqual(image.data);
    expect((await at(5)).data).toEqual(image.data);
  });
});
