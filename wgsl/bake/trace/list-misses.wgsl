// Lists the rays that found no surface of their own, for an indirect dispatch of nearest.wgsl. They
// are usually few, and a software adapter runs the whole of a shader even where it returns early.
#include "../../common/dispatch.wgsl"
#include "../records.wgsl"

// It starts as no rays, in 0×1×1 workgroups. nearest.wgsl declares the same layout, without atomics.
struct Misses {
  workgroups: array<atomic<u32>, 3>,
  count: atomic<u32>,
  rays: array<u32>,
}

@group(0) @binding(0) var<uniform> batch: Batch;
@group(0) @binding(1) var<storage> rays: array<Ray>;
@group(0) @binding(2) var<storage, read_write> misses: Misses;

@compute @workgroup_size(WORKGROUP_SIZE)
fn main(invocation: Invocation) {
  let index = invocationIndex(invocation);
  if (index >= batch.count || rays[index].hit.kind < HIT_FOREIGN) { return; }
  let slot = atomicAdd(&misses.count, 1u);
  misses.rays[slot] = index;
  if (slot % WORKGROUP_SIZE == 0u) { atomicAdd(&misses.workgroups[0], 1u); }
}
