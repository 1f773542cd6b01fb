// Seeded pairs of meshes with awkward UV layouts, and the maps that `bake` makes of them.
import { vec3d } from 'wgpu-matrix';
import { bake } from '../src/bake/index.js';
import { joined, sceneOf } from './bake-scenes.js';
import { createRng, RELIEFS } from './check-reliefs.js';
import { grid } from './meshes.js';

const TURN = 2 * Math.PI;

function cubePoint(face, s, t) {
  const side = face < 3 ? 1 : -1;
  return [0, 1, 2].map((axis) => [side * (2 * s - 1), 2 * t - 1, side][(axis + face) % 3]);
}

/** Each is six patches. `point` gives a position and a normal, and `cells` the low mesh's grids. */
const SHAPES = {
  ball: {
    cells: [3, 4, 8],
    point(face, s, t) {
      const normal = vec3d.normalize(cubePoint(face, s, t));
      return [normal, normal];
    },
  },
  box: { cells: [1], point: (face, s, t) => [cubePoint(face, s, t), cubePoint(face, 0.5, 0.5)] },
  ring: {
    cells: [4, 6, 10],
    point(face, s, t) {
      const around = (TURN * ((face % 3) + s)) / 3;
      const tube = (TURN * (Math.floor(face / 3) + t)) / 2;
      const centre = [Math.cos(around), Math.sin(around), 0];
      const normal = vec3d.addScaled([0, 0, Math.sin(tube)], centre, Math.cos(tube));
      return [vec3d.addScaled(centre, normal, 0.45), normal];
    },
  },
};

/** A UV island in one of six cells, randomly rotated, mirrored, stretched and sheared. */
function island(face, rng) {
  const angle = rng.pick([0, TURN / 4, rng.between(0, TURN), rng.between(0, TURN)]);
  const stretch = rng.pick([1, 1, 1.5, 0.4]);
  const shear = rng.pick([0, 0, rng.between(-0.5, 0.5)]);
  const mirror = rng.pick([1, 1, -1]);
  const transform = (s, t) => {
    const x = mirror * (s - 0.5) * stretch + shear * (t - 0.5);
    const y = t - 0.5;
    return [x * Math.cos(angle) - y * Math.sin(angle), x * Math.sin(angle) + y * Math.cos(angle)];
  };
  const extent = Math.max(...[...transform(0, 0), ...transform(0, 1)].map(Math.abs));
  const middle = [((face % 3) + 0.5) / 3, (Math.floor(face / 3) + 0.5) / 2];
  return (s, t) => transform(s, t).map((value, axis) => middle[axis] + (0.14 * value) / extent);
}

/** A simple mesh with UVs, and the same shape with relief. */
export function bakePair(seed: number) {
  const rng = createRng(seed);
  const kind = Object.keys(SHAPES)[seed % 3];
  const { point, cells } = SHAPES[kind];
  const reliefKind = rng.pick(['rock', 'wood', 'bricks', 'cobbles', 'rivets', 'weave', 'ribs']);
  const relief = RELIEFS[reliefKind](rng);
  const repeats = rng.between(3, 6);
  const depth = rng.between(0.01, 0.06);
  const lowCells = rng.pick(cells);
  const faces = [0, 1, 2, 3, 4, 5];
  const low = faces.map((face) => {
    const uv = island(face, rng);
    const vertex = (s, t) => [...point(face, s, t).flatMap((vector) => [...vector]), ...uv(s, t)];
    return grid(lowCells, lowCells, vertex);
  });
  const high = faces.map((face) => {
    const position = (s, t) => {
      const height = depth * (relief(repeats * s + 9 * face + 9, repeats * t + 9) - 0.5);
      return vec3d.addScaled(...point(face, s, t), height);
    };
    // A little larger than its patch, so that no ray slips between two of them.
    return grid(56, 56, (s, t) => {
      const u = 1.02 * s - 0.01;
      const v = 1.02 * t - 0.01;
      const step = 0.008;
      const alongS = vec3d.subtract(position(u + step, v), position(u - step, v));
      const alongT = vec3d.subtract(position(u, v + step), position(u, v - step));
      const normal = vec3d.normalize(vec3d.scale(vec3d.cross(alongS, alongT), 1e4));
      return [...position(u, v), ...normal, 0, 0];
    });
  });
  return {
    label: `${kind} ${reliefKind} #${seed}`,
    low: sceneOf('low', joined(low)),
    high: sceneOf('high', joined(high)),
    size: rng.pick([192, 256, 384, 512]),
    padding: rng.pick([Infinity, Infinity, 4, 8]),
  };
}

export async function bakeCase(device, seed: number) {
  const { label, low, high, size, padding } = bakePair(seed);
  const mapWith = async (options) =>
    (await bake(device, low, high, { size, padding, ...options })).maps[0].normal;
  return {
    label: `${label} ${size}² padding ${padding}`,
    mesh: low,
    map: await mapWith({}),
    objectSpace: await mapWith({ space: 'object' }),
    unpadded: await mapWith({ padding: 0 }),
  };
}
