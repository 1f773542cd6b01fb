import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { createSwayingMesh } from '../examples/webgpu.js';
import { readBuffer } from '../src/gpu/buffers.js';
import { readTexture } from '../src/gpu/textures/read-texture.js';
import { vertexBufferLayout } from '../src/tangents/index.js';
import { useDevice } from './gpu.js';
import { grid } from './meshes.js';
import { degreesBetween, vectorAt } from './reference.js';

const device = await useDevice();

test('the WebGPU example draws the frames of the deformed mesh', async () => {
  const sheet = grid(4, 4, (u, v) => [2 * u - 1, 2 * v - 1, 0.5, 0, 0, 1, u, 1 - v]);
  const { mesh, update, draw } = await createSwayingMesh(device, sheet);
  const module = device.createShaderModule({
    code: `
      struct Out { @builtin(position) position: vec4f, @location(0) tangent: vec4f }
      @vertex fn vertex(@location(0) position: vec3f, @location(3) tangent: vec4f) -> Out {
        return Out(vec4f(position, 1), tangent);
      }
      @fragment fn fragment(@location(0) tangent: vec4f) -> @location(0) vec4f { return tangent; }`,
  });
  const format = 'rgba32float';
  const pipeline = device.createRenderPipeline({
    layout: 'auto',
    vertex: { module, buffers: [vertexBufferLayout] },
    fragment: { module, targets: [{ format }] },
  });
  const usage = GPUTextureUsage.RENDER_ATTACHMENT | GPUTextureUsage.COPY_SRC;
  const texture = device.createTexture({ size: [1, 1], format, usage });

  const encoder = device.createCommandEncoder();
  update(encoder);
  update(encoder);
  const pass = encoder.beginRenderPass({
    colorAttachments: [{ view: texture.createView(), loadOp: 'clear', storeOp: 'store' }],
  });
  pass.setPipeline(pipeline);
  draw(pass);
  pass.end();
  device.queue.submit([encoder.finish()]);

  const pixel = new Float32Array(await readTexture(device, texture, 16));
  expect(degreesBetween(vectorAt(pixel, 0), [1, 0, 0.2])).toBeLessThan(0.01);
  expect(pixel[3]).toBeCloseTo(1);
  const normal = new Float32Array(await readBuffer(device, mesh.vertexBuffer, 12, 12));
  expect(degreesBetween([...normal], [-0.2, 0, 1])).toBeLessThan(0.01);
});

test('the Node example runs on the built package, and ends', () => {
  const output = execFileSync(process.execPath, ['examples/node.js'], {
    encoding: 'utf8',
    timeout: 60_000,
  });
  expect(output.trim()).toBe('1 0 0 1');
});
