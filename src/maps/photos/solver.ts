// Runs wgsl/maps/photo-stereo.wgsl on tiles of the photographs.
import code from '../../../wgsl/maps/photo-stereo.wgsl';
import structs from '../../../wgsl/maps/photo-stereo.wgsl?structs';
import type { BindingType } from '../../gpu/bind-groups.js';
import { createBuffer, readBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { createKernel, type Kernel } from '../../gpu/kernel.js';
import { withResources } from '../../gpu/resources.js';
import { packStruct, wordOffset } from '../../gpu/structs.js';

const TASK = 'from-photos';
const BINDINGS: BindingType[] = ['read-only-storage', 'read-only-storage', 'storage', 'storage'];

/** The shader's `Reflectance`. */
export type Reflectance = {
  gloss: number;
  roughness: number;
  shortTail: boolean;
  ambient: number;
  albedo: number;
  minWeight: number;
};

/** The shader's `Tile`, and its `codes`. It is plain data, so that another process can solve it. */
export type PhotoTile = {
  imageWidth: number;
  firstPixel: number;
  pixelCount: number;
  bounds: number[];
  reflectance: Reflectance;
  lights: { direction: number[]; scale: number; falloff: number[][] }[];
  codes: Uint16Array;
};

/** The shader's `Result`, in floats. It starts with the normal times the albedo. */
export const RESULT_STRIDE = structs.Result.size / Float32Array.BYTES_PER_ELEMENT;
export const LOSS = wordOffset(structs.Result, 'loss');
export const LIT_PAIR = wordOffset(structs.Result, 'litPair');

export type TileSolver = (tiles: PhotoTile[]) => Promise<Float32Array[]>;

function solveTile(device: GPUDevice, kernel: Kernel, { codes, ...tile }: PhotoTile) {
  return withResources(async (resources) => {
    const { STORAGE, COPY_SRC } = GPUBufferUsage;
    const buffer = (name: string, contents: number | ArrayBufferView, usage = STORAGE) =>
      resources.add(createBuffer(device, `${TASK} ${name}`, usage, contents));
    const bytes = await checked(device, TASK, () => {
      const floatBytes = Float32Array.BYTES_PER_ELEMENT;
      const resultBytes = tile.pixelCount * RESULT_STRIDE * floatBytes;
      const results = buffer('results', resultBytes, STORAGE | COPY_SRC);
      const bindGroup = kernel.bind([
        buffer('tile', packStruct(structs.Tile, tile)),
        buffer('codes', codes),
        buffer('samples', codes.length * floatBytes),
        results,
      ]);
      const encoder = device.createCommandEncoder({ label: TASK });
      const pass = encoder.beginComputePass({ label: TASK });
      kernel.dispatch(pass, bindGroup, tile.pixelCount);
      pass.end();
      device.queue.submit([encoder.finish()]);
      return readBuffer(device, results);
    });
    return new Float32Array(bytes);
  });
}

/** Each variant of the shader is compiled when a tile first needs it. */
export function createTileSolver(device: GPUDevice): TileSolver {
  const kernels = new Map<string, Promise<Kernel>>();
  const kernelFor = ({ reflectance, lights }: PhotoTile) => {
    const constants = {
      GLOSSY: Number(reflectance.gloss > 0),
      EVENED: Number(lights[0].falloff.length > 0),
    };
    const key = JSON.stringify(constants);
    const kernel =
      kernels.get(key) ??
      createKernel(device, { label: TASK, code, bindings: BINDINGS, constants });
    kernels.set(key, kernel);
    return kernel;
  };
  return (tiles) =>
    Promise.all(tiles.map(async (tile) => solveTile(device, await kernelFor(tile), tile)));
}
