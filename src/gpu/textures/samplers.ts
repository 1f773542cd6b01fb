import { cached } from '../../scene/cache.js';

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
 * A sampler cache: equal sampler states get the same GPUSampler.
 *
 * Compute shaders must turn `anisotropic` off. The anisotropic filter of llvmpipe (Mesa 22.3) ignores
 * the gradients that a shader gives, and differences the UVs of neighbouring invocations as if they
 * were a 2×2 block of pixels. In a compute shader those UVs may be anywhere.
 */
export function createSamplers(
  device: GPUDevice,
  { anisotropic = true } = {},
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
