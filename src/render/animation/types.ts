import type { Kernel } from '../../gpu/kernel.js';
import type { Mesh } from '../geometry/types.js';
import type { Moment } from './moment.js';

/** It may be recorded once for each submit. */
export type RigStep = (pass: GPUComputePassEncoder, moment: Moment) => void;

export interface RigInput {
  device: GPUDevice;
  kernels: Record<'morph' | 'skin' | 'keep', Kernel>;
  /** In its rest pose. */
  mesh: Mesh;
  /** Whether its tangents are the file's, which the targets' tangent deltas belong to. */
  hasOwnTangents: boolean;
  /** The primitive's vertex for each of the mesh's. */
  remap: GPUBuffer;
  /** The node that gives its weights and its skin. */
  node: number;
}
