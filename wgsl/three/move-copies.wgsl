// Moves the copies of split vertices to where their sources are, in a buffer of padded positions.
#include "../common/dispatch.wgsl"

// The copies are the last vertices, and this has the source of each.
@group(0) @binding(0) var<storage> sources: array<u32>;
@group(0) @binding(1) var<storage, read_write> positions: array<vec4f>;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let copy = invocationIndex(invocation);
  if copy < arrayLength(&sources) {
    positions[arrayLength(&positions) - arrayLength(&sources) + copy] = positions[sources[copy]];
  }
}
