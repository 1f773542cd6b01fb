import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { joined, moved, primitiveOf, sceneOf } from '../../../test/bake-scenes.js';
import { worldCorners } from '../../../test/load.js';
import {
  arm,
  flipped,
  painted,
  rippledTorus,
  sphere,
  surface,
} from '../../../test/simplify-models.js';
import { MeshTracer } from '../../mesh/bvh/mesh-tracer.js';
import { sampleClip } from '../../scene/animation/clips.js';
import { poseScene } from '../../scene/animation/pose.js';
import { createMaterial } from '../../scene/scene.js';
import { findBodies } from '../model/bodies.js';
import { groupMaterials } from '../model/material-groups.js';
import { createSurface } from '../model/surface.js';
import { Progress } from '../progress.js';
import { createPieces } from '../transfer/pieces.js';
import { reduce } from './reduce.js';
import { createWorkMesh } from './work-mesh.js';

function workMeshOf(scene, { keepParts = false, uvs = 'keep' } = {}) {
  const whole = createSurface(findBodies(scene, 0.5, keepParts));
  const primitives = whole.parts.map(({ primitive }) => primitive);
  return createWorkMesh(whole, groupMaterials(primitives, { uvs, baked: uvs === 'atlas' }));
}

/** The scene reduced, with nothing baked. */
async function reduced(scene, budget, options) {
  const { mesh, hidden } = await reduce(workMeshOf(scene, options), { budget }, new Progress());
  const { pieces } = await createPieces(mesh, { name: 'a', size: 256 }, new Progress());
  const instances = pieces.flatMap(({ body, primitive }) =>
    body.placements.map((placement) => ({ ...placement, primitive })),
  );
  const result = { ...scene, instances, hidden };
  expect(worldCorners(result).length / 3).toBeLessThanOrEqual(budget);
  return result;
}

/** What a grid of rays down the z axis meets first: `'front'`, `'back'` or `'nothing'`, and where. */
function view(scene, [left, right], [bottom, top], cells = 64) {
  const tracer = new MeshTracer(Float32Array.from(worldCorners(scene).flat()));
  return Array.from({ length: cells * cells }, (_, i) => {
    const x = left + ((right - left) * ((i % cells) + 0.5)) / cells;
    const y = bottom + ((top - bottom) * (Math.floor(i / cells) + 0.5)) / cells;
    if (!tracer.cast([x, y, 9], [0, 0, -1])) return { side: 'nothing' };
    return { side: tracer.isBackFace ? 'back' : 'front', triangle: tracer.triangle };
  });
}
const shareOf = (hits, side) => hits.filter((hit) => hit.side === side).length / hits.length;

function overlap(a, b) {
  const covered = a.map(
    (hit, i) => Number(hit.side !== 'nothing') + Number(b[i].side !== 'nothing'),
  );
  return covered.filter((count) => count === 2).length / covered.filter(Boolean).length;
}

/** A sphere without its cap at −z, so that its inside can be seen. */
const bowl = (radius, columns = 48) =>
  surface(columns, 32, (u, v) => {
    const polar = 2.3 - 2.29 * v;
    const ring = radius * Math.sin(polar);
    return [
      ring * Math.cos(2 * Math.PI * u),
      ring * Math.sin(2 * Math.PI * u),
      radius * Math.cos(polar),
    ];
  });

describe('close layers', () => {
  const middle = [-0.65, 0.65];

  test('an enclosed inner wall is dropped whole', async () => {
    const walls = [sphere(16), flipped(sphere(16, 0.99))];
    const light = await reduced(
      sceneOf('shell', painted(joined(walls), { doubleSided: true })),
      400,
    );
    expect(light.hidden).toBeCloseTo(0.495, 2);
    expect(shareOf(view(light, middle, middle), 'front')).toBe(1);
  });

  test.each(['keep', 'atlas'])(
    'the walls of a thin bowl do not cross, with UVs %s',
    async (uvs) => {
      const walls = [bowl(1), flipped(bowl(0.99, 41))];
      const heavy = sceneOf('bowl', painted(joined(walls), { doubleSided: true }));
      expect(
        shareOf(view(await reduced(heavy, 400, { uvs }), middle, middle), 'back'),
      ).toBeLessThan(0.003);
    },
  );

  test('a label stays on top', async () => {
    const label = surface(20, 20, (u, v) => [
      u - 0.5,
      v - 0.5,
      Math.sqrt(1.005 - (u - 0.5) ** 2 - (v - 0.5) ** 2),
    ]);
    const light = await reduced(
      sceneOf('jar', painted(label, {}, 'label'), painted(sphere(24), {}, 'jar')),
      300,
    );
    const count = light.instances[0].primitive.indices.length / 3;
    const hits = view(light, [-0.45, 0.45], [-0.45, 0.45]);
    expect(light.instances[0].primitive.material.name).toBe('label');
    expect(hits.filter(({ triangle }) => triangle >= count).length / hits.length).toBeLessThan(
      0.003,
    );
  });
});

