// Turns what has been drawn so far into the mip chain that transmissive surfaces look through.
import code from '../../../wgsl/render/passes/backdrop.wgsl';
import { createGroupLayout } from '../../gpu/bind-groups.js';
import { createFullScreenPipeline, drawFullScreen } from '../../gpu/full-screen.js';
import { cached, lazy } from '../../scene/cache.js';
import type { Size } from '../types.js';
import { curveFor, RADIANCE_FORMAT, type Targets } from './targets.js';

/** Records the passes, and returns the chain. */
export type MakeBackdrop = (
  encoder: GPUCommandEncoder,
  drawn: GPUTextureView,
  size: Size,
) => GPUTextureView;

/** The result takes the format of what is drawn. */
export function createBackdropMaker(
  device: GPUDevice,
  globals: GPUBuffer,
  targets: Targets,
): (from: GPUTextureFormat) => Promise<MakeBackdrop> {
  const label = 'backdrop';
  const format = RADIANCE_FORMAT;
  const module = lazy(() => device.createShaderModule({ label, code }));
  const bilinear = device.createSampler({ label, magFilter: 'linear', minFilter: 'linear' });
  const group = createGroupLayout(device, label, GPUShaderStage.FRAGMENT, [
    'uniform',
    'sampler',
    'texture',
  ]);

  return cached(async (from: GPUTextureFormat): Promise<MakeBackdrop> => {
    const constants = { CURVE: curveFor(from, false) };
    const [flatten, halve] = await Promise.all(
      ['flatten', 'halve'].map((entryPoint) =>
        createFullScreenPipeline(device, {
          module: module(),
          entryPoint,
          group,
          format,
          constants: entryPoint === 'flatten' ? constants : {},
        }),
      ),
    );
    return (encoder, drawn, { width, height }) => {
      const mipLevelCount = 32 - Math.clz32(Math.max(width, height));
      const chain = targets.texture(label, { format, mipLevelCount });
      let source = drawn;
      for (let baseMipLevel = 0; baseMipLevel < mipLevelCount; baseMipLevel++) {
        const level = chain.createView({ label, baseMipLevel, mipLevelCount: 1 });
        const pipeline = baseMipLevel === 0 ? flatten : halve;
        drawFullScreen(encoder, level, pipeline, group.bind([globals, bilinear, source]));
        source = level;
      }
      return chain.createView({ label });
    };
  });
}
