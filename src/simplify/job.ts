// What the levels and candidates of one run share, so that nothing is made or measured twice.
import type { Figures } from '../compare/figures.js';
import type { Reference } from '../compare/reference.js';
import { DEFAULT_VIEW_SIZE } from '../compare/view-size.js';
import { writeScene, type EncodeGlbOptions } from '../formats/gltf/write/write-glb.js';
import { getOrAdd } from '../scene/cache.js';
import type { Scene } from '../scene/scene.js';
import { createCandidate, type Candidate, type Workshop } from './candidate.js';
import type { Encoding } from './encode/encoding.js';
import type { Progress } from './progress.js';
import type { Method } from './types.js';

export interface JobInputs extends Workshop {
  reference: Reference;
  encoding: Encoding;
  /** What the files say besides the scene. */
  glb: Pick<EncodeGlbOptions, 'copyright' | 'onWarning'>;
}

export interface Job extends JobInputs {
  candidate(method: Method, budget: number, size: number): Promise<Candidate>;
  /** The square of the lit difference. It is the quick estimate, unless `isFull`. */
  errorOf(scene: Scene, options?: { isFull?: boolean; derivedFrames?: boolean }): Promise<number>;
  figuresOf(scene: Scene, lit: 'quick' | 'full'): Promise<Figures>;
  write(scene: Scene, directionBits?: number): Promise<Uint8Array>;
  /** Reports that a short step is done, and is where the job can be stopped. */
  step(): Promise<void>;
}

/**
 * A search does not know how many steps it will take, so each takes a share of the progress that is
 * left. Making a candidate is the long one.
 */
const SHARES = { candidate: 0.3, step: 0.02 };

export function createJob(inputs: JobInputs, progress: Progress): Job {
  const { reference, stages, options, encoding } = inputs;
  const candidates = new Map<string, Promise<Candidate>>();
  const errors = new WeakMap<Scene, number>();
  const estimates = new WeakMap<Scene, Figures>();
  let done = 0;
  const take = (share: number) => progress.span(done, (done += share * (1 - done)));
  const step = () => take(SHARES.step).reach(1);
  return {
    ...inputs,
    step,
    candidate: (method, budget, size) =>
      getOrAdd(candidates, JSON.stringify([method, budget, size]), () =>
        createCandidate(inputs, method, { budget, size }, take(SHARES.candidate)),
      ),
    async errorOf(scene, { isFull, derivedFrames } = {}) {
      if (errors.has(scene) && !isFull && !derivedFrames) return errors.get(scene) as number;
      await step();
      const measures = { lit: isFull ? 'full' : 'quick', derivedFrames } as const;
      const { litDifference } = await stages.time('measure', () =>
        reference.measure(scene, measures),
      );
      errors.set(scene, litDifference ** 2);
      return litDifference ** 2;
    },
    async figuresOf(scene, lit) {
      if (lit === 'quick' && estimates.has(scene)) return estimates.get(scene) as Figures;
      await step();
      const size = options.compareSize ?? DEFAULT_VIEW_SIZE;
      const figures = await stages.time('measure', () => reference.measure(scene, { size, lit }));
      estimates.set(scene, figures);
      errors.set(scene, (figures.litDifference as number) ** 2);
      return figures;
    },
    async write(scene, directionBits) {
      const settings = { ...inputs.glb, hierarchy: true, meshopt: encoding.meshopt, directionBits };
      return (await stages.time('encode', () => writeScene(scene, settings))).bytes;
    },
  };
}
