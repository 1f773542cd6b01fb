// Each symptom of docs/troubleshooting.md beside the image as it should be.
import { mkdtemp, readFile, rm, writeFile } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { convertMap } from '../../dist/lib/maps.js';
import { decodeImage, encodeGlb } from '../../dist/lib/formats.js';
import { createMaterial, createScene, createSlot } from '../../dist/lib/formats.js';
import { screenshot, writeSheet } from './studio.mjs';

const ASSETS = join(import.meta.dirname, '..', '..', 'assets');
const SIZE = '--size 400x300 --background 14161b --material clay';
const WALL = `${SIZE} --camera 0,0,2 --target 0,0,0 --ortho 0.8 --light -0.7,1.5,0.9 --light-power 4`;
const BALL = `${SIZE} --camera 0,1,3.4 --target 0,0,0 --fov 40 --light 2,3,3 --light-power 16`;

const readAsset = async (name) => decodeImage(await readFile(join(ASSETS, name)), name);

/** A mesh over a grid. `vertex(s, t)` gives a position, a normal, a UV and a tangent. */
function patch(map, cells, vertex) {
  const range = (length) => Array.from({ length }, (_, i) => i);
  const side = cells + 1;
  const vertices = range(side * side).map((i) =>
    vertex((i % side) / cells, Math.floor(i / side) / cells),
  );
  const [positions, normals, uvs, tangents] = [0, 1, 2, 3].map((k) =>
    Float32Array.from(vertices.flatMap((parts) => parts[k])),
  );
  const quad = (at) => [at, at + side, at + side + 1, at, at + side + 1, at + 1];
  return {
    name: 'patch',
    positions,
    normals,
    uvSets: [uvs],
    tangents,
    indices: Uint32Array.from(range(cells * cells).flatMap((i) => quad(i + Math.floor(i / cells)))),
    material: createMaterial({ normalMap: createSlot(map) }),
  };
}

/** Two halves that share their UVs in mirror image. `leftW` is the mirrored half's handedness. */
const mirroredWall = (map, leftW = -1) => [
  patch(map, 1, (s, t) => [
    [s - 1, 1 - 2 * t, 0],
    [0, 0, 1],
    [(1 - s) / 2, t],
    [-1, 0, 0, leftW],
  ]),
  patch(map, 1, (s, t) => [
    [s, 1 - 2 * t, 0],
    [0, 0, 1],
    [s / 2, t],
    [1, 0, 0, 1],
  ]),
];

/** Its one island takes the middle half of the map, and its seam faces the camera. */
const ball = (map) => [
  patch(map, 48, (s, t) => {
    const around = 2 * Math.PI * s + 0.3;
    const down = Math.PI * t;
    const normal = [
      Math.sin(around) * Math.sin(down),
      Math.cos(down),
      Math.cos(around) * Math.sin(down),
    ];
    return [
      normal,
      normal,
      [0.25 + s / 2, 0.25 + t / 2],
      [Math.cos(around), 0, -Math.sin(around), 1],
    ];
  }),
];

function cutOut({ width, height, data, ...map }) {
  const isInside = (at, side) => Math.abs(at + 0.5 - side / 2) < side / 4;
  const isKept = (texel) =>
    isInside(texel % width, width) && isInside(Math.floor(texel / width), height);
  return {
    ...map,
    width,
    height,
    data: data.map((code, i) => (i % 4 === 3 || isKept(i >> 2) ? code : 0)),
  };
}

async function symptoms() {
  const map = await readAsset('brick-normal.png');
  const wall = (image) => [WALL, mirroredWall(image)];
  const good = wall(map);
  const noBlue = { ...map, data: map.data.map((code, i) => (i % 4 === 2 ? 128 : code)) };
  const objectSpace = await convertMap(map, { to: 'object' }, { primitives: ball(map) });
  return {
    green: { 'Green flipped': wall(await convertMap(map, { flipGreen: true })), Fixed: good },
    srgb: { 'sRGB curve': wall(await convertMap(map, { srgb: 'apply' })), Fixed: good },
    sign: { 'Left half has the wrong w': [WALL, mirroredWall(map, 1)], Fixed: good },
    'wrong-image': {
      'Height map': wall(await readAsset('brick-height.png')),
      'No Z in blue': wall(noBlue),
    },
    'object-space': { 'Object space': [BALL, ball(objectSpace)], Fixed: [BALL, ball(map)] },
    padding: {
      'No padding': [BALL, ball(cutOut(map))],
      Fixed: [BALL, ball(await convertMap(cutOut(map), { pad: true }))],
    },
  };
}

export default async function troubleshooting(images) {
  const folder = await mkdtemp(join(tmpdir(), 'tangentry-symptoms-'));
  const model = join(folder, 'model.glb');
  try {
    for (const [name, views] of Object.entries(await symptoms())) {
      const tiles = [];
      for (const [label, [flags, primitives]] of Object.entries(views)) {
        await writeFile(model, await encodeGlb(createScene(name, primitives)));
        tiles.push({ label, png: await screenshot([model, ...flags.split(' ')]) });
      }
      await writeSheet(join(images, `symptom-${name}.jpg`), tiles, tiles.length);
    }
  } finally {
    await rm(folder, { recursive: true });
  }
}
