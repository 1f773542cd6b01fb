import { describe, expect, it } from 'vitest';
import {
  dropBlue,
  encodeSrgb,
  flipGreen,
  packBlue,
  shorten,
  throughJpeg,
} from '../../../test/check-trials.js';
import {
  angularError,
  normalAt,
  paint,
  paintGrey,
  paintNormals,
  repaint,
} from '../../../test/maps.js';
import { seededRandom } from '../../../test/random.js';
import { convertMap } from '../../maps/index.js';
import { padBitmap } from '../../maps/uv/padding.js';
import { asNormalMap } from '../../scene/images/normal-maps.js';
import { checkMap } from '../index.js';

/** The exact normal of sin(x/5)·sin(y/4) and a slanted wave. Rows run down and green points up. */
const hills = (steepness) => (x, y) => {
  const slanted = 0.3 * Math.cos(x / 9 + y / 7);
  const perColumn = (Math.cos(x / 5) * Math.sin(y / 4)) / 5 + slanted / 9;
  const perRow = (Math.sin(x / 5) * Math.cos(y / 4)) / 4 + slanted / 7;
  return [-steepness * perColumn, steepness * perRow, 1];
};
const clean = paintNormals(96, 96, hills(3));

const summary = (map, options) =>
  checkMap(map, options).map(({ severity, code }) => `${severity} ${code}`);
const toLinear = (value) => (value <= 0.04045 ? value / 12.92 : ((value + 0.055) / 1.055) ** 2.4);

describe('a valid map', () => {
  it.each([
    ['gentle', paintNormals(96, 96, hills(0.3))],
    ['nearly vertical', paintNormals(96, 96, hills(40))],
    ['16 texels wide', paintNormals(16, 16, (x, y) => hills(3)(3 * x, 3 * y))],
    ['a strip', paintNormals(300, 9, hills(3), 16)],
    [
      'with heights in alpha',
      repaint(clean, ([r, g, b], x) => [r, g, b, Math.max(0, Math.sin(x / 9))]),
    ],
    ['with an empty alpha', repaint(clean, ([r, g, b]) => [r, g, b, 0])],
  ])('has no findings when it is %s, and only a flipped green when that is', (_, map) => {
    expect(summary(map)).toEqual([]);
    expect(summary(flipGreen(map))).toEqual(['fault green-flipped']);
  });

  const random = seededRandom(1);
  it.each([
    ['flat', paintNormals(64, 64, () => [0, 0, 1])],
    ['one texel', paintNormals(1, 1, () => [0, 0, 1])],
    ['one row', paintNormals(64, 1, hills(3))],
    ['evenly tilted', paintNormals(64, 64, () => [0.6, 0.6, 1])],
    ['upright ribs', paintNormals(128, 128, (x) => [Math.sin(x / 3), 0, 1])],
    ['level ribs', paintNormals(128, 128, (_, y) => [0, Math.sin(y / 3), 1])],
    ['a plaid of both', paintNormals(128, 128, (x, y) => [Math.sin(x / 3), Math.sin(y / 4), 1])],
    ['noise', paintNormals(128, 128, () => [random() - 0.5, random() - 0.5, 1])],
  ])('gets no guess at its green when it is %s', async (_, map) => {
    for (const version of [map, flipGreen(map), await throughJpeg(map, 85)]) {
      expect(summary(version)).toEqual(['note green-unknown']);
    }
  });

  it('is not misread when JPEG has left a fine diagonal weave in brightness alone', async () => {
    const slope = (x, y) => 0.5 * Math.sin(1.6 * (x + y));
    const twill = paintNormals(128, 128, (x, y) => [-slope(x, y), slope(x, y), 1]);
    const map = await throughJpeg(twill, 90);
    for (const lossy of [true, false]) {
      expect(summary({ ...map, lossy })).not.toContain('fault green-flipped');
    }
  });

  it('has its green detected from one small feature in a field of dither', () => {
    const map = paintNormals(768, 768, (x, y) =>
      Math.max(Math.abs(x - 300), Math.abs(y - 500)) < 32
        ? hills(3)(2 * x, 2 * y)
        : [0.15 * (random() - 0.5), 0.15 * (random() - 0.5), 1],
    );
    expect(summary(map)).toEqual([]);
    expect(summary(map, { green: 'directx' })).toEqual(['fault green-flipped']);
  });

  it.each([0.4, 1, 2.2, 2.7])(
    'takes no hint from the border of a plain island turned by %d',
    (angle) => {
      const cos = Math.cos(angle);
      const sin = Math.sin(angle);
      const isInside = (x, y) =>
        Math.abs(cos * x + sin * y) < 70 && Math.abs(cos * y - sin * x) < 20;
      const map = paintNormals(160, 160, (x, y) =>
        isInside(x - 80, y - 80) ? [0.3, 0.1, 1] : [0, 0, 1],
      );
      expect(summary(map)).toContain('note green-unknown');
    },
  );

  it('can be expected to be DirectX', () => {
    expect(summary(flipGreen(clean), { green: 'directx' })).toEqual([]);
    expect(summary(clean, { green: 'directx' })).toEqual(['fault green-flipped']);
  });
});

