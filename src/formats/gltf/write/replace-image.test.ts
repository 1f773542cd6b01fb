import { expect, it } from 'vitest';
import { primitiveOf, sceneOf, sheet } from '../../../../test/bake-scenes.js';
import { paintGrey, paintNormals } from '../../../../test/maps.js';
import {
  createMaterial,
  createSlot,
  encodeGlb,
  encodePng,
  loadScene,
  memoryFiles,
} from '../../index.js';
import { writeGlb } from '../container.js';
import { openModel } from './edit.js';
import { replaceNormalImage } from './replace-image.js';
import { saveModel } from './save.js';

it('replaces a normal map, and leaves the same image in another slot as it was', async () => {
  const grey = paintGrey(4, 4, (x) => x / 4);
  const normals = paintNormals(4, 4, () => [0, 0, 1]);
  const material = createMaterial({ normalMap: createSlot(grey), occlusionMap: createSlot(grey) });
  const glb = await encodeGlb(sceneOf('a', primitiveOf(sheet(), { material })));
  const model = await openModel('a.glb', memoryFiles({ 'a.glb': glb }));
  replaceNormalImage(model, grey.name, encodePng(normals));

  const { json, binary } = await saveModel(model);
  const scene = await loadScene('b.glb', memoryFiles({ 'b.glb': writeGlb(json, binary) }));
  const { normalMap, occlusionMap } = scene.instances[0].primitive.material;
  expect(normalMap.image.data).toEqual(normals.data);
  expect(occlusionMap.image.data).toEqual(grey.data);
});
