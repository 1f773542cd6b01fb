import { expect, test } from 'vitest';
import { guessSlot, isPanorama, namedMaps } from './guess-slot.js';

const FLAT = [128, 128, 255];
const GREY = [90, 90, 90];
const RED = [200, 40, 30];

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

test('of a set of textures, one is taken for each slot that a name asks for', () => {
  const names = [
    'rock_ao.png',
    'rock_nor_gl.png',
    'rock_nor_dx.png',
    'rock_diff.jpg',
    'preview.png',
  ];
  expect(namedMaps(names.map((name) => ({ name })))).toEqual([
    { name: 'rock_diff.jpg' },
    { name: 'rock_nor_gl.png' },
  ]);
});

test.each([
  ['street.hdr', 16, [0.8, 0.2, 0.1], true],
  ['studio_h.exr', 16, [9, 5, 4], true],
  ['street.hdr', 8, [9, 5, 4], false],
  ['wall_albedo.exr', 16, [0.8, 0.2, 0.1], false],
  ['terrain.exr', 16, [900, 900, 900], false],
  ['baked.exr', 16, [0.5, 0.5, 1], false],
])('%s, %i by 8 and filled with %j, is a panorama: %s', (name, width, color, expected) => {
  const floats = Float32Array.from({ length: 32 * width }, (_, i) => color[i % 4] ?? 1);
  const data = Uint16Array.from(floats, (value) => Math.min(value, 1) * 65535);
  const float = { channels: 4, data: floats };
  expect(isPanorama({ name, width, height: 8, data, float })).toBe(expected);
});
