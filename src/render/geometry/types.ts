import type { Resources } from '../../gpu/resources.js';
import type { Bounds } from '../../scene/bounds.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import type { TangentMethod } from '../../tangents/types.js';
import type { Moment } from '../animation/moment.js';
import type { RenderContext } from '../context.js';
import type { ResolvedSettings, Settings } from '../settings/settings.js';
import type { Part } from './parts.js';
import type { Space } from './placement.js';

/** The settings that affect the buffers. It is their cache key. */
export interface MeshOptions {
  method: TangentMethod;
  /** Draw the file's tangents, where it has them and nothing moves. */
  useOwn: boolean;
  /** Upload the file's tangents beside the generated ones, for the tangent-error view. */
  compareOwn: boolean;
  displace: boolean;
  subdivisions?: number;
  deform: boolean;
  /** Set to pose meshes by a clip, with frames of this kind. */
  animate?: ResolvedSettings['animatedFrames'];
  /** Generate no tangents for a dense mesh whose material needs none. */
  deferTangents?: boolean;
}

/** A mesh's part of buffers that it may share with others. */
export interface MeshBuffers {
  vertices: Required<GPUBufferBinding>;
  indices: Required<GPUBufferBinding>;
  vertexCount: number;
  indexCount: number;
  /** The primitive's vertex for each of the mesh's, if its tangents were generated. */
  remap?: Uint32Array;
}

export interface Mesh {
  part: Part;
  /** The part's own primitive, or its rest pose, or the subdivision of either. */
  primitive: Primitive;
  buffers: MeshBuffers;
  extras: GPUBuffer;
  sharedExtras: boolean;
  /** Meshes that move together have the same one. */
  pose?: Pose;
  /** Owns any other resource that should live as long as the mesh. */
  owner: Resources;
}

/** Records the passes that pose some meshes for these settings, unless they are in that pose already. */
export type Pose = (encoder: GPUCommandEncoder, settings: Settings, moment?: Moment) => void;

/** The fields of a Model that its meshes are built from. */
export interface Subject {
  scene: Scene;
  bounds: Bounds;
  space: Space;
  parts: Part[];
}

export interface Job {
  subject: Subject;
  context: RenderContext;
  options: MeshOptions;
  owner: Resources;
  /** The parts whose vertices a clip moves. */
  rigged: Set<Part>;
}
