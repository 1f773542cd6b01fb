import { expect, test } from 'vitest';
import { guessSlot } from './guess-slot.js';

const [FLAT, GREY, RED] = [
  [128, 128, 255],
  [90, 90, 90],
  [200, 40, 30],
];

test.each([
  ['wall_bump.png', FLAT, 'normal'],
  ['scan.png', GREY, 'height'],
  ['photo.jpg', RED, 'diffuse'],
  ['Wall_Spec_2k.png', GREY, 'specular'],
  ['concreteBaseColor.png', GREY, 'diffuse'],
  ['colour_wall_height.png', GREY, 'height'],
  ['object_normals.png', RED, 'normal'],
])('%s, filled with %j, is a %s map', (name, color, slot) => {
  const data = Uint8Array.from({ length: 4 * 64 }, (_, i) => color[i % 4] ?? 255);
  expect(guessSlot({ name, width: 8, height: 8, data })).toBe(slot);
});
