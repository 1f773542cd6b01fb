import type { Resources } from '../../gpu/resources.js';
import type { Bounds } from '../../scene/bounds.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import type { TangentMesh, TangentMethod } from '../../tangents/types.js';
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
  /** Generate no tangents for a material with neither a normal map nor a height map. */
  skipUnusedTangents?: boolean;
  /** The same, but only for dense meshes, and only if no extension needs them either. */
  deferTangents?: boolean;
}

export type MeshBuffers = Pick<
  TangentMesh,
  'vertexBuffer' | 'indexBuffer' | 'vertexCount' | 'indexCount'
> &
  Partial<Pick<TangentMesh, 'remap'>>;

export interface Mesh {
  part: Part;
  /** The part's own primitive, or its rest pose, or the subdivision of either. */
  primitive: Primitive;
  buffers: MeshBuffers;
  extras: GPUBuffer;
  sharedExtras: boolean;
  pose?: Pose;
  /** Owns any other resource that should live as long as the mesh. */
  owner: Resources;
}

/** Records the passes that pose a mesh for these settings, unless it is in that pose already. */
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
