import { readdirSync, readFileSync } from 'node:fs';
import { deflateSync } from 'node:zlib';
import { decode as referenceDecode } from 'fast-png';
import { createDefaultContainer, read as readKtx2, write as writeKtx2 } from 'ktx-parse';
import { describe, expect, test } from 'vitest';
import { bytesOf } from '../../../test/models.js';
import { seededRandom } from '../../../test/random.js';
import { maxValue } from '../../scene/images/bitmap.js';
import { decodeImage, encodePng, identify } from '../index.js';
import { writeChunks } from './png/png-chunks.js';

const folder = new URL('../../../test/images/', import.meta.url);
const fixture = (name: string) => new Uint8Array(readFileSync(new URL(name, folder)));
const names = readdirSync(folder).filter((name) => name !== 'make.sh');

const grey = (level: number, alpha = 255) => [level, level, level, alpha];
/** What test/images/make.sh draws. */
const PATTERNS = {
  color: (x, y) => [x * 19, y * 25, 200 - 6 * x - 5 * y, 255],
  alpha: (x, y) => [x * 19, y * 25, 200 - 6 * x - 5 * y, 255 - 9 * x],
  deep: (x, y) => [x * 19.1, y * 25.1, 200 - 6 * x - 5 * y, 255 - 9.1 * x],
  grey: (x, y) => grey(x * 9 + y * 13),
  greyalpha: (x, y) => grey(x * 9 + y * 13, 255 - 9 * x),
  levels: (x, y) => grey(((x + 2 * y) % 4) * 85),
  bits: (x, y) => grey(x > y ? 255 : 0),
  four: (x, y) => [x > y ? 255 : 0, y > 3 ? 255 : 0, 0, 255],
  cutout: (x, y) => [x > y ? 255 : 0, y > 3 ? 255 : 0, 0, x > y || y > 3 ? 255 : 0],
};

function largestError(bitmap, pattern) {
  const errors = [...bitmap.data].map((value, i) => {
    const pixel = Math.floor(i / 4);
    const expected = pattern(pixel % bitmap.width, Math.floor(pixel / bitmap.width))[i % 4];
    return Math.abs((value * 255) / maxValue(bitmap) - expected);
  });
  return Math.max(...errors);
}

describe('images from other encoders', () => {
  test.each(names)('%s', async (name) => {
    const bitmap = await decodeImage(fixture(name), 'mislabelled.png');
    expect(identify(fixture(name))).toBe('image');
    expect([bitmap.width, bitmap.height]).toEqual([13, 10]);
    expect(bitmap.lossy ?? false).toBe(/jpg|ktx2|lossy|dxt/.test(name));
    // Lossless files are right to a 16-bit step. A block format has four levels for a span of 66,
    // and a wrong row order or channel order would be off by over 100.
    const tolerance = /ktx2|dxt/.test(name) ? 18 : bitmap.lossy ? 5 : 255 / 65535;
    expect(largestError(bitmap, PATTERNS[name.split(/[-.]/)[0]])).toBeLessThanOrEqual(tolerance);
  });

  test.each(names)('%s is refused when cut short', async (name) => {
    const bytes = fixture(name);
    // These TIFFs end with colour metadata, which is not needed.
    const last = bytes.length - (name.endsWith('.tif') ? 100 : 30);
    for (const length of [20, bytes.length >> 1, last]) {
      await expect(decodeImage(bytes.slice(0, length), name)).rejects.toThrow(
        new RegExp(`^${name}: .*cut off`),
      );
    }
  });

  test('Basis keeps its mip levels', async () => {
    const { mips } = await decodeImage(fixture('grey-etc1s.ktx2'));
    expect(mips.map((level) => level.length / 4)).toEqual([6 * 5, 3 * 2, 1]);
  });

  test('a Basis normal map with Y in alpha becomes red and green', async () => {
    const container = readKtx2(fixture('greyalpha-uastc.ktx2'));
    const RRRG = 5;
    container.dataFormatDescriptor[0].samples[0].channelType = RRRG;
    const bitmap = await decodeImage(writeKtx2(container));
    expect(bitmap.twoChannel).toBe(true);
    expect(largestError(bitmap, (x, y) => [x * 9 + y * 13, 255 - 9 * x, 0, 255])).toBeLessThan(18);
  });

  test('a TGA stored from right to left is mirrored back', async () => {
    const bytes = fixture('alpha-top.tga');
    bytes[17] |= 0x10;
    expect(largestError(await decodeImage(bytes), (x, y) => PATTERNS.alpha(12 - x, y))).toBe(0);
  });

  test('a BMP with a negative height is stored from the top', async () => {
    const bytes = fixture('color.bmp');
    new DataView(bytes.buffer).setInt32(22, -10, true);
    expect(largestError(await decodeImage(bytes), (x, y) => PATTERNS.color(x, 9 - y))).toBe(0);
  });

  test('a BMP with 4-bit runs', async () => {
    const header = fixture('four-palette.bmp').slice(0, 118);
    const view = new DataView(header.buffer);
    [5, 1].forEach((size, i) => view.setInt32(18 + 4 * i, size, true));
    view.setUint32(30, 2, true);
    header.set([1, 0, 0, 0, 2, 0, 0, 0, 3, 0, 0, 0], 54);
    // A run of two that alternates entries 2 and 1, then the three literal entries 0, 1, 2.
    const { data } = await decodeImage(Uint8Array.of(...header, 2, 0x21, 0, 3, 0x01, 0x20, 0, 1));
    expect([...data].filter((_, i) => i % 4 === 2)).toEqual([3, 2, 1, 2, 3]);
  });

  test.each([
    ['zlib', 3, deflateSync],
    // A frame of one raw block: the magic number, the content's size, and the block's header.
    ['Zstandard', 2, (bytes) => Uint8Array.of(0x28, 0xb5, 0x2f, 0xfd, 0x20, 8, 65, 0, 0, ...bytes)],
  ])(
    'a plain KTX2 keeps 16 bits, through %s and from the bottom up',
    async (_, scheme, compress) => {
      const texels = bytesOf(Uint16Array.of(1, 2, 65534, 65535));
      const bytes = writeKtx2({
        ...createDefaultContainer(),
        ...{
          vkFormat: 70,
          typeSize: 2,
          pixelWidth: 2,
          pixelHeight: 2,
          supercompressionScheme: scheme,
        },
        levelCount: 1,
        levels: [{ levelData: compress(texels), uncompressedByteLength: 8 }],
        keyValue: { KTXorientation: 'ru' },
      });
      const { data } = await decodeImage(bytes);
      expect([...data]).toEqual([65534, 65535, 1, 2].flatMap((level) => grey(level, 65535)));
    },
  );

  test('decoding adds nothing to the global object', async () => {
    // The codecs' own scripts add a polyfill, as they may have done for another test file.
    Reflect.deleteProperty(globalThis, 'ImageData');
    for (const name of ['color.jpg', 'alpha.webp']) await decodeImage(fixture(name));
    expect('ImageData' in globalThis).toBe(false);
  });
});

