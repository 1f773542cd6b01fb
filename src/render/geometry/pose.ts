// Moves meshes' vertices in compute passes, then recomputes their normals and tangents on the GPU.
import { createBuffer } from '../../gpu/buffers.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Resources } from '../../gpu/resources.js';
import type { Primitive } from '../../scene/scene.js';
import type { TangentPass } from '../../tangents/types.js';
import type { RigStep } from '../animation/types.js';
import type { Settings } from '../settings/settings.js';
import type { Part } from './parts.js';
import type { Mesh, MeshBuffers, Pose } from './types.js';

/** Moves the positions in a mesh's vertex buffer. It may be recorded once for each submit. */
export type VertexModifier = (pass: GPUComputePassEncoder, settings: Settings) => void;

export interface ModifierInput {
  device: GPUDevice;
  kernel: Kernel;
  part: Part;
  /** What the mesh was prepared from: the part's own primitive, or its subdivision. */
  primitive: Primitive;
  mesh: Required<MeshBuffers>;
  owner: Resources;
}

/** A mesh, and what moves it, in order. */
export interface MovingMesh {
  mesh: Mesh;
  displace?: VertexModifier;
  rig?: RigStep;
  deform?: VertexModifier;
}

export interface Rebuilding {
  /** Recomputes the normals and tangents of all the meshes. */
  pass: TangentPass;
  /** False to keep the frames that the rigs carry along. */
  inClips: boolean;
}

/** Returns a function that saves a buffer's contents the first time, and restores them after. */
function restorer(device: GPUDevice, buffer: GPUBuffer, owner: Resources) {
  const usage = GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST;
  const rest = owner.add(createBuffer(device, `${buffer.label} at rest`, usage, buffer.size));
  let from = buffer;
  let to = rest;
  return (encoder: GPUCommandEncoder) => {
    encoder.copyBufferToBuffer(from, 0, to, 0, rest.size);
    [from, to] = [rest, buffer];
  };
}

/**
 * The meshes, with one pose for them all, whose passes are as few as for one. They must have the
 * same kinds of motion, and no other mesh may share their vertex buffers.
 */
export function withPose(device: GPUDevice, moving: MovingMesh[], rebuilding?: Rebuilding): Mesh[] {
  const [{ mesh: first, displace, rig, deform }] = moving;
  const changing = moving.flatMap(({ mesh: { primitive, buffers, extras } }) => {
    const morphsExtras = rig && primitive.morphTargets?.some((one) => one.colors ?? one.uvSets);
    return morphsExtras ? [buffers.vertices.buffer, extras] : [buffers.vertices.buffer];
  });
  const restorers = [...new Set(changing)].map((buffer) => restorer(device, buffer, first.owner));
  let current: string | undefined;

  const pose: Pose = (encoder, settings, moment) => {
    const { depth, midLevel, time, staleFrames } = settings;
    const wanted = String([
      displace && [depth, midLevel],
      rig && moment?.key,
      deform && [settings.deform, time, staleFrames],
    ]);
    if (wanted === current) return;
    current = wanted;
    for (const restore of restorers) restore(encoder);

    type Move = (one: MovingMesh, pass: GPUComputePassEncoder) => void;
    const steps: { move: Move; rebuilds?: boolean }[] = [];
    if (displace)
      steps.push({ move: (one, pass) => one.displace?.(pass, settings), rebuilds: true });
    if (rig && moment)
      steps.push({ move: (one, pass) => one.rig?.(pass, moment), rebuilds: rebuilding?.inClips });
    if (deform)
      steps.push({ move: (one, pass) => one.deform?.(pass, settings), rebuilds: !staleFrames });
    steps.forEach(({ move, rebuilds }, i) => {
      const pass = encoder.beginComputePass({ label: 'move vertices' });
      for (const one of moving) move(one, pass);
      pass.end();
      if (rebuilds && !steps[i + 1]?.rebuilds) rebuilding?.pass.encode(encoder);
    });
  };
  return moving.map(({ mesh }) => ({ ...mesh, pose }));
}
