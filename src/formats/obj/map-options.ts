// The options of an MTL's texture statements.
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { createSlot, type TextureSlot } from '../../scene/scene.js';
import { parseNumber, type MtlMap } from './mtl.js';

export function optionNumber(map: MtlMap, name: string, index: number, fallback: number): number {
  const value = parseNumber(map.options.get(name)?.[index] ?? '');
  return Number.isNaN(value) ? fallback : value;
}

/** A slot's transform, from an offset and a scale for a V that runs up. */
export function offsetAndScale(
  [offsetU, offsetV]: number[],
  [scaleU, scaleV]: number[],
): Pick<TextureSlot, 'transform'> {
  if (scaleU === 1 && scaleV === 1 && offsetU === 0 && offsetV === 0) return {};
  // 1 − (s·(1 − v) + o) = s·v + (1 − s − o).
  return {
    transform: { offset: [offsetU, 1 - scaleV - offsetV], rotation: 0, scale: [scaleU, scaleV] },
  };
}

/** Applies `-s`, `-o` and `-clamp`. */
export function slotFor(image: Bitmap, map: MtlMap): TextureSlot {
  const wrap = /^(on|1)$/i.test(map.options.get('clamp')?.[0] ?? '') ? 'clamp-to-edge' : 'repeat';
  const pair = (name: string, fallback: number) =>
    [0, 1].map((axis) => optionNumber(map, name, axis, fallback));
  return createSlot(image, {
    wrapU: wrap,
    wrapV: wrap,
    ...offsetAndScale(pair('o', 0), pair('s', 1)),
  });
}

/** The channel that `-imfchan` names, from 0 for red. Its "matte" is alpha. */
export function chosenChannel(map: MtlMap | undefined): number | undefined {
  const index = ['r', 'g', 'b', 'm'].indexOf(map?.options.get('imfchan')?.[0]?.toLowerCase() ?? '');
  return index < 0 ? undefined : index;
}

/** Applies `-mm base gain`, which remaps an image's values. */
export function withLevels(image: Bitmap, map: MtlMap): Bitmap {
  const base = optionNumber(map, 'mm', 0, 0);
  const gain = optionNumber(map, 'mm', 1, 1);
  if (base === 0 && gain === 1) return image;
  const { name, width, height } = image;
  const white = maxValue(image);
  const remap = (value: number) => Math.min(Math.max(base * white + gain * value, 0), white) + 0.5;
  return {
    name,
    width,
    height,
    data: image.data.map((value, i) => (i % 4 === 3 ? value : remap(value))),
  };
}
