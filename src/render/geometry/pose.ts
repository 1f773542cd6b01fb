// Moves a mesh's vertices in compute passes, then recomputes its normals and tangents on the GPU.
import { createBuffer } from '../../gpu/buffers.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Resources } from '../../gpu/resources.js';
import type { Primitive } from '../../scene/scene.js';
import type { TangentMesh, TangentPass } from '../../tangents/types.js';
import type { RigStep } from '../animation/types.js';
import type { Settings } from '../settings/settings.js';
import type { Part } from './parts.js';
import type { Mesh, Pose } from './types.js';

/** Moves the positions in a mesh's vertex buffer. It may be recorded once for each submit. */
export type VertexModifier = (pass: GPUComputePassEncoder, settings: Settings) => void;

export interface ModifierInput {
  device: GPUDevice;
  kernel: Kernel;
  part: Part;
  /** What the mesh was prepared from: the part's own primitive, or its subdivision. */
  primitive: Primitive;
  mesh: TangentMesh;
  owner: Resources;
}

/** What moves a mesh, in order. */
export interface Motions {
  displace?: VertexModifier;
  /** `rebuilds` is false to keep the frames that the rig carries along. */
  clip?: { rig: RigStep; rebuilds: boolean };
  deform?: VertexModifier;
  /** Recomputes normals and tangents. */
  rebuild?: TangentPass;
}

/** Uses its own submit, so that a draw which fails cannot leave a pose cached but not applied. */
export function applyPoses(device: GPUDevice, meshes: { pose?: Pose }[], settings: Settings): void {
  if (!meshes.some(({ pose }) => pose)) return;
  const encoder = device.createCommandEncoder({ label: 'pose' });
  for (const { pose } of meshes) pose?.(encoder, settings);
  device.queue.submit([encoder.finish()]);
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

export function createPose(
  device: GPUDevice,
  { primitive, buffers, extras, owner }: Mesh,
  { displace, clip, deform, rebuild }: Motions,
): Pose {
  const morphsExtras = clip && primitive.morphTargets?.some((one) => one.colors ?? one.uvSets);
  const changing = morphsExtras ? [buffers.vertexBuffer, extras] : [buffers.vertexBuffer];
  const restorers = changing.map((buffer) => restorer(device, buffer, owner));
  let current: string | undefined;

  return (encoder, settings, moment) => {
    const { depth, midLevel, time, staleFrames } = settings;
    const wanted = String([
      displace && [depth, midLevel],
      clip && moment?.key,
      deform && [settings.deform, time, staleFrames],
    ]);
    if (wanted === current) return;
    current = wanted;
    for (const restore of restorers) restore(encoder);

    const steps: { move: VertexModifier; rebuilds: boolean }[] = [];
    if (displace) steps.push({ move: displace, rebuilds: true });
    if (clip && moment) steps.push({ ...clip, move: (pass) => clip.rig(pass, moment) });
    if (deform) steps.push({ move: deform, rebuilds: !staleFrames });
    steps.forEach(({ move, rebuilds }, i) => {
      const pass = encoder.beginComputePass({ label: 'move vertices' });
      move(pass, settings);
      pass.end();
      if (rebuilds && !steps[i + 1]?.rebuilds) rebuild?.encode(encoder);
    });
  };
}
