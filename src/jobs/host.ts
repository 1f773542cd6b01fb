import type { Deflate } from '../formats/images/png/png-encode.js';

/** What a job needs from the place where it runs. */
export interface Host {
  device?: GPUDevice;
  /** Compresses PNGs. Default: the platform's `CompressionStream`. */
  deflate?: Deflate;
  /** Called with a fraction from 0 to 1. */
  onProgress?: (fraction: number) => void;
}

export type OutputFile = [path: string, bytes: Uint8Array];
