// The sizes, formats and qualities that one image can be stored at, with the bytes and the error of each.
// Encoding is slow, so most are only predicted, from the nearest that has been made.
import { compressImage, type Rgba8 } from '../../formats/images/compress.js';
import { decodeImage, originalFile, storedAs } from '../../formats/images/decode-image.js';
import { encodePngAsync } from '../../formats/images/png/png-encode.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { ONE, type TextureStore } from '../../trace/textures.js';
import type { Option } from '../choose/allocate.js';
import type { Encoding, MapFormat } from './encoding.js';
import { canDrop, type MapUsage } from './map-usage.js';
import { inWholeBlocks, resized } from './resize.js';

export interface MapVersion extends Option {
  format: MapFormat | 'none';
  side: number;
  quality: number;
  /** Once it is made: the image as a viewer decodes it, or the mean colour that stands in for it. */
  result?: Bitmap | number[];
}

export interface MapSource {
  usage: MapUsage;
  textures: TextureStore;
  /** What replacing the image adds to the square of the lit difference. */
  errorOf(replacement: Bitmap): number;
  /** Set for a baked map that an option asked for, or asked a size of. */
  isKept: boolean;
  keepsSize: boolean;
}

const QUALITIES = {
  jpeg: [25, 40, 55, 70, 80, 88, 94],
  webp: [20, 40, 60, 75, 83, 90, 95],
  etc1s: [40, 75, 100],
  uastc: [100],
  png: [100],
};
/** Each format is first made this small, to predict the rest from. */
const FIRST_SIDE = 128;
/** Up to this size, the error of resizing alone is measured at once. */
const MEASURED_SIDE = 512;
const MIN_SIDE = 8;
/** The JSON of an image, its texture and its buffer view. */
const JSON_BYTES = 150;

// Rough laws of the corpus's maps, which only decide what is made next. The quantiser's step goes as
// 105 − quality, and finer detail costs fewer bits a texel.
const GROWTH = {
  bytesBySide: 1.7,
  errorBySide: -0.8,
  bytesByStep: -0.85,
  errorByStep: 1.2,
  blurBySide: -1.7,
};

export class MapVersions {
  readonly versions: MapVersion[] = [];
  readonly usage: MapUsage;
  readonly #source: MapSource;
  readonly #pixels = new Map<number, Rgba8>();
  /** By side, the error of resizing alone. */
  readonly #blur = new Map<number, number>();

  constructor(source: MapSource, encoding: Encoding) {
    const { usage, keepsSize } = source;
    const { image, kind, channels } = usage;
    this.usage = usage;
    this.#source = source;
    const full = Math.max(image.width, image.height);
    const sides: number[] = [];
    for (let side = full; sides.length === 0 || (side >= MIN_SIDE && !keepsSize); side >>= 1)
      if (side <= encoding.maxSide) sides.push(side);
    for (const side of sides) if (side <= MEASURED_SIDE) this.#pixelsAt(side);

    for (const format of encoding.formatsFor(kind, channels.has(3))) {
      const file = originalFile(image);
      if (format !== 'original') {
        const isGiven = encoding.quality && QUALITIES[format].length > 1;
        for (const quality of isGiven ? [encoding.quality as number] : QUALITIES[format])
          for (const side of sides)
            this.versions.push({ format, side, quality, bytes: 0, error: 0 });
      } else if (file && full <= encoding.maxSide) {
        this.versions.push({
          format,
          side: full,
          quality: 100,
          bytes: file.length + JSON_BYTES,
          error: 0,
          result: image,
        });
      }
    }
    if (canDrop(usage) && !source.isKept) this.versions.push(this.#dropped());
  }

  /** Makes one small version in each format. */
  async start(): Promise<void> {
    const distance = ({ side, quality }: MapVersion) =>
      Math.abs(Math.log2(side / FIRST_SIDE)) + Math.abs(quality - 75) / 100;
    const firsts = new Map<string, MapVersion>();
    for (const version of this.versions.toSorted((a, b) => distance(a) - distance(b)))
      getOrAdd(firsts, version.format, () => version);
    await Promise.all([...firsts.values()].map((version) => this.make(version)));
  }

  async make(version: MapVersion): Promise<void> {
    const { format, side, quality, result } = version;
    if (result || format === 'none' || format === 'original') return;
    const pixels = this.#pixelsAt(side);
    const kind = this.usage.kind as 'color' | 'data' | 'normal';
    const isBasis = format === 'etc1s' || format === 'uastc';
    const file =
      format === 'png'
        ? await encodePngAsync(pixels)
        : await compressImage(isBasis ? inWholeBlocks(pixels) : pixels, { format, quality, kind });
    const decoded = format === 'png' ? pixels : await decodeImage(file, pixels.name);
    version.result = storedAs(decoded, file);
    version.bytes = file.length + JSON_BYTES;
    version.error = format === 'png' ? this.#blurAt(side) : this.#source.errorOf(decoded);
    for (const other of this.versions) if (!other.result) this.#predict(other);
  }

  #predict(version: MapVersion): void {
    const stepRatio = ({ quality }: MapVersion) => (105 - version.quality) / (105 - quality);
    const distance = (other: MapVersion) =>
      Math.abs(Math.log2(version.side / other.side)) + 0.5 * Math.abs(Math.log2(stepRatio(other)));
    const [known] = this.versions
      .filter(({ result, format }) => result && format === version.format)
      .sort((a, b) => distance(a) - distance(b));
    if (!known) return;
    const growth = version.side / known.side;
    const coding = Math.max(0, known.error - this.#blurAt(known.side));
    version.bytes =
      JSON_BYTES +
      (known.bytes - JSON_BYTES) *
        growth ** GROWTH.bytesBySide *
        stepRatio(known) ** GROWTH.bytesByStep;
    version.error =
      this.#blurAt(version.side) +
      coding * growth ** GROWTH.errorBySide * stepRatio(known) ** GROWTH.errorByStep;
  }

  #pixelsAt(side: number): Rgba8 {
    return getOrAdd(this.#pixels, side, () => {
      const pixels = resized(this.#source.textures, this.usage, side);
      this.#blur.set(
        side,
        pixels.width < this.usage.image.width ? this.#source.errorOf(pixels) : 0,
      );
      return pixels;
    });
  }

  #blurAt(side: number): number {
    const { width, height } = this.usage.image;
    if (side >= Math.max(width, height) || side < MIN_SIDE) return this.#blur.get(side) ?? 0;
    return this.#blur.get(side) ?? this.#blurAt(side >> 1) * 2 ** GROWTH.blurBySide;
  }

  #dropped(): MapVersion {
    const { usage, textures } = this.#source;
    const result = Array.from(
      textures.mip(usage.image, usage.kind, 1).texels,
      (value) => value / ONE,
    );
    const texel = resized(textures, usage, 1);
    if (usage.kind === 'normal') texel.data.set([128, 128, 255]);
    if (usage.slots.has('occlusionMap')) texel.data[0] = 255;
    return {
      format: 'none',
      side: 0,
      quality: 0,
      bytes: 0,
      error: this.#source.errorOf(texel),
      result,
    };
  }
}
