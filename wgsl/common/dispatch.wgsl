// The numbering that `Kernel.dispatch` assumes. Long lists are dispatched as rows, because one
// dimension holds only 65,535 workgroups.

const WORKGROUP_SIZE = 64u;

struct Invocation {
  @builtin(global_invocation_id) id: vec3u,
  @builtin(num_workgroups) workgroups: vec3u,
}

fn invocationIndex(invocation: Invocation) -> u32 {
  return invocation.id.y * invocation.workgroups.x * WORKGROUP_SIZE + invocation.id.x;
}
