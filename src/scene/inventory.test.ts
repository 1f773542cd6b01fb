import { expect, test } from 'vitest';
import { imageOf, primitiveOf, sceneOf, sheet } from '../../test/bake-scenes.js';
import { describeLosses } from './inventory.js';
import { createMaterial, createSlot } from './scene.js';

test('what one scene has and another lacks is named, and nothing else', () => {
  const material = createMaterial({
    clearcoat: 1,
    normalMap: createSlot(imageOf(1, 1, () => [0, 0, 1])),
  });
  const plain = sceneOf('a', primitiveOf(sheet()));
  const rich = sceneOf('a', primitiveOf(sheet(), { material, morphTargets: [{ name: 'smile' }] }));
  expect(describeLosses(rich, plain)).toEqual([
    expect.stringMatching(/: morph target "smile", normalTexture, KHR_materials_clearcoat$/),
  ]);
  expect(describeLosses(plain, rich)).toEqual([]);
});
