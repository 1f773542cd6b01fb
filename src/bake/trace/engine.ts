// What the baker asks of an engine. Planning, rasterising and all the outputs are shared, so an engine
// is only its kernels: gpu/ runs wgsl/bake/, and cpu/ runs wasm/bake/.
import type { Resources } from '../../gpu/resources.js';
import type { Instance } from '../../scene/scene.js';
import type { TangentGenerator } from '../../tangents/types.js';
import type { BakePlan } from '../cage/plan.js';
import type { BakeSettings } from '../options.js';
import type { TracedMap } from '../outputs/map-table.js';
import type { Features } from './features.js';
import type { LowMesh } from './low-mesh.js';
import type { SampleList } from './sample-list.js';

export interface BakeEngine {
  tangents: Promise<Pick<TangentGenerator, 'generateBatch'>>;
  createTracer(job: TraceJob): Tracer | Promise<Tracer>;
}

export interface TraceJob {
  plan: BakePlan;
  settings: BakeSettings;
  features: Features;
  /** From `settingsUniform`. */
  uniform: Uint8Array;
  low: LowMesh;
  /** Those of the plan's high mesh, with tangents where they have normal maps. */
  instances: Instance[];
  emissiveStrength: number;
  /** Takes what must be destroyed when the bake ends. */
  resources: Resources;
  /** Called as the high mesh is prepared. It may throw, to stop the bake. */
  checkpoint: (fraction: number) => void;
}

/** Work that has been started. */
export interface Step {
  /** How much of its list is done once it has finished. */
  fraction: number;
  /** The next step waits for this. A GPU engine resolves it early, to keep its queue filled. */
  finished: Promise<unknown>;
}

/** Samples of the low mesh go in, and a tile of each map comes out. */
export interface Tracer {
  /** A tile is a band of this many whole rows. */
  readonly tileRows: number;
  /**
   * Adds a list of samples to their tile, in steps that are each short.
   *
   * @param ordinal Which of a texel's samples the list holds.
   */
  cast(list: SampleList, firstRow: number, ordinal: number): Generator<Step>;
  /**
   * Hands the first `count` texels of each map's tile to `read`, which must not keep them. The next
   * tile may start when this resolves, which on a GPU may be before `read` is called.
   */
  finishTile(count: number, read: (map: TracedMap, texels: ArrayBuffer) => void): Promise<unknown>;
  /** Resolves when every tile has been read. */
  flush?(): Promise<void>;
}
