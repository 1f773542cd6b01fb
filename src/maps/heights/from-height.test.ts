import { describe, expect, it } from 'vitest';
import { createDevice, useDevice } from '../../../test/gpu.js';
import { angularError, normalAt, paint, paintGrey } from '../../../test/maps.js';
import { decodeImage, encodeImage } from '../../formats/index.js';
import { fromHeight } from './from-height.js';

const device = await useDevice();
const TURN = 2 * Math.PI;

/** Grey 0.5 + 0.5·sin(a·x)·sin(b·y), and its exact normal for slopes scaled by `gains`. */
function waves(width, height, [across, down], depth) {
  const a = (TURN * across) / width;
  const b = (TURN * down) / height;
  const image = paintGrey(
    width,
    height,
    (x, y) => 0.5 + 0.5 * Math.sin(a * x) * Math.sin(b * y),
    16,
  );
  const rise = 0.5 * depth * width;
  const normal = (x, y, gains = [1, 1]) => [
    -gains[0] * rise * a * Math.cos(a * x) * Math.sin(b * y),
    gains[1] * rise * b * Math.sin(a * x) * Math.cos(b * y),
    1,
  ];
  return { image, normal, a, b };
}

describe('where the heights are', () => {
  const bump = (x, y) => {
    const u = (x + 0.5) / 32 - 1;
    const v = 1 - (y + 0.5) / 32;
    return Math.exp(-((u - 0.2) ** 2 + (v - 0.1) ** 2) / 0.12);
  };
  const convert = async (color, options = {}) =>
    (
      await fromHeight(
        device,
        paint(64, 64, (x, y) => color(bump(x, y))),
        { depth: 0.075, ...options },
      )
    ).data;

  it.each([
    ['alpha, over white', (h) => [1, 1, 1, h]],
    ['alpha, with black where it is clear', (h) => (h < 0.5 / 255 ? [0, 0, 0, 0] : [1, 1, 1, h])],
    ['red', (h) => [h, 0, 0]],
    ['green', (h) => [1, h, 0.5]],
    ['blue', (h) => [0, 0, h]],
    ['grey, beside a mask', (h) => [h, h, h, 1 - h / 2]],
  ])('finds them in %s', async (_, color) => {
    const data = await convert(color);
    expect(data).toEqual(await convert((h) => [h, h, h]));
    // The closed form gives (172, 129, 247) here, and 8-bit heights move it by a step.
    [172, 129, 247].forEach((code, i) =>
      expect(Math.abs(data[(28 * 64 + 46) * 4 + i] - code)).toBeLessThanOrEqual(1),
    );
  });

  it('takes the channel that it is told to', async () => {
    expect(await convert((h) => [1 - h, h, h * h], { channel: 'green' })).toEqual(
      await convert((h) => [h, h, h]),
    );
  });

  it.each([
    ['below 0 and above 1', -3, 0.25, { depth: 0.1 }, 0.8],
    ['too fine for 16 bits', 0, 1e-7, { depth: 100 }, 3.2e-4],
    ['in metres, fitted', 1200, 30, { depth: 0.5, fit: true }, 16 / 31],
  ])('keeps floats %s', async (_, start, step, options, slope) => {
    const float = {
      channels: 1,
      data: new Float32Array(32 * 4).map((_, i) => start + step * (i % 32)),
    };
    const image = await decodeImage(
      await encodeImage({ ...paintGrey(32, 4, () => 1), float }, 'exr'),
    );
    const map = await fromHeight(device, image, options);
    // A 16-bit step is 0.002°.
    expect(angularError(map, () => [-slope, 0, 1]).max).toBeLessThan(0.003);
  });
});

