import { decode } from 'fast-png';
import { expect, test } from 'vitest';
import { encodePng, encodePngAsync } from '../../formats/images/png/png-encode.js';
import { encodePngInNode } from './png.js';

const ENCODERS = { encodePng, encodePngAsync, encodePngInNode };

/** Over a megabyte, so that it takes more than one band. */
function pattern(Type, opaque) {
  const width = 701;
  const height = 523;
  const data = new Type(width * height * 4).map((_, i) =>
    opaque && i % 4 === 3 ? -1 : (i % 1021) * 97 + (i >> 9),
  );
  return { name: 'pattern', width, height, data };
}

test.each(Object.keys(ENCODERS))('another decoder reads what %s writes', async (name) => {
  const images = [Uint8Array, Uint16Array].flatMap((Type) => [
    pattern(Type, true),
    pattern(Type, false),
  ]);
  const files = await Promise.all(images.map((image) => ENCODERS[name](image)));
  files.forEach((file, n) => {
    const { data, channels } = decode(file, { checkCrc: true });
    expect(channels).toBe(n % 2 ? 4 : 3);
    const expected = images[n].data.filter((_, i) => i % 4 < channels);
    expect(data.length).toBe(expected.length);
    expect(data.findIndex((value, i) => value !== expected[i])).toBe(-1);
  });
});

test('a wrong size is a rejection', async () => {
  const image = { name: 'short', width: 2, height: 2, data: new Uint8Array(4) };
  await expect(encodePngInNode(image)).rejects.toThrow('4 values are not 2×2 RGBA pixels');
});
