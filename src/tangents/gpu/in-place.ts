// The dispatches that recompute one attribute inside a vertex buffer, for all the meshes in it.
import type { Kernel } from '../../gpu/kernel.js';
import type { FanKernels } from './kernels.js';
import type { Plan } from './plan.js';
import { FAN_WORD, forEachRing, HEADER_WORDS, RingWriter, VERTEX_MASK, WordList } from './rings.js';
import { fanSteps, uploadList, type Step, type StepContext } from './steps.js';

/** Computes an attribute at each fan's centre, then scatters it to the fan's other vertices. */
export type AttributeKernels = [compute: FanKernels, scatter: Kernel];

/** It holds scratch memory, so it must not be kept across an `await`. */
export class InPlacePass {
  readonly #rings: RingWriter;
  /** Pairs: a fan's centre, and another vertex that uses the fan. */
  readonly #copies: WordList;

  constructor(
    attribute: string,
    readonly kernels: AttributeKernels,
  ) {
    this.#rings = new RingWriter(attribute);
    this.#copies = new WordList(`${attribute} copies`);
  }

  /**
   * Adds a mesh whose vertices start at `baseVertex`. Its records are rewritten to name vertices of
   * the buffer: a fan's centre becomes the first vertex that uses the fan.
   */
  add({ rings, fanOfVertex }: Plan, baseVertex: number): void {
    const centres = new Int32Array(rings.fanCount).fill(-1);
    const vertexCount = fanOfVertex?.length ?? rings.fanCount;
    let at = this.#copies.extend((vertexCount - rings.fanCount) * 2);
    const copies = this.#copies.words;
    for (let vertex = 0; vertex < vertexCount; vertex++) {
      const fan = fanOfVertex ? fanOfVertex[vertex] : vertex;
      if (centres[fan] < 0) centres[fan] = baseVertex + vertex;
      else {
        copies[at++] = centres[fan];
        copies[at++] = baseVertex + vertex;
      }
    }
    if (fanOfVertex || baseVertex > 0) {
      forEachRing(rings, (list, start, end) => {
        list[start] = centres[list[start + FAN_WORD]] | (list[start] & ~VERTEX_MASK);
        // A welded vertex has the number of its first fan.
        for (let i = start + HEADER_WORDS; i < end; i++)
          list[i] = centres[list[i] & VERTEX_MASK] | (list[i] & ~VERTEX_MASK);
      });
    }
    this.#rings.addAll(rings);
  }

  upload(context: StepContext, vertexBuffer: GPUBuffer): Step[] {
    const [compute, scatter] = this.kernels;
    const steps = fanSteps(context, compute, this.#rings.finish(), vertexBuffer);
    const pairs = this.#copies.view();
    if (pairs.length === 0) return steps;
    const bindGroup = scatter.bind([vertexBuffer, uploadList(context, 'scatter pairs', pairs)]);
    return [...steps, { kernel: scatter, bindGroup, count: pairs.length / 2 }];
  }
}
