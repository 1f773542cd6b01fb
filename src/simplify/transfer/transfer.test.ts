// What becomes of materials, instances and texels, through `simplify` as a whole.
import { expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import {
  cube,
  imageOf,
  joined,
  moved,
  primitiveOf,
  sceneOf,
  sheet,
} from '../../../test/bake-scenes.js';
import { load } from '../../../test/load.js';
import { flipped, painted, sphere } from '../../../test/simplify-models.js';
import { uvArea } from '../../scene/geometry.js';
import { srgbToLinear } from '../../scene/images/srgb.js';
import { createSlot } from '../../scene/scene.js';
import { simplify } from '../index.js';

async function light(scene, triangles, options = {}) {
  const settings = {
    triangles,
    size: 64,
    compare: false,
    uvs: 'atlas',
    colorFormat: 'png',
    ...options,
  };
  const { levels } = await simplify(undefined, scene, settings);
  return load({ 'light.glb': levels[0].glb });
}

/** Each triangle's mean x, UV area, material, and a reader of a map's red at its centre. */
const trianglesOf = ({ instances }) =>
  instances.flatMap(({ primitive: { positions, indices, uvSets, material } }) =>
    Array.from({ length: indices.length / 3 }, (_, i) => {
      const corners = [...indices.subarray(i * 3, i * 3 + 3)];
      const mean = (values, size, axis) =>
        corners.reduce((sum, vertex) => sum + values[vertex * size + axis], 0) / 3;
      function red(slot) {
        if (!slot) return 1;
        const { width, height, data } = slot.image;
        const [x, y] = [width, height].map((side, axis) =>
          Math.floor(side * mean(uvSets[0], 2, axis)),
        );
        return data[(y * width + x) * 4] / 255;
      }
      return {
        x: mean(positions, 3, 0),
        area: uvSets[0] && Math.abs(uvArea(uvSets[0], ...corners)),
        material,
        red,
      };
    }),
  );

test('a dim glow survives beside one that is 5,000 times as bright', async () => {
  const glows = [0.2, 0.1, 1000];
  const lamps = glows.map((glow, i) =>
    painted(sphere(4, 1, [3 * i, 0, 0]), { emissive: [glow, 0, 0] }),
  );
  for (const { x, material, red } of trianglesOf(
    await light(sceneOf('lamps', ...lamps), 120, { size: 128 }),
  )) {
    const glow = material.emissive[0] * srgbToLinear(red(material.emissiveMap));
    expect(glow / glows[Math.round(x / 3)]).toBeCloseTo(1, 1);
  }
});

test("a volume's thickness follows a scale that moves into the vertices", async () => {
  const glass = painted(sphere(4, 100), { transmission: 1, thickness: 100 }, 'glass');
  const heavy = sceneOf('pair', glass, painted(sphere(4, 1, [3, 0, 0]), {}, 'stone'));
  heavy.instances[0].transform = mat4.uniformScaling(0.01);
  const { instances } = await light(heavy, 150);
  const { primitive, transform } = instances.find((each) => each.primitive.material.transmission);
  expect(primitive.material.thickness * transform[0]).toBeCloseTo(1, 5);
});

test("a room's walls are not occluded by each other", async () => {
  const room = sceneOf('room', flipped(joined(cube(4))));
  const [{ primitive }] = (await light(room, 12, { ao: true, keepHidden: true })).instances;
  const reds = primitive.material.occlusionMap.image.data.filter((_, i) => i % 4 === 0);
  expect(reds.filter((red) => red > 240).length / reds.length).toBeGreaterThan(0.2);
});

test('GPU instances stay instances, with their colours, however few triangles each gets', async () => {
  const primitive = primitiveOf(sphere(3));
  const instances = [0, 1, 2].map((i) => {
    const transform = mat4.translation([3 * i, 0, 0]);
    const color = [0, 1, 2].map((channel) => Number(channel === i));
    return { name: 'field', node: 0, primitive, transform, localTransform: transform, color };
  });
  const nodes = [
    { name: 'field', translation: [0, 0, 0], rotation: [0, 0, 0, 1], scale: [1, 1, 1] },
  ];
  const result = await light({ name: 'field', instances, nodes, warnings: [] }, 60);
  expect(result.instances.map(({ color }) => color)).toEqual(instances.map(({ color }) => color));
  expect(new Set(result.instances.map(({ node }) => node)).size).toBe(1);
});

test('a patterned chart gets more texels than a plain one of its size', async () => {
  const diffuseMap = createSlot(
    imageOf(64, 64, (u, v) => [Math.sin(40 * u) * Math.sin(40 * v) > 0 ? 1 : 0, 0, 0]),
  );
  const card = (x) => moved(sheet(undefined, 8), (point) => [point[0] + x, point[1], point[2]]);
  const heavy = sceneOf('cards', painted(card(-3), { diffuseMap }), painted(card(3), {}));
  const areas = [0, 0];
  for (const { x, area } of trianglesOf(await light(heavy, 20))) areas[Number(x > 0)] += area;
  expect(areas[0] / areas[1]).toBeGreaterThan(2);
});
