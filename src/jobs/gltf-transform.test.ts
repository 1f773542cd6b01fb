import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS } from '@gltf-transform/extensions';
import { expect, test } from 'vitest';
import { imageOf, sceneOf } from '../../test/bake-scenes.js';
import { load } from '../../test/load.js';
import { validatorErrors } from '../../test/models.js';
import { painted, rippledTorus } from '../../test/simplify-models.js';
import { compare } from '../compare/index.js';
import { encodeGlb } from '../formats/index.js';
import { createSlot, triangleCount } from '../scene/scene.js';
import { simplify } from './gltf-transform.js';

test('the transform leaves a light model, and nothing of the heavy one', async () => {
  const diffuseMap = createSlot(imageOf(64, 64, (u, v) => [u, v, 0.5]));
  const heavy = sceneOf('torus', painted(rippledTorus(24), { diffuseMap }));
  const io = new NodeIO().registerExtensions(ALL_EXTENSIONS);
  const document = await io.readBinary(await encodeGlb(heavy));
  let report;
  const options = { preset: 'web', triangles: 1000, uvs: 'keep', compareSize: 16 };
  await document.transform(simplify({ ...options, onReport: (own) => (report = own) }));

  const root = document.getRoot();
  expect(
    [root.listScenes(), root.listMeshes(), root.listBuffers()].map(({ length }) => length),
  ).toEqual([1, 1, 1]);
  const glb = await io.writeBinary(document);
  expect(await validatorErrors(glb)).toEqual([]);
  const light = await load({ 'light.glb': glb });
  expect(triangleCount(light.instances)).toBe(report.triangles);
  const { litDifference } = await compare(undefined, heavy, light, { size: 16 });
  expect(litDifference / report.figures.litDifference).toBeCloseTo(1, 1);
});