describe('bad images', () => {
  const png = (width: number, height: number, pixels: Uint8Array) => {
    const header = Buffer.from([0, 0, 0, 0, 0, 0, 0, 0, 8, 0, 0, 0, 0]);
    header.writeUInt32BE(width);
    header.writeUInt32BE(height, 4);
    return writeChunks([
      ['IHDR', header],
      ['IDAT', deflateSync(pixels)],
      ['IEND', new Uint8Array()],
    ]);
  };

  test.each([
    ['', 'the file is empty'],
    ['GIF89a', 'this is a GIF image, not a PNG'],
    ['version https://git-lfs.github.com/spec/v1', 'Git LFS pointer'],
    ['<!DOCTYPE html>', 'this is HTML or XML'],
    ['v 0 0 0\n', 'this is a model (OBJ)'],
  ])('%j is named for what it is', async (text, message) => {
    await expect(decodeImage(bytesOf(text), 'a.png')).rejects.toThrow(message);
  });

  test('sizes that the file cannot hold are refused before allocating', async () => {
    const pixels = new Uint8Array(4);
    await expect(decodeImage(png(2 ** 31 - 1, 9, pixels))).rejects.toThrow('the limits are');
    await expect(decodeImage(png(16384, 16384, pixels))).rejects.toThrow('end before');
    await expect(decodeImage(png(0, 1, pixels))).rejects.toThrow('0×1');
  });

  test('compressed data beyond the image is never unpacked', async () => {
    const { data } = await decodeImage(png(1, 1, new Uint8Array(20e6)));
    expect([...data]).toEqual([0, 0, 0, 255]);
  });

  test('a flipped bit in a PNG is caught', async () => {
    const bytes = fixture('greyalpha.png');
    bytes[bytes.length - 25] ^= 1;
    await expect(decodeImage(bytes)).rejects.toThrow('fails its checksum');
  });
});

describe('encodePng', () => {
  test.each([
    [Uint8Array, 255],
    [Uint16Array, 65535],
  ])('is read back exactly by fast-png (%o)', (Type, white) => {
    const random = seededRandom(1);
    const data = Type.from({ length: 7 * 5 * 4 }, () => random() * white);
    const read = (options?) =>
      referenceDecode(encodePng({ width: 7, height: 5, data }, options), { checkCrc: true });
    expect(read().data).toEqual(data);
    expect(read({ alpha: false }).data).toEqual(data.filter((_, i) => i % 4 < 3));
    data.fill(white);
    expect(read().channels).toBe(3);
    expect(read({ alpha: true }).channels).toBe(4);
  });

  test('refuses data of the wrong length', () => {
    expect(() => encodePng({ width: 2, height: 2, data: new Uint8Array(12) })).toThrow('2×2');
  });
});
