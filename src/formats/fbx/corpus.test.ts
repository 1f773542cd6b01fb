// Exports from Blender, Maya, 3ds Max, ZBrush and Revit, against the OBJ of the same scene.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { vec3d } from 'wgpu-matrix';
import { corpusPath, hasCorpus } from '../../../test/corpus.js';
import { atCorners, load, worldCorners } from '../../../test/load.js';
import { getOrAdd } from '../../scene/cache.js';
import { normalMatrix } from '../../scene/transform.js';

const read = (name: string) => readFileSync(corpusPath(`fbx/${name}`));
const open = (name: string) => load({ [name]: read(name) });
const objOf = (name: string) => name.replace(/_\d+_[a-z]+\.fbx$/, '.obj');

/** An OBJ states no units or axes. These are the metres in one of its units, and whether Z is up. */
function objSpace(name: string): [number, boolean] {
  if (name.startsWith('max')) return [0.0254, true];
  return [/^blender_(282|340)/.test(name) ? 1 : 0.01, false];
}

function corners(scene, [unit, isZUp] = [1, false]) {
  const upright = ([x, y, z]) => (isZUp ? [x, z, -y] : [x, y, z]);
  const positions = worldCorners(scene);
  return scene.instances
    .flatMap(({ primitive, transform }) => {
      const uvs = primitive.uvSets[0] && atCorners(primitive, primitive.uvSets[0], 2);
      const matrix = normalMatrix(transform);
      return atCorners(primitive, primitive.normals, 3).map((normal, i) => ({
        normal: primitive.generatedNormals
          ? undefined
          : upright(vec3d.normalize(vec3d.transformMat4Upper3x3(normal, matrix))),
        uv: uvs?.[i],
      }));
    })
    .map((corner, i) => ({ ...corner, position: vec3d.scale(upright(positions[i]), unit) }));
}

/** The OBJs have four to six decimals. */
const isClose = (a, b, tolerance: number) =>
  !a || !b || a.every((value, i) => Math.abs(value - b[i]) < tolerance);

function firstUnmatched(wanted, available, tolerance: number, normalTolerance: number) {
  const slabOf = ({ position }) => Math.round(position[0] / tolerance);
  const slabs = new Map();
  for (const corner of available) getOrAdd(slabs, slabOf(corner), () => []).push(corner);
  return wanted.find((corner) =>
    [-1, 0, 1]
      .flatMap((step) => slabs.get(slabOf(corner) + step) ?? [])
      .every(
        ({ position, normal, uv }) =>
          !isClose(position, corner.position, tolerance) ||
          !isClose(normal, corner.normal, normalTolerance) ||
          !isClose(uv, corner.uv, 1e-3),
      ),
  );
}

describe.skipIf(!hasCorpus)('the FBX corpus', () => {
  const names = (hasCorpus ? readdirSync(corpusPath('fbx')) : []).filter((name) =>
    /_7\d+_[a-z]+\.fbx$/.test(name),
  );

  test.each(names)('%s opens', async (name) => {
    const { instances, warnings } = await open(name);
    expect(instances.length).toBeGreaterThan(0);
    expect(warnings).toEqual([]);
  });

  test.each(names.filter((name) => existsSync(corpusPath(`fbx/${objOf(name)}`))))(
    '%s has the positions, normals and UVs of its OBJ',
    async (name) => {
      const scene = await open(name);
      // This OBJ leaves the scene's cone out.
      if (name.includes('z_up')) scene.instances.length = 1;
      const space = objSpace(name);
      const ours = corners(scene);
      const theirs = corners(await open(objOf(name)), space);
      // ZBrush's file has no normals for its blend shapes, so the OBJ's are only another estimate.
      const tolerances = [1e-3 * space[0], name.startsWith('zbrush') ? 0.15 : 2e-3] as const;
      expect(ours.length).toBe(theirs.length);
      expect(firstUnmatched(ours, theirs, ...tolerances)).toBeUndefined();
      expect(firstUnmatched(theirs, ours, ...tolerances)).toBeUndefined();
    },
  );

  test.each(names.filter((name) => name.includes('tangent_sign')))(
    'in %s, bitangents point up the image',
    async (name) => {
      const { instances } = await open(name);
      for (const { primitive } of instances) {
        const [a, b, c] = atCorners(primitive, primitive.positions, 3);
        const [p, q, r] = atCorners(primitive, primitive.uvSets[0], 2);
        const u1 = q[0] - p[0];
        const v1 = p[1] - q[1];
        const u2 = r[0] - p[0];
        const v2 = p[1] - r[1];
        const up = vec3d.addScaled(vec3d.scale(vec3d.sub(c, a), u1), vec3d.sub(b, a), -u2);
        const expected = vec3d.normalize(vec3d.scale(up, u1 * v2 - u2 * v1));
        const { normals, tangents } = primitive;
        const bitangent = vec3d.scale(vec3d.cross(normals, tangents), tangents[3]);
        expect(vec3d.dot(bitangent, expected)).toBeGreaterThan(0.99);
      }
      expect(new Set(instances.map(({ primitive }) => primitive.tangents[3])).size).toBe(2);
    },
  );

  test('with its normals hidden, Maya’s edge smoothing blends the same faces', async () => {
    const text = read('maya_edge_smoothing_7500_ascii.fbx').toString();
    const [written, made] = await Promise.all(
      [text, text.replaceAll('LayerElementNormal', 'Hidden')].map(async (file) => {
        const { primitive } = (await load({ file })).instances[0];
        return atCorners(primitive, primitive.normals, 3).flat();
      }),
    );
    // Maya also weights faces by area, which changes the lengths of the components but not their signs.
    expect(made.map(Math.sign)).toEqual(written.map(Math.sign));
    expect(written.some((value) => value % 1 !== 0)).toBe(true);
  });
});
