// The alpha channels of the high mesh's base colour maps, end to end in one texture, so that a ray
// can test any material's cut-outs. cut-outs.wgsl reads it.
import { fitChain, toEightBits, type MipChain } from '../../gpu/textures/mip-chain.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { PlainImage } from './bake-gpu.js';

/** WebGPU's default limit for the side of a texture. */
const SIDE = 8192;

export interface AlphaAtlas extends PlainImage {
  images: Map<Bitmap, { size: number[]; firstTexel: number }>;
}

const texelsIn = (images: { width: number; height: number }[]) =>
  images.reduce((sum, { width, height }) => sum + width * height, 0);

/** The largest images are halved until all of them fit. */
export function createAlphaAtlas(bitmaps: Bitmap[]): AlphaAtlas {
  let chains: MipChain[] = bitmaps.map(({ width, height, data }) => ({
    width,
    height,
    levels: [data],
  }));
  for (let side = SIDE; texelsIn(chains) > SIDE * SIDE; side /= 2)
    chains = chains.map((chain) => fitChain(chain, side));

  const total = Math.max(1, texelsIn(chains));
  const width = Math.min(total, SIDE);
  const height = Math.ceil(total / SIDE);
  const atlas: AlphaAtlas = {
    width,
    height,
    data: new Uint8Array(width * height),
    images: new Map(),
  };
  let next = 0;
  chains.forEach((chain, i) => {
    atlas.images.set(bitmaps[i], { size: [chain.width, chain.height], firstTexel: next });
    const texels = toEightBits(chain.levels[0]);
    for (let alpha = 3; alpha < texels.length; alpha += 4) atlas.data[next++] = texels[alpha];
  });
  return atlas;
}
