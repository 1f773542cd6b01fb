// Injects faults, one or two at a time, into a sound model, and measures what the remedy makes of it.
import { vec3d } from 'wgpu-matrix';
import { fixScene } from '../src/check/index.js';
import { convertMap } from '../src/maps/index.js';
import { MESH_FAULTS } from './check-mesh-faults.js';
import {
  dropBlue,
  encodeSrgb,
  flipGreen,
  flipWhere,
  onBlack,
  packBlue,
  shorten,
} from './check-trials.js';
import { normalAt } from './maps.js';
import { seededRandom } from './random.js';
import { degreesBetween } from './reference.js';

const primitivesOf = (scene) => scene.instances.map(({ primitive }) => primitive);
const mapOf = (scene) => primitivesOf(scene)[0].material.normalMap.image;
const withEach = (scene, change) => ({
  ...scene,
  instances: scene.instances.map((one) => ({ ...one, primitive: change(one.primitive) })),
});
const onMap = (change) => async (scene) => {
  const image = await change(mapOf(scene), scene);
  return withEach(scene, ({ material, ...primitive }) => ({
    ...primitive,
    material: { ...material, normalMap: { ...material.normalMap, image } },
  }));
};
const onMesh = (code) => [code, (scene) => withEach(scene, MESH_FAULTS[code])];

/** In the order in which they befall a real map. */
export const INJECTIONS = Object.fromEntries([
  [
    'object-space',
    onMap((map, scene) => convertMap(map, { to: 'object' }, { primitives: primitivesOf(scene) })),
  ],
  ['green-mixed', onMap((map) => flipWhere(map, (u, v) => u + 0.2 * v < 0.55))],
  ['green-flipped', onMap(flipGreen)],
  ['not-normalized', onMap((map) => shorten(map, () => 0.7))],
  ['packed-blue', onMap((map) => packBlue(map))],
  ['two-channel', onMap(dropBlue)],
  ['srgb-encoded', onMap(encodeSrgb)],
  ['missing-padding', onMap(onBlack)],
  ...['wrong-sign', 'not-mikktspace', 'invalid'].map((name) => onMesh(`tangents-${name}`)),
  onMesh('mixed-handedness'),
]);

/** Pairs after which the map no longer holds the truth in a form that tells which fault it has. */
const LOST = [
  // Z has a sign in object space, and a flip in part of the map fits no axes.
  ...['green-mixed', 'packed-blue', 'two-channel'].map((other) => `object-space ${other}`),
  // With no Z, short vectors are a sound map of a gentler surface.
  ...['packed-blue', 'two-channel'].map((other) => `not-normalized ${other}`),
];

/** Each fault alone, and each pair. */
export function combinations() {
  const names = Object.keys(INJECTIONS);
  const pairs = names.flatMap((first, i) => names.slice(i + 1).map((second) => [first, second]));
  return [
    ...names.map((name) => [name]),
    ...pairs.filter((pair) => !LOST.includes(pair.join(' '))),
  ];
}

/** The mapped normal at a point of a triangle, by glTF's formulas, with bilinear filtering. */
function shadingNormal({ indices, normals, tangents, uvSets, material }, triangle, weights) {
  const { image, uvSet, transform } = material.normalMap;
  const mix = (values, size) =>
    Array.from({ length: size }, (_, axis) =>
      weights.reduce((sum, w, i) => sum + w * values[indices[triangle * 3 + i] * size + axis], 0),
    );
  const n = mix(normals, 3);
  const t = mix(tangents, 4);
  const [x, y] = mix(uvSets[uvSet], 2).map(
    (at, axis) => at * (transform?.scale[axis] ?? 1) * [image.width, image.height][axis] - 0.5,
  );
  const wrap = (at, side) => ((Math.floor(at) % side) + side) % side;
  const texel = [0, 0, 0];
  for (const corner of [0, 1, 2, 3]) {
    const column = Math.floor(x) + (corner & 1);
    const row = Math.floor(y) + (corner >> 1);
    const weight = (1 - Math.abs(x - column)) * (1 - Math.abs(y - row));
    vec3d.addScaled(
      texel,
      normalAt(image, wrap(column, image.width), wrap(row, image.height)),
      weight,
      texel,
    );
  }
  const b = vec3d.scale(vec3d.cross(n, t), Math.sign(t[3]));
  return [0, 1, 2].map((axis) => texel[0] * t[axis] + texel[1] * b[axis] + texel[2] * n[axis]);
}

/** The mean angle between the shading of two models with the same triangles. */
export function shadingError(scene, truth) {
  const random = seededRandom(1);
  const ours = primitivesOf(scene);
  const theirs = primitivesOf(truth);
  const count = 1500;
  let sum = 0;
  for (let i = 0; i < count; i++) {
    const part = i % ours.length;
    const triangle = Math.floor((random() * ours[part].indices.length) / 3);
    const [low, high] = [random(), random()].sort((a, b) => a - b);
    const [a, b] = [ours, theirs].map((all) =>
      shadingNormal(all[part], triangle, [low, high - low, 1 - high]),
    );
    const degrees = degreesBetween(a, b);
    sum += Number.isNaN(degrees) ? 90 : degrees;
  }
  return sum / count;
}

/** The shading error before and after the remedy, in degrees, and the faults that are left. */
export async function remedyTrial(generator, truth, faults) {
  let broken = truth;
  for (const name of faults) broken = await INJECTIONS[name](broken);
  const { scene, remaining } = await fixScene(generator, broken);
  const left = remaining.filter(({ severity }) => severity === 'fault').map(({ code }) => code);
  return { before: shadingError(broken, truth), after: shadingError(scene, truth), left };
}
