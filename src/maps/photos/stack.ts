// Loads the photographs, and hands them out as tiles.
import type { Bitmap } from '../../scene/images/bitmap.js';
import { scattered } from '../texels.js';
import { assertSameSize, sampleArea, type SampleArea } from './area.js';
import { Bands } from './bands.js';
import { Brightness } from './brightness.js';
import type { FromPhotosOptions, Photo } from './options.js';
import type { PhotoTile } from './solver.js';
import { summarize, type PhotoSummary } from './summary.js';

/** The pixels of all the photographs in one tile. It keeps a dispatch short and its buffers small. */
const TILE_OBSERVATIONS = 2 ** 22;
/** The albedo's hue is the mean of this many photographs. */
const COLOR_PHOTOS = 12;

const loadPhoto = async (photo: Photo): Promise<Bitmap> => ('load' in photo ? photo.load() : photo);

export class PhotoStack {
  readonly area: SampleArea;
  /** The photographs' order in summaries and tiles. Any prefix of it is spread evenly over the set. */
  readonly order: number[];
  /** The sum of the photographs' colours, if the albedo is wanted. */
  readonly colors?: Float32Array;
  bits: 8 | 16 = 8;
  readonly #photos: Photo[];
  readonly #bands: Bands;
  readonly #options: FromPhotosOptions;
  /** Kept from `open`, so that it is not loaded twice. */
  #first?: Bitmap;
  #progress = 0;

  static async open(photos: readonly Photo[], options: FromPhotosOptions): Promise<PhotoStack> {
    const first = await loadPhoto(photos[0]);
    const area = sampleArea(first, options.mask);
    if (options.ambient) assertSameSize(options.ambient, area);
    const bands = await Bands.open(area.width * area.height, photos.length, options);
    const stack = new PhotoStack(photos, area, bands, options);
    stack.#first = first;
    return stack;
  }

  private constructor(
    photos: readonly Photo[],
    area: SampleArea,
    bands: Bands,
    options: FromPhotosOptions,
  ) {
    this.area = area;
    this.order = [...scattered(photos.length)];
    this.colors = options.albedo && new Float32Array(area.width * area.height * 3);
    this.#photos = [...photos];
    this.#bands = bands;
    this.#options = options;
  }

  /** Loads every photograph for the first time. */
  async load(): Promise<PhotoSummary[]> {
    const summaries: PhotoSummary[] = [];
    await this.#loadBand((photo, brightness) => {
      const rank = this.order.indexOf(photo);
      summaries[rank] = summarize(brightness, this.area);
      if (this.colors && rank < COLOR_PHOTOS) brightness.addColors(this.colors);
    });
    return summaries;
  }

  async *tiles(): AsyncGenerator<Pick<PhotoTile, 'firstPixel' | 'pixelCount' | 'codes'>> {
    const bands = this.#bands;
    const pixels = this.area.width * this.area.height;
    const tileLength = Math.floor(TILE_OBSERVATIONS / this.order.length);
    for (let start = 0; start < pixels; start += bands.length) {
      await bands.moveTo(start, () => this.#loadBand());
      const end = Math.min(pixels, start + bands.length);
      for (let firstPixel = start; firstPixel < end; firstPixel += tileLength) {
        const pixelCount = Math.min(end - firstPixel, tileLength);
        yield { firstPixel, pixelCount, codes: bands.codes(this.order, firstPixel, pixelCount) };
        this.#advance(pixelCount / pixels);
      }
    }
  }

  close(): Promise<void> {
    return this.#bands.close();
  }

  async #loadBand(visit?: (photo: number, brightness: Brightness) => void): Promise<void> {
    const { intensities, ambient, linear = false } = this.#options;
    for (const [i, photo] of this.#photos.entries()) {
      const image = this.#first ?? (await loadPhoto(photo));
      this.#first = undefined;
      assertSameSize(image, this.area);
      if (image.data instanceof Uint16Array) this.bits = 16;
      const brightness = new Brightness(image, intensities?.[i] ?? [1, 1, 1], linear, ambient);
      this.#bands.add(i, (start, codes) => brightness.encode(start, codes, this.area.mask));
      visit?.(i, brightness);
      this.#advance(1 / (this.#photos.length * this.#bands.loads));
    }
  }

  /** Loading and solving each count for half. */
  #advance(fraction: number): void {
    this.#options.signal?.throwIfAborted();
    this.#progress += fraction / 2;
    this.#options.onProgress?.(Math.min(1, this.#progress + 1e-9));
  }
}
