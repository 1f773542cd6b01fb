// Draws the environment behind the model.
import code from '../../../wgsl/render/passes/skybox.wgsl';
import { createPipelineLayout } from '../../gpu/bind-groups.js';
import { cached } from '../../scene/cache.js';
import type { RenderContext } from '../context.js';
import type { Draws } from './draw-list.js';
import { DEPTH_FORMAT, type PassFormat } from './targets.js';

/** The result's draws cover the whole pane, so they come first. */
export function createSkybox({
  device,
  globals,
}: RenderContext): (key: PassFormat & { curve: number }) => Promise<Draws> {
  const label = 'skybox';
  return cached(async ({ format, sampleCount, curve }): Promise<Draws> => {
    const module = device.createShaderModule({ label, code });
    const pipeline = await device.createRenderPipelineAsync({
      label,
      layout: createPipelineLayout(device, label, [globals]),
      vertex: { module },
      fragment: { module, constants: { CURVE: curve }, targets: [{ format }] },
      depthStencil: { format: DEPTH_FORMAT, depthCompare: 'always', depthWriteEnabled: false },
      multisample: { count: sampleCount },
    });
    return (pass) => {
      pass.setPipeline(pipeline);
      pass.draw(3);
    };
  });
}
