import { describe, expect, it } from 'vitest';
import { seededRandom } from '../../../test/random.js';
import { padBitmap } from './padding.js';

const width = 37;
const height = 23;
const UNTOUCHED = 9999;

describe('padBitmap', () => {
  it.each([
    [0.01, Infinity],
    [0.3, Infinity],
    [0.01, 3],
    [0, Infinity],
  ])('agrees with a search of all texels, at coverage %f and distance %f', (coverage, distance) => {
    const random = seededRandom(7);
    const covered = Uint8Array.from({ length: width * height }, () => Number(random() < coverage));
    const sources = [...covered.keys()].filter((texel) => covered[texel]);
    const data = new Uint16Array(covered.length * 4).fill(UNTOUCHED);
    for (const texel of sources) data.fill(texel, texel * 4, texel * 4 + 4);
    padBitmap({ width, height, data }, covered, distance);

    const squaredGap = (a, b) =>
      ((a % width) - (b % width)) ** 2 + (Math.floor(a / width) - Math.floor(b / width)) ** 2;
    for (const texel of covered.keys()) {
      const nearest = Math.min(...sources.map((source) => squaredGap(texel, source)));
      const taken = data[texel * 4 + 3];
      if (sources.length === 0 || nearest > distance ** 2) expect(taken).toBe(UNTOUCHED);
      else expect(squaredGap(texel, taken)).toBe(nearest);
    }
  });
});