test('what a variant makes see-through hides nothing', async () => {
  const shell = painted(sphere(10), {}, 'shell');
  shell.variants = { base: shell.material, materials: [createMaterial({ transmission: 1 })] };
  const light = await reduced(sceneOf('egg', shell, painted(sphere(10, 0.5), {}, 'yolk')), 300);
  expect(worldCorners(light).some((point) => Math.hypot(...point) < 0.7)).toBe(true);
});

test('ropes keep their length beside a large, bumpy body', async () => {
  const ropes = [-0.6, -0.2, 0.2, 0.6].map((x) =>
    surface(6, 30, (u, v) => [
      x + 0.004 * Math.sin(2 * Math.PI * u),
      1.5 + 2 * v,
      0.004 * Math.cos(2 * Math.PI * u),
    ]),
  );
  const light = await reduced(sceneOf('ship', joined([rippledTorus(48), ...ropes])), 800);
  expect(
    worldCorners(light)
      .filter(([, y]) => y > 3.45)
      .map(([x]) => Math.round(x * 5)),
  ).toEqual(expect.arrayContaining([-3, -1, 1, 3]));
});

test('a limb keeps rings where its weights change linearly', async () => {
  const heavy = arm();
  heavy.instances.pop();
  heavy.instances[0].primitive.morphTargets = undefined;
  const bent = (scene) =>
    view(
      poseScene(scene, sampleClip(scene.nodes, scene.clips[0], 1)),
      [-1.1, 0.4],
      [-0.9, 0.6],
      128,
    );
  expect(overlap(bent(heavy), bent(await reduced(heavy, 200)))).toBeGreaterThan(0.98);
});

describe('tiles that share a border', () => {
  const tile = surface(24, 24, (u, v) => [
    2 * u,
    2 * v - 1,
    0.2 * Math.sin(5 * v) * Math.cos(2 * Math.PI * u),
  ]);
  // A border would move sideways as well as up, since its line is not straight.
  const wavy = moved(tile, ([x, y, z]) => [x + 0.1 * Math.sin(7 * y), y, z]);
  const placed = (primitiveAt, xs) => ({
    name: 'tiles',
    warnings: [],
    instances: xs.map((x) => ({
      name: `${x}`,
      primitive: primitiveAt(),
      transform: mat4.translation([x, 0, 0]),
    })),
  });
  const shared = primitiveOf(wavy);

  test.each([
    ['separate parts', placed(() => primitiveOf(wavy), [-2, 0]), 300],
    ['instances', placed(() => shared, [-4, -2, 0, 2]), 800],
  ])('do not crack as %s', async (_, heavy, budget) => {
    const light = await reduced(heavy, budget, { keepParts: true });
    expect(light.instances).toHaveLength(heavy.instances.length);
    expect(shareOf(view(light, [-0.15, 0.15], [-0.9, 0.9], 128), 'nothing')).toBe(0);
  });
});

test('a mirrored part keeps its winding, and is not taken to be hidden', async () => {
  const heavy = sceneOf('ball', sphere(10));
  heavy.instances[0].transform = mat4.scaling([-1, 2, 1]);
  const { instances } = await reduced(heavy, 200);
  const unplaced = { instances: [{ ...instances[0], transform: mat4.identity() }] };
  expect(shareOf(view(unplaced, [-0.6, 0.6], [-0.6, 0.6]), 'front')).toBe(1);
});

test('a budget gives the same mesh, whichever were asked for before', async () => {
  const scene = sceneOf('torus', rippledTorus(24));
  const at = async (work, budget) => (await reduce(work, { budget }, new Progress())).mesh;
  const used = workMeshOf(scene);
  for (const budget of [900, 200, 500]) {
    const fresh = await at(workMeshOf(scene), budget);
    const { positions, indices } = await at(used, budget);
    expect([positions, indices]).toEqual([fresh.positions, fresh.indices]);
  }
});
