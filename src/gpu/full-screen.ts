import { createPipelineLayout, type GroupLayout } from './bind-groups.js';

export interface FullScreenShader {
  /** Includes wgsl/gpu/full-screen.wgsl. */
  module: GPUShaderModule;
  entryPoint: string;
  group: GroupLayout;
  format: GPUTextureFormat;
  /** Only those that the entry point uses: Safari refuses any other. */
  constants?: Record<string, number>;
}

/** A pipeline that runs a fragment shader on every pixel, given `draw(3)`. */
export function createFullScreenPipeline(
  device: GPUDevice,
  { module, entryPoint, group, format, constants }: FullScreenShader,
): Promise<GPURenderPipeline> {
  const label = `${module.label}: ${entryPoint}`;
  return device.createRenderPipelineAsync({
    label,
    layout: createPipelineLayout(device, label, [group]),
    vertex: { module, entryPoint: 'fullScreen' },
    fragment: { module, entryPoint, constants, targets: [{ format }] },
  });
}

/** Draws over all of `view`, or over a range of its columns. */
export function drawFullScreen(
  encoder: GPUCommandEncoder,
  view: GPUTextureView,
  pipeline: GPURenderPipeline,
  bindGroup: GPUBindGroup,
  columns?: { x: number; width: number; height: number },
): void {
  const pass = encoder.beginRenderPass({
    label: pipeline.label,
    colorAttachments: [{ view, loadOp: columns?.x ? 'load' : 'clear', storeOp: 'store' }],
  });
  if (columns) pass.setScissorRect(columns.x, 0, columns.width, columns.height);
  pass.setPipeline(pipeline);
  pass.setBindGroup(0, bindGroup);
  pass.draw(3);
  pass.end();
}
