// Holds the photographs' brightness codes, a band (a run of pixels) at a time. A set that does not fit in
// memory is kept in a scratch file. Without one, each photograph is loaded again for every band.
import type { FromPhotosOptions, ScratchFile } from './options.js';

const CODE_BYTES = Uint16Array.BYTES_PER_ELEMENT;
const DEFAULT_BYTES = 1.25 * 2 ** 30;
/** A larger set goes to a scratch file if there is one, since that costs little time. */
const SPILL_BYTES = 2 ** 29;
/** A band from a scratch file need only be long enough that a disk reads it without much seeking. */
const SCRATCH_BAND_BYTES = 2 ** 27;

/** Fills `codes` with a photograph's, from `firstPixel` on. */
export type Encoder = (firstPixel: number, codes: Uint16Array) => void;

export class Bands {
  /** The pixels of each photograph in one band. */
  readonly length: number;
  readonly #pixels: number;
  readonly #planes: Uint16Array[];
  readonly #scratch?: ScratchFile;
  #start = 0;

  static async open(pixels: number, count: number, options: FromPhotosOptions): Promise<Bands> {
    const { maxBytes = DEFAULT_BYTES, openScratch } = options;
    const bytes = pixels * count * CODE_BYTES;
    const scratch =
      bytes > Math.min(maxBytes, SPILL_BYTES) ? await openScratch?.(bytes) : undefined;
    const bandBytes = scratch ? Math.min(maxBytes, SCRATCH_BAND_BYTES) : maxBytes;
    return new Bands(pixels, count, Math.ceil(bytes / bandBytes), scratch);
  }

  private constructor(pixels: number, count: number, bands: number, scratch?: ScratchFile) {
    this.length = Math.ceil(pixels / bands);
    this.#pixels = pixels;
    this.#planes = Array.from({ length: count }, () => new Uint16Array(this.length));
    this.#scratch = scratch;
  }

  /** How many times each photograph has to be loaded. */
  get loads(): number {
    return this.#scratch ? 1 : Math.ceil(this.#pixels / this.length);
  }

  /** Takes a photograph's part of the current band, and writes its later parts to the scratch file. */
  add(photo: number, encode: Encoder): void {
    for (let start = this.length; this.#scratch && start < this.#pixels; start += this.length) {
      const { codes, bytes, offset } = this.#part(photo, start);
      encode(start, codes);
      this.#scratch.write(bytes, offset);
    }
    encode(this.#start, this.#part(photo, this.#start).codes);
  }

  /** Moves on to the band at `start`. With no scratch file, `reload` must `add` every photograph. */
  async moveTo(start: number, reload: () => Promise<void>): Promise<void> {
    if (start === this.#start) return;
    this.#start = start;
    if (!this.#scratch) return reload();
    for (const photo of this.#planes.keys()) {
      const { bytes, offset } = this.#part(photo, start);
      this.#scratch.read(bytes, offset);
    }
  }

  /** A run of the band's pixels from each of the photographs, one after another. */
  codes(photos: number[], firstPixel: number, count: number): Uint16Array {
    const codes = new Uint16Array(photos.length * count);
    const from = firstPixel - this.#start;
    photos.forEach((photo, i) =>
      codes.set(this.#planes[photo].subarray(from, from + count), i * count),
    );
    return codes;
  }

  async close(): Promise<void> {
    await this.#scratch?.close();
  }

  /** Where a photograph's part of a band goes, in memory and in the scratch file. */
  #part(photo: number, start: number) {
    const codes = this.#planes[photo].subarray(0, this.#pixels - start);
    const bytes = new Uint8Array(codes.buffer, 0, codes.byteLength);
    return { codes, bytes, offset: (photo * this.#pixels + start) * CODE_BYTES };
  }
}
