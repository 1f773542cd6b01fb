import type { Figures } from '../compare/figures.js';
import type { Scene } from '../scene/scene.js';

export interface SimplifyOptions {
  /**
   * The most triangles that the whole model may draw. A list gives a level of detail for each.
   * By default it is a tenth of the model's, but from 2,000 to 50,000.
   */
  triangles?: number | number[];
  /** The same, as a share of the model's triangles: above 0, and up to 1. */
  ratio?: number | number[];
  /**
   * The side of the largest level's maps, from 64 to 8192. It halves for each quartering of the
   * triangles. Default 1024, or 2048 above 20,000 triangles.
   */
  size?: number;
  /**
   * `'atlas'` bakes the materials into one new atlas, and `'keep'` keeps the model's own UVs and
   * textures. The default, `'auto'`, makes both and takes the one that `compare` finds closer.
   */
  uvs?: 'auto' | 'atlas' | 'keep';
  /** Bakes ambient occlusion too. */
  ao?: boolean;
  /** Smooths a model that has no normals across edges that bend by up to this many degrees. Default 0. */
  creaseAngle?: number;
  /** Keeps what cannot be seen from outside, as a building's rooms need. */
  keepHidden?: boolean;
  /** Keeps each node's mesh apart. By default, parts that never move apart are merged. */
  keepParts?: boolean;
  /** False leaves out `figures` unless a choice needs them, which saves drawing the heavy model. */
  compare?: boolean;
  /** Pixels across each of `compare`'s views. Default 256. */
  compareSize?: number;
  /** Seconds that one unwrap may take before the rest gets projected charts. Default 60. */
  unwrapTimeLimit?: number;
  /** Called between steps, with a fraction from 0 to 1. */
  onProgress?: (fraction: number) => void;
  /** Stops the work between steps. It then rejects with the signal's reason. */
  signal?: AbortSignal;
}

/** One way to make a light model. */
export interface Method {
  /** Whether opaque materials were merged into an atlas, or kept their own UVs and textures. */
  uvs: 'atlas' | 'keep';
  /** Whether normals were baked. If not, the model keeps its own normals and normal maps. */
  baked: boolean;
  /** Whether the surface was rebuilt from voxels before it was reduced. */
  remeshed: boolean;
}

export interface ModelSize {
  /** As drawn, so an instanced mesh counts each time. */
  triangles: number;
  drawCalls: number;
}

export interface LevelReport extends ModelSize, Method {
  /** The ceiling on `triangles`. */
  budget: number;
  /** The side of the baked maps, and the number of UV charts in them. Absent if nothing was baked. */
  size?: number;
  charts?: number;
  /** How it differs from the heavy model, by `compare`. */
  figures?: Figures;
  /** The other methods that were measured. */
  rejected: (Method & { figures: Figures })[];
  /** What was lost, or may look wrong. */
  warnings: string[];
  /** What was done that the user may not expect. */
  notes: string[];
}

export interface Level {
  /** Write it with `encodeGlb(scene, { hierarchy: true })`. */
  scene: Scene;
  report: LevelReport;
}

export interface SimplifyResult {
  before: ModelSize;
  /** One for each budget, the largest first. */
  levels: Level[];
}
