import type { Figures } from '../compare/figures.js';
import type { Engine } from '../gpu/engine.js';
import type { Scene } from '../scene/scene.js';

export interface SimplifyOptions {
  /**
   * The most triangles that the whole model may draw. A list gives a level of detail for each.
   * By default it is a tenth of the model's, but from 2,000 to 50,000. With a preset, or a budget
   * of bytes or error, there is no default limit.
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
   * textures. The default, `'auto'`, makes both and takes the one with the lower lit difference.
   */
  uvs?: 'auto' | 'atlas' | 'keep';
  /**
   * What the file is for. `'web'` allows WebP and meshopt. `'ar'` is core glTF with one UV set and maps of
   * at most 2048. `'game'` has KTX2 maps. With no other budget, it picks a good trade of bytes for looks.
   */
  preset?: 'web' | 'ar' | 'game';
  /** Finds the best-looking file of at most this size. It rejects if there is none. */
  maxBytes?: number;
  /** Finds the smallest file within this lit difference, in 8-bit levels. If none is, the report warns. */
  maxError?: number;
  /** How colour maps are stored. By default they are PNG, or with a budget, whatever suits it. */
  colorFormat?: 'png' | 'jpeg' | 'webp';
  /** Of lossy maps, from 1 to 100. By default 90, or with a budget, chosen for each map. */
  quality?: number;
  /** Quantises the geometry, and compresses it with EXT_meshopt_compression. */
  meshopt?: boolean;
  /** Where maps are baked. The default, `'auto'`, takes the device only if it is a hardware GPU. */
  engine?: Engine;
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
  /** Has no effect: unwrapping takes linear time. */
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
  /** The bytes that its textures take on a GPU, with mips. */
  textureMemory?: number;
}

/** An image of a light model's file. */
export interface StoredMap {
  name: string;
  width: number;
  height: number;
  /** Such as `image/webp`. */
  mimeType?: string;
  bytes?: number;
}

export type Stage = 'weld' | 'reduce' | 'unwrap' | 'bake' | 'measure' | 'encode';

export interface LevelReport extends ModelSize, Method {
  /** The ceiling on `triangles`. */
  budget: number;
  /** The side of the baked maps, and the number of UV charts in them. Absent if nothing was baked. */
  size?: number;
  charts?: number;
  maps?: StoredMap[];
  /** How it differs from the heavy model, by `compare`. */
  figures?: Figures;
  /** The other methods that were tried, with figures that are estimated from fewer pixels. */
  rejected: (Method & { figures: Figures })[];
  /** What was lost, or may look wrong. */
  warnings: string[];
  /** What was done that the user may not expect. */
  notes: string[];
}

export interface Level {
  /** As a viewer will decode it. To write a changed copy, call `encodeGlb(scene, { hierarchy: true })`. */
  scene: Scene;
  /** Its file. It is always present. */
  glb?: Uint8Array;
  report: LevelReport;
}

export interface SimplifyResult {
  before: ModelSize;
  /** One for each budget, the largest first. */
  levels: Level[];
  /** Where maps were baked. */
  engine?: 'cpu' | 'gpu';
  /** The seconds spent in each stage, over all candidates. */
  stages?: Record<Stage, number>;
}
