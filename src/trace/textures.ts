// Puts images in a workspace as the mipmapped textures that wasm/trace/texture.ts filters. They are
// decoded and averaged as src/gpu/textures/ does it.
import { fitChain, mipCount, type MipChain } from '../gpu/textures/mip-chain.js';
import type { Workspace } from '../mesh/tracer/workspace.js';
import { cached, getOrAdd } from '../scene/cache.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { asColorMap } from '../scene/images/color-maps.js';
import { decodeComponent } from '../scene/images/normal-encoding.js';
import { srgbToLinear } from '../scene/images/srgb.js';
import type { MapKind } from '../scene/materials/material-slots.js';
import type { TextureSlot } from '../scene/scene.js';
import { WRAP_MODES } from './parts.js';

/** What 1 is stored as. */
const ONE = 32767;
const TEXEL_BYTES = 8;

/** The stored value of each code. */
const tableFor = cached(([kind, maxCode]: [MapKind, number]) =>
  new Int16Array(maxCode + 1).map((_, code) => {
    if (kind === 'normal') return Math.round(ONE * decodeComponent(code, maxCode));
    return Math.round(ONE * (kind === 'color' ? srgbToLinear(code / maxCode) : code / maxCode));
  }),
);

function decode(codes: ArrayLike<number>, colors: Int16Array, alphas: Int16Array, out: Int16Array) {
  for (let at = 0; at < out.length; at += 4) {
    out[at] = colors[codes[at]];
    out[at + 1] = colors[codes[at + 1]];
    out[at + 2] = colors[codes[at + 2]];
    out[at + 3] = alphas[codes[at + 3]];
  }
}

function rebuildZ(texels: Int16Array): void {
  for (let at = 0; at < texels.length; at += 4)
    texels[at + 2] = Math.sqrt(Math.max(0, ONE ** 2 - texels[at] ** 2 - texels[at + 1] ** 2));
}

/** What an image takes, with its mips, once it is halved to fit `maxSide`. */
export function textureBytes({ width, height }: Bitmap, maxSide: number): number {
  const halvings = Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / maxSide)));
  return ((4 / 3) * TEXEL_BYTES * width * height) / 4 ** halvings;
}

export class TextureStore {
  readonly #workspace: Workspace;
  /** The address, width and height of each level, and a spare word. */
  readonly #levels = new Map<Bitmap, Map<MapKind, number[]>>();
  readonly #parent?: TextureStore;

  /** @param parent A longer-lived store in the same workspace, whose images are used where it has them. */
  constructor(workspace: Workspace, parent?: TextureStore) {
    this.#workspace = workspace;
    this.#parent = parent;
  }

  /** Returns the texture's address. It is always filtered when it is minified. */
  add(slot: TextureSlot, kind: MapKind, maxSide = Infinity): number {
    const { image, wrapU, wrapV, magFilter } = slot;
    const ofImage = getOrAdd(this.#levels, image, () => new Map<MapKind, number[]>());
    const levels =
      (this.#parent && this.#parent.#levels.get(image)?.get(kind)) ??
      getOrAdd(ofImage, kind, () => this.#store(image, kind, maxSide));
    const wrap = [wrapU, wrapV].map((mode) => WRAP_MODES.indexOf(mode));
    const record = [...wrap, Number(magFilter === 'nearest'), levels.length / 4, ...levels];
    return this.#workspace.upload(Uint32Array.from(record));
  }

  #store(image: Bitmap, kind: MapKind, maxSide: number): number[] {
    const workspace = this.#workspace;
    const { width, height, data, mips = [] } = kind === 'color' ? asColorMap(image) : image;
    const chain: MipChain = fitChain({ width, height, levels: [data, ...mips] }, maxSide);
    const levels: number[] = [];
    for (let level = 0; level < mipCount(chain); level++) {
      const [columns, rows] = [chain.width, chain.height].map((side) => Math.max(1, side >> level));
      const address = workspace.allocate(columns * rows * TEXEL_BYTES);
      levels.push(address, columns, rows, 0);
      if (level < chain.levels.length) {
        const codes = chain.levels[level];
        const maxCode = 256 ** codes.BYTES_PER_ELEMENT - 1;
        const texels = workspace.view(Int16Array, address, columns * rows * 4);
        decode(codes, tableFor([kind, maxCode]), tableFor(['data', maxCode]), texels);
        if (kind === 'normal' && image.twoChannel) rebuildZ(texels);
      } else {
        const mipLevel = workspace.upload(Uint32Array.from(levels.slice(-8))) + 16;
        workspace.bind({ mipLevel, mipHasNormals: kind === 'normal' });
        workspace.run('downsample', 0, rows, Math.ceil(2 ** 14 / columns));
      }
    }
    return levels;
  }
}
