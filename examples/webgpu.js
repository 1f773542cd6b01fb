// Raw WebGPU: a mesh that stays on the GPU, and gets new normals and tangents every frame.
import { createTangentGenerator } from 'tangentry';

/**
 * @param {GPUDevice} device
 * @param {import('tangentry').Geometry} geometry
 */
export async function createSwayingMesh(device, geometry) {
  const generator = await createTangentGenerator(device);
  const mesh = await generator.prepare(geometry, { recomputeNormals: true });

  // Leans the mesh a little further each time. A vertex is 12 floats, and starts with its position.
  const code = `
    @group(0) @binding(0) var<storage, read_write> vertices: array<array<f32, 12>>;
    @compute @workgroup_size(64) fn main(@builtin(global_invocation_id) id: vec3u) {
      if id.x < arrayLength(&vertices) { vertices[id.x][2] += 0.1 * vertices[id.x][0]; }
    }`;
  const compute = { module: device.createShaderModule({ code }) };
  const pipeline = await device.createComputePipelineAsync({ layout: 'auto', compute });
  const entries = [{ binding: 0, resource: { buffer: mesh.vertexBuffer } }];
  const bindGroup = device.createBindGroup({ layout: pipeline.getBindGroupLayout(0), entries });

  /** @param {GPUCommandEncoder} encoder */
  function update(encoder) {
    const pass = encoder.beginComputePass();
    pass.setPipeline(pipeline);
    pass.setBindGroup(0, bindGroup);
    pass.dispatchWorkgroups(Math.ceil(mesh.vertexCount / 64));
    pass.end();
    mesh.encode(encoder);
  }

  /** @param {GPURenderPassEncoder} pass Its pipeline has `buffers: [vertexBufferLayout]`. */
  function draw(pass) {
    pass.setVertexBuffer(0, mesh.vertexBuffer);
    pass.setIndexBuffer(mesh.indexBuffer, 'uint32');
    pass.drawIndexed(mesh.indexCount);
  }

  return { mesh, update, draw };
}
