import { expect, it } from 'vitest';
import { near } from '../../../test/load.js';
import { readIntensities, readLights } from './light-files.js';
import { assumeLights, orderWarning } from './lights.js';

it.each([
  [
    ['left.jpg', 'above.jpg', 'right.jpg'],
    [270, 0, 90],
  ],
  [
    ['left_shoe_top.png', 'left_shoe_left.png', 'left_shoe_down.png'],
    [0, 270, 180],
  ],
  [
    ['TopLeft.tif', 'bottom-right.tif', 'upperright.tif', 'coin_SW.tif'],
    [315, 135, 45, 225],
  ],
  [
    ['top/1.jpg', 'left/2.jpg', 'right/3.jpg'],
    [0, 120, 240],
  ],
  [
    ['laptop.jpg', 'bright.jpg', 'cup.jpg'],
    [0, 120, 240],
  ],
])('%j are lit from %j', (names, azimuths) => {
  const expected = azimuths
    .map((degrees) => (degrees * Math.PI) / 180)
    .map((angle) => [Math.sin(angle) / 2, Math.cos(angle) / 2, Math.sqrt(0.75)]);
  expect(assumeLights(names, 60).directions).toEqual(near(expected));
});

it('warns of an order that is probably not meant', () => {
  expect(orderWarning(['1.jpg', '10.jpg', '2.jpg'], false)).toMatch(/10 before 2/);
  expect(orderWarning(['top.jpg', 'left.jpg', 'rihgt.jpg'], true)).toMatch(
    /^rihgt.jpg names no side/,
  );
  expect(orderWarning(['1.jpg', '2.jpg', '10.jpg'], true)).toBeUndefined();
});

const photos = ['set/a 1.jpg', 'set/b.jpg', 'set/c.jpg'];
const lights = [
  [0.6, 0, 0.8],
  [0, 0.6, 0.8],
  [-0.6, 0, 0.8],
];

it.each([
  '0.6 0 0.8\n0 0.6 0.8\n-0.6 0 0.8',
  '# x y z\r\n3, 0, 4\r\n\r\n0,3,4\r\n-3e0\t0\t4\r\n',
  '0,6 0 0,8\n0 0,6 0,8\n-0,6 0,0 0,8',
  '4\nC:\\My scans\\C.JPG -0.6 0 0.8\nd.jpg 0 0 1\n"/x/a 1.jpg" 0.6 0 0.8\nb.tif 0 0.6 0.8\n',
  'x,y,z\n"0.6","0","0.8",\n0;0,6;0,8 # top\n−0.6, 0, 0.8\n,,,',
  '3,,,\nc.jpg,-0.6,0,0.8\na 1.jpg,0.6,0,0.8\nb.jpg\t0\t0,6\t0,8',
  '3\nx.jpg 0.6 0 0.8\ny.jpg 0 0.6 0.8\nz.jpg -0.6 0 0.8',
])('reads the lights in %j', (text) => {
  expect(readLights(text, 'l.txt', photos).directions).toEqual(near(lights));
});

it.each([
  ['1 0 1\n0 1 1', /^l.txt: it lists 2 lights for 3 photographs/],
  ['1 0 1\n0 1\n1 1 1', /^l.txt:2: expected three numbers/],
  ['1 0 1\n2 0 1 1\n1 1 1', /^l.txt:2: expected three numbers/],
  ['1 0 1\n0 0 0\n1 1 1', /^l.txt: light 2 has no direction/],
  ['1 0 1\n0 0 1\n-1 0 1', /^l.txt: the lights lie in one plane/],
  ['3\nb.jpg 1 0 1\nc.jpg 0 1 1', /^l.txt:1: it promises 3 lights, but 2 follow/],
  ['3\nb.jpg 1 0 1\nc.jpg 0 1 1\nd.jpg 1 1 1', /no light for set\/a 1.jpg/],
])('refuses the lights in %j', (text, message) => {
  expect(() => readLights(text, 'l.txt', photos)).toThrow(message);
});

it('reads intensities, grey or coloured, and refuses zero', () => {
  expect(readIntensities('1 2 3\n0.5', 'i.txt', 2)).toEqual([
    [1, 2, 3],
    [0.5, 0.5, 0.5],
  ]);
  expect(() => readIntensities('1 0 3', 'i.txt', 1)).toThrow(/^i.txt:1: .* above 0/);
});
