// Puts images in a workspace as the mipmapped textures that wasm/trace/texture.ts filters. They are
// decoded and averaged as src/gpu/textures/ does it.
import { fitChain, mipCount, type MipChain, type Texels } from '../gpu/textures/mip-chain.js';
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
export const ONE = 32767;
const TEXEL_BYTES = 8;
/** The sampler state, and room for the levels of any image. */
const RECORD_BYTES = 16 * 18;

/** The stored value of each code. */
const tableFor = cached(([kind, maxCode]: [MapKind, number]) =>
  new Int16Array(maxCode + 1).map((_, code) => {
    if (kind === 'normal') return Math.round(ONE * decodeComponent(code, maxCode));
    return Math.round(ONE * (kind === 'color' ? srgbToLinear(code / maxCode) : code / maxCode));
  }),
);

function decode(codes: Texels, kind: MapKind, out: Int16Array): Int16Array {
  const maxCode = 256 ** codes.BYTES_PER_ELEMENT - 1;
  const colors = tableFor([kind, maxCode]);
  const alphas = tableFor(['data', maxCode]);
  for (let at = 0; at < out.length; at += 4) {
    out[at] = colors[codes[at]];
    out[at + 1] = colors[codes[at + 1]];
    out[at + 2] = colors[codes[at + 2]];
    out[at + 3] = alphas[codes[at + 3]];
  }
  return out;
}

function rebuildZ(texels: Int16Array): void {
  for (let at = 0; at < texels.length; at += 4)
    texels[at + 2] = Math.sqrt(Math.max(0, ONE ** 2 - texels[at] ** 2 - texels[at + 1] ** 2));
}

/** What an image takes, with its mips, once it is halved to fit `maxSide`. */
export function textureBytes({ width, height, data }: Bitmap, maxSide: number): number {
  const halvings = Math.max(0, Math.ceil(Math.log2(Math.max(width, height) / maxSide)));
  return (data.byteLength + (TEXEL_BYTES * width * height) / 3) / 4 ** halvings;
}

export class TextureStore {
  readonly #workspace: Workspace;
  /** The address, width and height of each level, and the table of its codes. */
  readonly #levels = new Map<Bitmap, Map<MapKind, number[]>>();
  readonly #records = new Map<Bitmap, { address: number; kind: MapKind }[]>();
  readonly #parent?: TextureStore;

  /** @param parent A longer-lived store in the same workspace, whose images are used where it has them. */
  constructor(workspace: Workspace, parent?: TextureStore) {
    this.#workspace = workspace;
    this.#parent = parent;
  }

  /** Returns the texture's address. It is always filtered when it is minified. */
  add(slot: TextureSlot, kind: MapKind, maxSide = Infinity): number {
    const { image, wrapU, wrapV, magFilter } = slot;
    const wrap = [wrapU, wrapV].map((mode) => WRAP_MODES.indexOf(mode));
    const address = this.#workspace.allocate(RECORD_BYTES);
    this.#workspace.write(address, Uint32Array.of(...wrap, Number(magFilter === 'nearest')));
    this.#setLevels(address, this.#levelsOf(image, kind, maxSide));
    getOrAdd(this.#records, image, () => []).push({ address, kind });
    return address;
  }

  /** Runs `work` while this store's textures of one image show another. */
  withReplaced<T>(image: Bitmap, replacement: Bitmap, work: () => T): T {
    const start = this.#workspace.top;
    const records = this.#records.get(image) ?? [];
    const temporary = new TextureStore(this.#workspace);
    for (const { address, kind } of records)
      this.#setLevels(address, temporary.#levelsOf(replacement, kind));
    const result = work();
    for (const { address, kind } of records) this.#setLevels(address, this.#levelsOf(image, kind));
    this.#workspace.top = start;
    return result;
  }

  /** A view of an image's largest mip level that is at most `maxSide` texels each way. */
  mip(image: Bitmap, kind: MapKind, maxSide: number) {
    const levels = this.#levelsOf(image, kind);
    let at = 0;
    while (Math.max(levels[at + 1], levels[at + 2]) > maxSide) at += 4;
    const [address, width, height, table] = levels.slice(at);
    const length = width * height * 4;
    const texels = table
      ? decode(this.#workspace.view(Uint8Array, address, length), kind, new Int16Array(length))
      : this.#workspace.view(Int16Array, address, length);
    return { width, height, texels };
  }

  #setLevels(record: number, levels: number[]): void {
    this.#workspace.write(record + 12, Uint32Array.of(levels.length / 4, ...levels));
  }

  #find(image: Bitmap, kind: MapKind): number[] | undefined {
    return this.#levels.get(image)?.get(kind) ?? (this.#parent && this.#parent.#find(image, kind));
  }

  #levelsOf(image: Bitmap, kind: MapKind, maxSide = Infinity): number[] {
    const levels = this.#find(image, kind) ?? this.#store(image, kind, maxSide);
    getOrAdd(this.#levels, image, () => new Map<MapKind, number[]>()).set(kind, levels);
    return levels;
  }

  #store(image: Bitmap, kind: MapKind, maxSide: number): number[] {
    const workspace = this.#workspace;
    const { width, height, data, mips = [] } = kind === 'color' ? asColorMap(image) : image;
    const chain: MipChain = fitChain({ width, height, levels: [data, ...mips] }, maxSide);
    const levels: number[] = [];
    for (let level = 0; level < mipCount(chain); level++) {
      const [columns, rows] = [chain.width, chain.height].map((side) => Math.max(1, side >> level));
      const codes = chain.levels.at(level);
      const needsZ = kind === 'normal' && image.twoChannel;
      if (codes instanceof Uint8Array && !needsZ) {
        const table = workspace.upload(Float32Array.from(tableFor([kind, 255])));
        levels.push(workspace.upload(codes), columns, rows, table);
        continue;
      }
      const address = workspace.allocate(columns * rows * TEXEL_BYTES);
      levels.push(address, columns, rows, 0);
      if (codes) {
        const texels = decode(codes, kind, workspace.view(Int16Array, address, codes.length));
        if (needsZ) rebuildZ(texels);
      } else {
        const mipLevel = workspace.upload(Uint32Array.from(levels.slice(-8))) + 16;
        workspace.bind({ mipLevel, mipHasNormals: kind === 'normal' });
        workspace.run('downsample', 0, rows, Math.ceil(2 ** 14 / columns));
      }
    }
    return levels;
  }
}
