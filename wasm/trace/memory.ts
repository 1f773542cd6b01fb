// Threads share one memory, which src/mesh/tracer/workspace.ts allocates. Each has its own globals.

/** This thread's own 16 KiB, for whichever of the builder and the traversals is running. */
export let scratch: usize = 0;

export function addressAt(address: usize): usize {
  return usize(i32.load(address));
}
