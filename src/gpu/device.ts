// The entry to src/gpu/, the device layer: thin helpers over WebGPU, with no rendering policy.
// Import each file directly. After this one, read errors.ts and resources.ts, which all GPU work uses.
//
//   devices    compatibility.ts
//   buffers    buffers.ts, buffer-pool.ts, structs.ts (WGSL struct packing), vertex-layout.ts
//   textures/  textures.ts, mip-chain.ts, samplers.ts, read-texture.ts
//   bindings   bind-groups.ts, map-bindings.ts (a material's maps), shader-template.ts
//   passes     kernel.ts (compute), full-screen.ts, timing.ts, pacer.ts (long jobs)

/**
 * The device that the viewer and the commands run on: the fastest adapter, with its largest buffers
 * and textures. The library itself needs none of this.
 */
export async function requestDevice(gpu: GPU | undefined): Promise<GPUDevice> {
  const adapter = await gpu?.requestAdapter({ powerPreference: 'high-performance' });
  if (!adapter) throw new Error(gpu ? 'WebGPU found no adapter' : 'this browser has no WebGPU');
  const { maxBufferSize, maxStorageBufferBindingSize, maxTextureDimension2D } = adapter.limits;
  return adapter.requestDevice({
    label: 'tangentry',
    requiredFeatures: adapter.features.has('timestamp-query') ? ['timestamp-query'] : [],
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize, maxTextureDimension2D },
  });
}

export interface AdapterDescription {
  name: string;
  /** True when the "GPU" is a program on the CPU, such as SwiftShader. */
  software: boolean;
}

export const UNNAMED_ADAPTER = 'unnamed adapter';

export function describeAdapter(device: GPUDevice): AdapterDescription {
  const { vendor, architecture, description, isFallbackAdapter } = device.adapterInfo;
  const name = description || `${vendor} ${architecture}`.trim() || UNNAMED_ADAPTER;
  return { name, software: isFallbackAdapter || /swiftshader|llvmpipe|basic render/i.test(name) };
}
