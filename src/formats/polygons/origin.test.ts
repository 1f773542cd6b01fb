import { expect, test } from 'vitest';
import { load, near, worldCorners } from '../../../test/load.js';
import { GltfBuilder } from '../../../test/models.js';
import { plyFile, textStl } from '../../../test/scan-files.js';
import { poseScene } from '../../scene/animation/pose.js';
import { encodeGlb } from '../gltf/write/write-glb.js';

const FAR = [500000.37, 5400000.81, 100];

/** The corners of 128 triangles, in cells of 12 cm. */
const grid = (origin: number[]) =>
  Array.from({ length: 64 }).flatMap((_, cell) =>
    ['00', '10', '11', '00', '11', '01'].map(([x, y]) => [
      origin[0] + ((cell % 8) + Number(x)) * 0.12,
      origin[1] + ((cell >> 3) + Number(y)) * 0.12,
      origin[2],
    ]),
  );
const threes = (items) =>
  Array.from({ length: items.length / 3 }, (_, i) => items.slice(i * 3, i * 3 + 3));

const WRITERS = {
  OBJ: (points) =>
    threes(points)
      .map((corners) => `${corners.map((point) => `v ${point.join(' ')}\n`).join('')}f -3 -2 -1\n`)
      .join(''),
  PLY: (points) =>
    plyFile('binary_little_endian', {
      vertex: ['double x, double y, double z', ...points],
      face: ['list uchar int vertex_indices', ...threes([...points.keys()]).map((face) => [face])],
    }),
  STL: (points) => textStl(threes(points).map((corners) => corners.flat())),
};

test.each(Object.keys(WRITERS))('%s in map coordinates is right to a micron', async (format) => {
  const scene = await load({ a: WRITERS[format](grid(FAR)) });
  expect(worldCorners(scene)).toEqual(near(grid(FAR), 6));
  expect(scene.warnings).toEqual([]);
});

test('each object of an OBJ gets an origin of its own, and a near one gets none', async () => {
  const grids = [FAR, [-FAR[1], 0, FAR[0]], [3, 4, 5]].map(grid);
  const scene = await load({
    a: grids.map((points, i) => `o ${i}\n${WRITERS.OBJ(points)}`).join(''),
  });
  expect(worldCorners(scene)).toEqual(near(grids.flat(), 6));
  expect([...scene.instances[2].transform.subarray(12)]).toEqual([0, 0, 0, 1]);
});

test('detail that no origin can keep gives a warning', async () => {
  const { warnings } = await load({ a: WRITERS.OBJ([...grid(FAR), ...grid([0, 0, 0])]) });
  expect(warnings).toEqual([expect.stringContaining('too wide for 32-bit floats')]);
});

test.each([
  ['a translation', { translation: FAR }],
  ['a matrix', { matrix: [1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, ...FAR, 1] }],
])('glTF nodes under %s in map coordinates are right to a micron', async (_, root) => {
  const gltf = new GltfBuilder();
  const POSITION = gltf.accessor('VEC3', grid([0, 0, 0]).flat());
  const nodes = [
    { ...root, mesh: 0, children: [1] },
    { mesh: 0, translation: [1, 0.3, 0] },
  ];
  const scene = await load({ a: gltf.finish([{ attributes: { POSITION } }], { nodes }) });
  const expected = [...grid(FAR), ...grid([FAR[0] + 1, FAR[1] + 0.3, FAR[2]])];
  expect(worldCorners(scene)).toEqual(near(expected, 6));
  expect(worldCorners(poseScene(scene, scene.nodes))).toEqual(near(expected, 6));
  expect(scene.warnings).toEqual([]);
  for (const hierarchy of [false, true]) {
    const again = await load({ a: await encodeGlb(scene, { hierarchy }) });
    expect(worldCorners(again).slice(0, 384)).toEqual(near(grid(FAR), 6));
  }
});

test('GPU instances in map coordinates give a warning', async () => {
  const gltf = new GltfBuilder();
  const attributes = { TRANSLATION: gltf.accessor('VEC3', [0, 0, 0, 1, 0, 0]) };
  const nodes = [
    { mesh: 0, translation: FAR, extensions: { EXT_mesh_gpu_instancing: { attributes } } },
  ];
  const { warnings } = await load({ a: gltf.finish([gltf.mirroredQuad()], { nodes }) });
  expect(warnings).toEqual([expect.stringContaining('only to 32-bit precision')]);
});
