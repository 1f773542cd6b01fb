import { mkdtempSync, rmdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { corpusPath, hasCorpus } from '../../../test/corpus.js';
import { useDevice } from '../../../test/gpu.js';
import { angularError, colorAt, normalAt, paintGrey } from '../../../test/maps.js';
import { albedoAt, photograph, randomHills, ring, SHAPES } from '../../../test/photos.js';
import { degreesBetween } from '../../../test/reference.js';
import { scratchBeside } from '../../cli/commands/from-photos/scratch.js';
import { readImage } from '../../cli/io/input.js';
import { fromPhotos } from '../index.js';
import { solvePhotos } from './from-photos.js';
import { createTileSolver } from './solver.js';

const device = await useDevice();
const solver = createTileSolver(device);
const solve = (photos, options = {}) => solvePhotos(solver, photos, options);
const size = 40;

/** Up to 40° from the camera, as in the DiLiGenT benchmark. */
const frontal = [...ring(16, 50), ...ring(16, 58, 66), ...ring(4, 78)];

describe('a glossy object that shadows itself', () => {
  it.each([
    ['ball', 'a ring of 8', ring(8, 45)],
    ['ball', '36 near the camera', frontal],
    ['dome', 'a ring of 8', ring(8, 45)],
    ['peaks', 'two rings', ring(16, 35, 60)],
    ['peaks', '36 near the camera', frontal],
  ])('is within 3°: a %s under %s', async (shape, _, lights) => {
    const options = { size, gloss: 0.6, ambient: 0.02, noise: 0.004 };
    const { photos, normal } = photograph(SHAPES[shape], lights, options);
    expect(angularError((await solve(photos, { lights })).normal, normal).mean).toBeLessThan(3);
  });

  it.each([
    ['a ball with a broad gloss', SHAPES.ball, { gloss: 0.4, shininess: 15 }, 3],
    ['hills with GGX gloss', randomHills(7), { gloss: 1, alpha: 0.2 }, 1],
    ['a dome whose shadows overlap', SHAPES.dome, { gloss: 0.6 }, 1.5],
  ])('is close under four lights: %s', async (_, shape, material, degrees) => {
    const options = { size, ambient: 0.02, noise: 0.004, ...material };
    const { photos, normal } = photograph(shape, ring(4, 45), options);
    const maps = await solve(photos, { falloff: 'keep' });
    expect(angularError(maps.normal, normal).mean).toBeLessThan(degrees);
  });
});

it('keeps 16 bits, divides by the lamps’ colours, and recovers albedo and heights in a mask', async () => {
  const lights = ring(8, 50);
  const intensities = lights.map((_, i) => [1 + 0.05 * i, 0.7, 1.4 - 0.1 * i]);
  const cap = (x, y) => (x * x + y * y < 0.4 ? SHAPES.ball(x, y) : NaN);
  const scene = photograph(cap, lights, { size, bits: 16, linear: true, intensities });
  const options = {
    lights,
    intensities,
    mask: scene.mask,
    linear: true,
    albedo: 'linear',
    height: true,
  };
  const { normal, albedo, height } = await fromPhotos(device, scene.photos, options);
  expect(angularError(normal, scene.normal).max).toBeLessThan(0.02);
  expect(angularError(normal, (x, y) => !scene.normal(x, y) && [0, 0, 1]).max).toBeLessThan(0.01);

  const middle = [20, 20];
  const side = [11, 15];
  const expected = albedoAt(...scene.point(...side)).map((value) => expect.closeTo(value, 3));
  expect(colorAt(albedo, ...side).slice(0, 3)).toEqual(expected);
  const rise = colorAt(height.image, ...middle)[0] - colorAt(height.image, ...side)[0];
  expect(2 * height.depth * rise).toBeCloseTo(
    scene.point(...middle)[2] - scene.point(...side)[2],
    2,
  );
});

describe('room light', () => {
  const lights = ring(4, 45);
  const lit = (ambient, lamp) =>
    photograph(
      SHAPES.ripples,
      lights.map((light) => (lamp ? light : [0.01, 0, -1])),
      { size: 24, ambient },
    );
  const { photos, normal } = lit(0.33, true);
  const [ambient] = lit(0.33, false).photos;

  it('flattens the relief, unless a photograph of it is subtracted', async () => {
    expect(angularError((await solve(photos)).normal, normal).mean).toBeGreaterThan(2);
    const maps = await solve(photos, { ambient, albedo: 'linear' });
    expect(angularError(maps.normal, normal).mean).toBeLessThan(0.5);
    expect(maps.warnings).toEqual([]);
    const expected = albedoAt(1 / 24, -1 / 24).map((value) => expect.closeTo(value, 1.7));
    expect(colorAt(maps.albedo, 12, 12).slice(0, 3)).toEqual(expected);
  });

  it('gets a warning if that photograph had a lamp on', async () => {
    const { warnings } = await solve(photos, { ambient: photos[0] });
    expect(warnings).toContainEqual(expect.stringMatching(/ambient photograph is brighter/));
  });
});

describe('a near lamp', () => {
  it.each([
    ['auto', 5.4, [/falloff cannot be corrected/]],
    ['auto', Infinity, []],
    ['keep', 5.4, []],
    ['even', Infinity, [/rounded object, and correcting the falloff bends/]],
  ])('on a masked ball, with %s from %d away, warns of %s', async (falloff, distance, expected) => {
    const { photos, mask } = photograph(SHAPES.ball, ring(8, 45), { size: 32, distance });
    const { warnings } = await solve(photos, { mask, falloff });
    expect(warnings.filter((text) => /falloff/.test(text))).toEqual(
      expected.map((text) => expect.stringMatching(text)),
    );
  });

  it.each([
    ['three assumed', ring(3, 45), false],
    ['four assumed', ring(4, 45), false],
    ['eight given', ring(8, 35, 55), true],
  ])('leaves a flat sample flat, with %s lights', async (_, lights, areGiven) => {
    const { photos, normal } = photograph(SHAPES.ripples, lights, { size, distance: 3 });
    const errorWith = async (falloff) => {
      const maps = await solve(photos, { falloff, lights: areGiven ? lights : undefined });
      return angularError(maps.normal, normal).mean;
    };
    expect(await errorWith('keep')).toBeGreaterThan(15);
    expect(await errorWith('auto')).toBeLessThan(1);
  });

  it.each([
    ['matte', {}, [expect.stringMatching(/about 13° was taken to be the sample’s shape/)]],
    ['glossy', { gloss: 1.5, alpha: 0.25 }, []],
  ])('is not seen in a %s hill under distant lamps', async (_, material, warnings) => {
    const { photos, normal } = photograph(SHAPES.hill, ring(4, 45), {
      size: 24,
      bits: 16,
      ...material,
    });
    const maps = await solve(photos);
    expect(angularError(maps.normal, normal).mean).toBeLessThan(0.5);
    expect(maps.warnings).toEqual(warnings);
  });

  it('is seen on a flat, glossy sample with given lights', async () => {
    const lights = ring(4, 45);
    const options = { size: 24, distance: 4, gloss: 1.5, alpha: 0.25 };
    const { photos, normal } = photograph(SHAPES.ripples, lights, options);
    expect(angularError((await solve(photos, { lights })).normal, normal).mean).toBeLessThan(2);
  });

  it.skipIf(!hasCorpus)('leaves the corpus’s stones level, and bulging outwards', async () => {
    const names = ['left', 'above', 'right', 'below'];
    const photos = await Promise.all(
      names.map((name) => readImage(corpusPath(`photos/${name}.jpg`))),
    );
    const { normal } = await solve(photos);
    const meanNormal = (left, top, width, height) => {
      const sum = [0, 0, 0];
      for (let y = top; y < top + height; y++)
        for (let x = left; x < left + width; x++)
          normalAt(normal, x, y).forEach((value, i) => (sum[i] += value));
      return sum;
    };
    for (const [left, top] of [
      [0, 0],
      [256, 0],
      [0, 192],
      [256, 192],
    ])
      expect(degreesBetween(meanNormal(left, top, 256, 192), [0, 0, 1])).toBeLessThan(5);
    // The top and the bottom of the stone at the upper left.
    expect(meanNormal(80, 58, 50, 14)[1]).toBeGreaterThan(0);
    expect(meanNormal(80, 136, 50, 14)[1]).toBeLessThan(0);
  });
});

describe('a set of photographs', () => {
  const { photos, normal } = photograph(SHAPES.ripples, ring(4, 30), { size: 15 });

  it('takes its lights from its names, in any order, and can point green down', async () => {
    const names = ['a/Leaf_Top.JPG', 'a/Leaf_Right.JPG', 'a/Leaf_Bottom.JPG', 'a/Leaf_Left.JPG'];
    const named = [2, 0, 3, 1].map((i) => ({ ...photos[i], name: names[i] }));
    const maps = await solve(named, { elevation: 30, green: 'directx' });
    const greenDown = (x, y) => normal(x, y).map((value, axis) => (axis === 1 ? -value : value));
    expect(angularError(maps.normal, greenDown).mean).toBeLessThan(0.5);
  });

  it('gives the same maps when it is too large to hold, with a scratch file or without', async () => {
    let loads = 0;
    const lazy = photos.map((photo) => ({ name: photo.name, load: async () => (loads++, photo) }));
    const options = { albedo: 'srgb', height: true, falloff: 'even' };
    const expected = await solve(photos, options);

    const folder = mkdtempSync(join(tmpdir(), 'tangentry-'));
    const openScratch = (bytes) => scratchBeside(join(folder, 'new', 'normal.png'), bytes);
    expect(await solve(lazy, { ...options, maxBytes: 500, openScratch })).toEqual(expected);
    expect(loads).toBe(4);
    rmdirSync(folder); // It throws if anything is left.

    loads = 0;
    expect(await solve(lazy, { ...options, maxBytes: 500 })).toEqual(expected);
    expect(loads).toBe(4 * Math.ceil((15 * 15 * 4 * 2) / 500));
  });

  it('gets a warning if it is black', async () => {
    const { warnings } = await solve(photos.map(() => paintGrey(4, 4, () => 0)));
    expect(warnings).toEqual([expect.stringMatching(/black/)]);
  });

  it('gets a warning if its lights are shuffled', async () => {
    const lights = ring(12, 35, 60);
    const ball = photograph(SHAPES.ball, lights, { size: 12 });
    const { warnings } = await solve(ball.photos, {
      lights: lights.map((_, i) => lights[(5 * i) % 12]),
    });
    expect(warnings).toContainEqual(expect.stringMatching(/fit their lights poorly/));
  });

  it.each([
    [photos.slice(0, 2), {}, /3 to 1024 photographs, not 2/],
    [[...photos, paintGrey(15, 14, () => 1)], {}, /map.png: it is 15×14, but 1.png is 15×15/],
    [photos, { mask: paintGrey(4, 4, () => 1) }, /map.png: it is 4×4/],
    [photos, { ambient: paintGrey(4, 4, () => 0) }, /map.png: it is 4×4/],
    [photos, { mask: paintGrey(15, 15, () => 0) }, /all black/],
    [photos, { lights: ring(5, 45) }, /5 lights for 4 photographs/],
    [
      photos,
      { lights: [-2, -1, 1, 2].map((x) => [x, 0.5 * x + 0.001 * x * x, 1]) },
      /in one plane/,
    ],
    [photos, { lights: ring(4, -45) }, /behind the sample/],
  ])('%# is refused with a reason', async (set, options, message) => {
    await expect(solve(set, options)).rejects.toThrow(message);
  });
});
