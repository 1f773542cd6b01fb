import { createGroupLayout, type GroupLayout } from '../gpu/bind-groups.js';
import { createKernel, type Kernel, type KernelDescriptor } from '../gpu/kernel.js';
import { MapBindings } from '../gpu/map-bindings.js';
import { createMapUploader, type UploadMap } from '../gpu/textures/textures.js';
import { cached, lazy } from '../scene/cache.js';
import { createTangentGenerator } from '../tangents/generator.js';
import type { GpuTangentGenerator } from '../tangents/types.js';

/** State shared by one renderer's passes. Shaders compile when they are first needed. */
export interface RenderContext {
  device: GPUDevice;
  /** Group 0, which changes for each image. */
  globals: GroupLayout;
  /** Group 1, which changes for each material. */
  maps: MapBindings;
  /** Group 2, which changes for each primitive. */
  placement: GroupLayout;
  uploadMap: UploadMap;
  generator: () => Promise<GpuTangentGenerator>;
  kernel: (descriptor: KernelDescriptor) => Promise<Kernel>;
}

/** What shading binds besides a material's maps: see `LIT_BINDINGS` in passes/draw-image.ts. */
const LIGHTING_BINDINGS = { textures: 3, samplers: 1 };

export function createContext(device: GPUDevice): RenderContext {
  const bothStages = GPUShaderStage.VERTEX | GPUShaderStage.FRAGMENT;
  return {
    device,
    globals: createGroupLayout(device, 'globals', bothStages, ['uniform']),
    maps: new MapBindings(device, LIGHTING_BINDINGS),
    placement: createGroupLayout(device, 'placement', bothStages, ['read-only-storage']),
    uploadMap: createMapUploader(device),
    generator: lazy(() => createTangentGenerator(device)),
    kernel: cached((descriptor: KernelDescriptor) => createKernel(device, descriptor)),
  };
}