describe.each(['cpu', 'gpu'])('fromHeight on the %s', (engine) => {
  const convert = (image, options) => fromHeight(device, image, { ...options, engine });

  it('matches a closed-form surface', async () => {
    const { image, normal } = waves(256, 128, [2, 1], 0.1);
    const map = await convert(image, { depth: 0.1, wrap: true });
    // A finite difference of a 128-texel wave is short by under 0.1%: 0.03° at these slopes.
    expect(angularError(map, normal).max).toBeLessThan(0.05);
  });

  it.each([
    ['central', [0, 1, 0]],
    ['sobel', [1, 2, 1]],
    ['scharr', [3, 10, 3]],
  ])('has the frequency response of %s', async (gradient, [side, middle]) => {
    const { image, normal, a, b } = waves(32, 32, [4, 6], 0.05);
    const gain = (along, across) =>
      ((Math.sin(along) / along) * (middle + 2 * side * Math.cos(across))) / (middle + 2 * side);
    const map = await convert(image, { depth: 0.05, wrap: true, gradient });
    // The operators differ by degrees here; what remains is 16-bit rounding.
    expect(angularError(map, (x, y) => normal(x, y, [gain(a, b), gain(b, a)])).max).toBeLessThan(
      0.01,
    );
  });

  it('damps a wave as a Gaussian does', async () => {
    const { image, normal, a, b } = waves(128, 128, [2, 3], 0.1);
    const gain = Math.exp((-(5 ** 2) * (a * a + b * b)) / 2);
    const map = await convert(image, { depth: 0.1, wrap: true, blur: 5 });
    // The kernel is cut at three deviations, which leaves out 0.3% of it.
    expect(angularError(map, (x, y) => normal(x, y, [gain, gain])).max).toBeLessThan(0.2);
  });

  it.each([
    [{}, [-0.2, 0.4, 1]],
    [{ blur: 30 }, [-0.2, 0.4, 1]],
    [{ green: 'directx' }, [-0.2, -0.4, 1]],
    [{ invert: true }, [0.2, -0.4, 1]],
  ])('keeps a ramp even up to the edges with %o', async (options, expected) => {
    const ramp = paintGrey(51, 20, (x, y) => (x + 2 * y) / 255);
    const map = await convert(ramp, { depth: 1, bits: 16, ...options });
    expect(angularError(map, () => expected).max).toBeLessThan(0.01);
  });

  it('weighs colours as luma and ignores alpha', async () => {
    const image = paint(16, 16, (x, y) => [x / 15, y / 15, 0.5, x % 2]);
    const map = await convert(image, { depth: 15 / 16, bits: 16 });
    expect(angularError(map, () => [-0.2126, 0.7152, 1]).max).toBeLessThan(0.01);
  });

  it.each([
    [1, 1],
    [1, 7],
    [3, 1],
  ])('makes %i×%i of one grey exactly flat', async (width, height) => {
    for (const wrap of [false, true]) {
      const image = paintGrey(width, height, () => 0.3, 16);
      const { data } = await convert(image, { bits: 8, blur: 2, wrap });
      expect([...data]).toEqual(
        Array(width * height)
          .fill([128, 128, 255, 255])
          .flat(),
      );
    }
  });

  it.each([
    [20000, 4, [100, 0]],
    [4, 20000, [0, 100]],
  ])('leaves no joins in %i×%i, past the texture limit', async (width, height, [across, down]) => {
    const phase = (x, y) => TURN * ((across * x) / width + (down * y) / height);
    const image = paintGrey(width, height, (x, y) => 0.5 + 0.5 * Math.sin(phase(x, y)), 16);
    const map = await convert(image, { depth: 40 / width, wrap: true, blur: 1 });
    const slope = (x, y) => 20 * (TURN / 200) * Math.cos(phase(x, y));
    const expected = (x, y) => (across ? [-slope(x, y), 0, 1] : [0, slope(x, y), 1]);
    expect(angularError(map, expected).max).toBeLessThan(0.05);
    expect(normalAt(map, 0, 0)[2]).toBeLessThan(0.9);
  });

  it('names what is wrong with its input', async () => {
    const image = paintGrey(2, 2, () => 0);
    await expect(convert(image, { depth: NaN })).rejects.toThrow(/depth must be/);
    await expect(convert(image, { gradient: 'x' })).rejects.toThrow(/gradient must be/);
    await expect(convert({ ...image, width: 3 })).rejects.toThrow(/map.png: 16 values/);
  });

  it('stops when cancelled', async () => {
    const image = paintGrey(2048, 1, () => 0);
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(convert(image, options)).rejects.toThrow(/abort/i);
  });
});

it('rejects when the device is lost', async () => {
  const doomed = await createDevice();
  const lost = fromHeight(
    doomed,
    paintGrey(2048, 1, () => 0),
    { engine: 'gpu', onProgress: () => doomed.destroy() },
  );
  await expect(lost).rejects.toThrow(/lost/);
});
