// Builds a four-wide BVH, in the form that the CPU traverses or the one that the GPU does. The
// builder is in wasm/bvh/.
import { sequence } from '../../scene/geometry.js';
import { Workspace } from '../tracer/workspace.js';

// As in wasm/bvh/layout.ts.
const BOX_BYTES = 32;
const NODE_BYTES = 128;
const LEAF_BYTES = 160;
/** The size of `Node` in wgsl/bake/bvh/bvh.wgsl. */
const GPU_NODE_BYTES = 64;

/**
 * Thin triangles are split into several boxes, up to this many in all. With at most one node per three
 * boxes, that fits WebGPU's default storage binding of 128 MiB.
 */
const MAX_BOXES = 2 ** 22;

/** The addresses of a mesh in a workspace. */
export interface StoredMesh {
  positions: number;
  indices: number;
  triangleCount: number;
}

/** @param indices By default, every three positions are a triangle. */
export const storeMesh = (
  workspace: Workspace,
  positions: Float32Array,
  indices: Uint32Array = sequence(positions.length / 3),
): StoredMesh => ({
  positions: workspace.upload(positions),
  indices: workspace.upload(indices),
  triangleCount: indices.length / 3,
});

function buildNodes(workspace: Workspace, mesh: StoredMesh, maxBoxes: number) {
  const { call } = workspace;
  const { positions, indices, triangleCount } = mesh;
  const counts = workspace.allocate(triangleCount);
  const boxCount = call.countBoxes(positions, indices, triangleCount, counts, maxBoxes);
  const boxes = workspace.allocate(boxCount * BOX_BYTES);
  call.writeBoxes(positions, indices, triangleCount, counts, boxes);
  const nodes = workspace.allocate(Math.ceil(boxCount / 3 + 1) * NODE_BYTES);
  const nodeCount = call.buildNodes(boxes, boxCount, nodes);
  workspace.top = nodes + nodeCount * NODE_BYTES;
  return { boxes, boxCount, nodes, nodeCount };
}

/** Returns the address of the root. Triangles with no area are left out. */
export function buildBvh(workspace: Workspace, mesh: StoredMesh): number {
  const maxBoxes = Math.max(MAX_BOXES, 1.25 * mesh.triangleCount);
  const { boxes, nodes, nodeCount } = buildNodes(workspace, mesh, Math.floor(maxBoxes));
  const leaves = workspace.allocate(workspace.call.countLeaves(nodes, nodeCount) * LEAF_BYTES);
  workspace.call.gatherLeaves(nodes, nodeCount, boxes, mesh.positions, mesh.indices, leaves);
  return nodes;
}

/** A workspace takes new small meshes until it holds this much. */
const MAX_SHARED_BYTES = 2 ** 25;
let shared: WeakRef<Workspace> | undefined;

/**
 * A workspace for single-threaded work. Each reserves gigabytes of address space, so hundreds of small
 * meshes cannot have one each. It is freed once nothing uses it.
 */
export function sharedWorkspace(): Workspace {
  let workspace = shared?.deref();
  if (!workspace || workspace.top > MAX_SHARED_BYTES)
    shared = new WeakRef((workspace = new Workspace()));
  return workspace;
}

export interface GpuBvh {
  /** The `Node`s of bvh.wgsl, the root first. */
  nodes: Uint32Array;
  /** Triangle indices, in leaf order. */
  triangles: Uint32Array;
}

/**
 * Undefined if no triangle has any area.
 *
 * @param maxBoxes Limits the length of `triangles`, unless the mesh has more than that.
 */
export function buildGpuBvh(
  positions: Float32Array,
  indices?: Uint32Array,
  maxBoxes = MAX_BOXES,
): GpuBvh | undefined {
  const workspace = sharedWorkspace();
  const start = workspace.top;
  const mesh = storeMesh(workspace, positions, indices);
  const { boxes, boxCount, nodes, nodeCount } = buildNodes(workspace, mesh, maxBoxes);
  const output = (write: string, from: number, count: number, bytesEach: number) => {
    const address = workspace.allocate(count * bytesEach);
    workspace.call[write](from, count, address);
    return new Uint32Array(workspace.read(address, count * bytesEach));
  };
  const bvh = {
    nodes: output('quantizeNodes', nodes, nodeCount, GPU_NODE_BYTES),
    triangles: output('listTriangles', boxes, boxCount, 4),
  };
  workspace.top = start;
  return boxCount > 0 ? bvh : undefined;
}
