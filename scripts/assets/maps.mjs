// The brickwork as image files. The normal map is the height map's own gradient, so they agree.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import encodeJpeg, { init as initJpeg } from '@jsquash/jpeg/encode.js';
import { encode as encodePng } from 'fast-png';
import { brickwork } from './brickwork.mjs';
import { wrap } from './noise.mjs';

const SIZE = 1024;

/** Twelve bits are smooth enough to differentiate; the other four would only be noise to store. */
const HEIGHT_LEVELS = 4095;

function normalAt(heights, x, y, depth) {
  const height = (dx, dy) => heights[wrap(y + dy, SIZE) * SIZE + wrap(x + dx, SIZE)] / 65535;
  // Mortar stays flat right up to the foot of a brick.
  if (height(0, 0) === 0) return [0, 0, 1];
  const slope = (dx, dy) => ((height(dx, dy) - height(-dx, -dy)) * depth * SIZE) / 2;
  // Rows run down the image, and green points up.
  const normal = [-slope(1, 0), -slope(0, -1), 1];
  return normal.map((value) => value / Math.hypot(...normal));
}

async function jpeg(data) {
  const wasm = createRequire(import.meta.url).resolve('@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm');
  await initJpeg(await WebAssembly.compile(readFileSync(wasm)));
  const options = { quality: 90, auto_subsample: false, chroma_subsample: 1 };
  return new Uint8Array(await encodeJpeg({ data, width: SIZE, height: SIZE }, options));
}

function png(data) {
  const channels = data.length / SIZE ** 2;
  const depth = 8 * data.BYTES_PER_ELEMENT;
  return encodePng({ width: SIZE, height: SIZE, data, channels, depth }, { zlib: { level: 9 } });
}

/** The bytes of the diffuse, normal, specular and height maps' files. */
export async function brickMaps(tile) {
  const colors = new Uint8ClampedArray(4 * SIZE ** 2);
  const normals = new Uint8Array(3 * SIZE ** 2);
  const shines = new Uint8Array(SIZE ** 2);
  const heights = new Uint16Array(SIZE ** 2);
  for (let texel = 0; texel < SIZE ** 2; texel++) {
    const x = texel % SIZE;
    const y = Math.floor(texel / SIZE);
    const { height, shine, color } = brickwork((x + 0.5) / SIZE, (y + 0.5) / SIZE, tile);
    colors.set([...color, 255], 4 * texel);
    heights[texel] = Math.round((Math.round(height * HEIGHT_LEVELS) / HEIGHT_LEVELS) * 65535);
    shines[texel] = heights[texel] && Math.round(255 * shine);
  }
  for (let texel = 0; texel < SIZE ** 2; texel++) {
    const normal = normalAt(heights, texel % SIZE, Math.floor(texel / SIZE), tile.depth);
    normals.set(
      normal.map((value) => Math.round(127.5 * (value + 1))),
      3 * texel,
    );
  }
  return {
    diffuse: await jpeg(colors),
    normal: png(normals),
    specular: png(shines),
    height: png(heights),
  };
}
