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

export function deviceOf({ device }: Host): GPUDevice {
  if (!device) throw new Error('this job needs a WebGPU device');
  return device;
}
