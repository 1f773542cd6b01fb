// Copies one attribute of every vertex between buffers of different layouts.
#include "../common/dispatch.wgsl"

// Offsets, strides and the size are in words. src/tangents/gpu/own-buffers.ts fills it in this order.
struct Copy {
  sourceOffset: u32,
  sourceStride: u32,
  destinationOffset: u32,
  destinationStride: u32,
  size: u32,
  vertexCount: u32,
}

@group(0) @binding(0) var<uniform> copy: Copy;
@group(0) @binding(1) var<storage> source: array<u32>;
@group(0) @binding(2) var<storage, read_write> destination: array<u32>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let vertex = invocationIndex(invocation);
  if vertex >= copy.vertexCount {
    return;
  }
  let sourceStart = copy.sourceOffset + vertex * copy.sourceStride;
  let destinationStart = copy.destinationOffset + vertex * copy.destinationStride;
  for (var i = 0u; i < copy.size; i++) {
    destination[destinationStart + i] = source[sourceStart + i];
  }
}