describe('a faulty map', () => {
  // Each fix is good to rounding, except where the fault threw away precision or a steep Z.
  it.each([
    ['green-flipped', 0.01, flipGreen(clean)],
    ['srgb-encoded', 0.5, encodeSrgb(clean)],
    ['srgb-encoded', 0.5, repaint(clean, (color) => color.slice(0, 3).map(toLinear))],
    ['not-normalized', 0.5, shorten(clean, () => 0.7)],
    ['two-channel', 0.5, dropBlue(clean)],
    ['two-channel', 0.5, repaint(clean, ([r, g]) => [r, g, 1])],
    ['two-channel', 0.5, repaint(clean, ([r, g]) => [r, g, 0.5])],
    ['two-channel', 0.5, repaint(clean, ([r, g]) => [1, g, g, r])],
    ['two-channel', 0.5, packBlue(clean)],
    ['two-channel', 0.5, packBlue(clean, 0.73, 0.97)],
    [
      'two-channel',
      0.5,
      repaint(clean, ([r, g], x, y) => [r, g, ((x * 37 + y * y * 11) % 100) / 100]),
    ],
    [
      'not-normalized',
      0.5,
      shorten(clean, (x, y) => 0.7 + 0.15 * Math.sin(x / 2) * Math.cos(y / 3)),
    ],
    ['two-channel', 0.5, asNormalMap(dropBlue(clean))],
  ])('%# gets just %s, with a fix that restores it', async (code, tolerance, map) => {
    expect(summary(map)).toEqual([`fault ${code}`]);
    const fixed = await convertMap(map, checkMap(map)[0].fix.conversion);
    expect(angularError(fixed, (x, y) => normalAt(clean, x, y)).mean).toBeLessThan(tolerance);
    expect(summary(fixed)).toEqual([]);
  });

  it('has Z rebuilt, not normalised, if blue runs from 0 to 1', () => {
    const findings = checkMap(repaint(clean, ([r, g, b]) => [r, g, 2 * b - 1]));
    expect(findings).toMatchObject([
      { code: 'not-normalized', fix: { conversion: { rebuildZ: true } } },
    ]);
  });

  it('is normalised, not rebuilt, if only its strength was changed', () => {
    const weakened = repaint(paintNormals(96, 96, hills(8)), ([r, g, b]) => [
      0.25 + r / 2,
      0.25 + g / 2,
      b,
    ]);
    expect(checkMap(weakened)[0].fix.conversion).toEqual({ normalize: true });
  });

  it('has no fault left when a rough JPEG is fixed and saved without loss', async () => {
    const map = await throughJpeg(
      flipGreen(paintNormals(96, 96, (x, y) => hills(8)(3 * x, 3 * y))),
      75,
    );
    const { conversion } = checkMap(map).find(({ code }) => code === 'green-flipped').fix;
    expect(summary(await convertMap(map, { flipGreen: true }))).toEqual([
      expect.stringMatching(/^fault/),
    ]);
    expect(summary(await convertMap(map, conversion))).toEqual([]);
  });

  it('gets a finding for each of two faults, and either fix corrects both', async () => {
    const map = encodeSrgb(flipGreen(clean));
    expect(summary(map)).toEqual(['fault srgb-encoded', 'fault green-flipped']);
    for (const { fix } of checkMap(map))
      expect(summary(await convertMap(map, fix.conversion))).toEqual([]);
  });

  it('says that a flipped red looks like a flipped green', () => {
    const [finding] = checkMap(repaint(clean, ([r, g, b]) => [1 - r, g, b]));
    expect(finding).toMatchObject({ code: 'green-flipped', message: expect.stringMatching(/red/) });
    expect(finding.evidence.confidence).toBeGreaterThan(0.95);
  });

  it('is only noted when its format has two channels', () => {
    expect(summary({ ...dropBlue(clean), twoChannel: true })).toEqual(['note two-channel']);
  });

  const ball = (x, y) => [
    Math.sin(y / 30) * Math.cos(x / 15),
    Math.cos(y / 30),
    Math.sin(y / 30) * Math.sin(x / 15),
  ];
  it.each([
    ['height-map', paintGrey(64, 64, (x, y) => (x + y) / 128)],
    ['height-map', paintGrey(64, 64, (x) => (x >> 3) & 1)],
    ['object-space', paintNormals(94, 94, ball)],
    ['object-space', paintNormals(94, 200, (x, y) => (y < 94 ? ball(x, y) : [0, 0, 1]))],
    ['object-space', paintNormals(64, 64, (x, y) => [0, 2, 1].map((axis) => hills(1)(x, y)[axis]))],
    ['not-normalized', paint(64, 64, (x, y) => [0.5 + x / 200, 0.3 + y / 300, 0.2])],
  ])('%# gets just %s', (code, map) => {
    expect(summary(map)).toEqual([`fault ${code}`]);
  });
});

describe('padding, with no mesh', () => {
  const inside = (x, y) => Math.abs(x - 48) + Math.abs(y - 48) < 36;
  const on = (background) => repaint(clean, (color, x, y) => (inside(x, y) ? color : background));

  it('is a fault on black, and the fix keeps the island', async () => {
    const map = on([0, 0, 0]);
    expect(summary(map)).toEqual(['fault missing-padding']);
    const padded = await convertMap(map, checkMap(map)[0].fix.conversion);
    expect(summary(padded)).toEqual([]);
    expect(angularError(padded, (x, y) => inside(x, y) && normalAt(clean, x, y)).max).toBe(0);
  });

  it('is a note on a flat background', () => {
    expect(summary(on([0.5, 0.5, 1, 0]))).toEqual(['note missing-padding']);
    expect(summary(on([0.5, 0.5, 1, 1]))).toEqual(['note missing-padding']);
  });

  it.each([2, 8])('is not missing when it is %i texels wide', (distance) => {
    const map = on([0, 0, 0]);
    padBitmap(
      map,
      new Uint8Array(96 * 96).map((_, i) => inside(i % 96, Math.floor(i / 96))),
      distance,
    );
    expect(summary(map)).toEqual([]);
  });
});
