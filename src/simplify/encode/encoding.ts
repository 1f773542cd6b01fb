// What a light model's file may use, by its preset and options.
import type { LossyFormat } from '../../formats/images/compress.js';
import type { MapKind } from '../../scene/materials/material-slots.js';
import { hasBudget, PORTABLE_SIDE } from '../options.js';
import type { SimplifyOptions } from '../types.js';

/** `'original'` is the PNG or JPEG file that an image came from. */
export type MapFormat = LossyFormat | 'png' | 'original';

export interface Encoding {
  meshopt: boolean;
  /** The most texels along a map's side. */
  maxSide: number;
  /** Fixed by the user, or else chosen for each map. */
  quality?: number;
  formatsFor(kind: MapKind, readsAlpha: boolean): MapFormat[];
}

/** @param required The extensions that the input requires, which the output may therefore use too. */
export function encodingFor(options: SimplifyOptions, required: string[] = []): Encoding {
  const { preset, colorFormat, quality } = options;
  const allows = (extension: string) => (preset ? preset === 'web' : required.includes(extension));
  const best = colorFormat === 'webp' || allows('EXT_texture_webp') ? 'webp' : 'jpeg';
  return {
    meshopt: options.meshopt ?? allows('EXT_meshopt_compression'),
    maxSide: preset === 'ar' || preset === 'game' ? PORTABLE_SIDE : Infinity,
    quality,
    formatsFor(kind, readsAlpha) {
      if (preset === 'game') return kind === 'normal' ? ['uastc'] : ['etc1s', 'uastc'];
      // With no budget, a colour format leaves the other maps lossless.
      const isLossless =
        colorFormat === 'png' || (colorFormat && kind !== 'color' && !hasBudget(options));
      const lossy = kind === 'color' && colorFormat && colorFormat !== 'png' ? colorFormat : best;
      if (isLossless || (lossy === 'jpeg' && readsAlpha)) return ['original', 'png'];
      if (kind === 'color' && colorFormat) return [lossy];
      // WebP halves the resolution of chroma, which in a normal map is half of the data.
      return ['original', 'png', ...new Set([lossy, kind === 'normal' ? 'jpeg' : lossy] as const)];
    },
  };
}
