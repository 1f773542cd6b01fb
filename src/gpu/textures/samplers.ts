import { cached } from '../../scene/cache.js';
import { describeAdapter, UNNAMED_ADAPTER } from '../device.js';

export interface Sampling {
  wrapU: GPUAddressMode;
  wrapV: GPUAddressMode;
  magFilter: GPUFilterMode;
  minFilter: GPUFilterMode;
  mipFilter: GPUMipmapFilterMode | 'none';
}

export const TRILINEAR_REPEAT: Sampling = {
  wrapU: 'repeat',
  wrapV: 'repeat',
  magFilter: 'linear',
  minFilter: 'linear',
  mipFilter: 'linear',
};

/** WebGPU allows anisotropic filtering only when every filter is linear. */
export const maxAnisotropy = ({ magFilter, minFilter, mipFilter }: Sampling): number =>
  [magFilter, minFilter, mipFilter].every((mode) => mode === 'linear') ? 16 : 1;

/**
 * Whether to avoid the device's anisotropic filter.
 *
 * That of llvmpipe (Mesa 22.3) blurs even a magnified image. It also ignores the gradients that a
 * shader gives, and differences the UVs of neighbouring invocations instead, which in a compute shader
 * may be anywhere. Firefox does not name its adapter, so any unnamed software one is suspect.
 */
export function hasFaultyAnisotropy(device: GPUDevice): boolean {
  const { name, software } = describeAdapter(device);
  return software && (name === UNNAMED_ADAPTER || name.includes('llvmpipe'));
}

/** A sampler cache: equal sampler states get the same GPUSampler. */
export function createSamplers(
  device: GPUDevice,
  { anisotropic = !hasFaultyAnisotropy(device) } = {},
): (sampling: Sampling) => GPUSampler {
  const samplers = cached((descriptor: GPUSamplerDescriptor) => device.createSampler(descriptor));
  return (sampling) => {
    const { wrapU, wrapV, magFilter, minFilter, mipFilter } = sampling;
    return samplers({
      label: 'map',
      addressModeU: wrapU,
      addressModeV: wrapV,
      magFilter,
      minFilter,
      mipmapFilter: mipFilter === 'none' ? 'nearest' : mipFilter,
      // This still rounds to level 0. A clamp of 0 would always choose the magnifying filter.
      lodMaxClamp: mipFilter === 'none' ? 0.25 : 32,
      maxAnisotropy: anisotropic ? maxAnisotropy(sampling) : 1,
    });
  };
}
