// The draws of a model's surfaces, kept from frame to frame. The solid ones do not depend on the
// camera, so they are recorded once, in a render bundle.
import type { Camera } from '../camera/camera.js';
import type { InstanceRange } from '../geometry/parts.js';
import type { Mesh } from '../geometry/types.js';
import { DEPTH_FORMAT, type PassFormat } from './targets.js';

/** Records draws into a pass whose group 0 is `globals`, and leaves it so. */
export type Draws = (pass: GPURenderPassEncoder, globals: GPUBindGroup) => void;

export interface Draw {
  mesh: Mesh;
  range: InstanceRange;
  pipeline: GPURenderPipeline;
  blends: boolean;
  /** Whether it looks through what was drawn before it. */
  transmits: boolean;
}

function record(encoder: GPURenderCommandsMixin & GPUBindingCommandsMixin, draws: Draw[]): void {
  let last: Draw | undefined;
  for (const draw of draws) {
    const { mesh, range, pipeline } = draw;
    const { part, buffers, extras } = mesh;
    if (pipeline !== last?.pipeline) encoder.setPipeline(pipeline);
    if (part.material !== last?.mesh.part.material)
      encoder.setBindGroup(1, part.material.bindGroup);
    if (mesh !== last?.mesh) {
      encoder.setBindGroup(2, part.placementGroup);
      encoder.setVertexBuffer(0, buffers.vertices.buffer, buffers.vertices.offset);
      encoder.setVertexBuffer(1, extras);
      encoder.setIndexBuffer(buffers.indices.buffer, 'uint32', buffers.indices.offset);
    }
    encoder.drawIndexed(buffers.indexCount, range.count, 0, 0, range.first);
    last = draw;
  }
}

function distanceFrom({ viewFromWorld: view }: Camera, { range: { center } }: Draw): number {
  return -(view[2] * center[0] + view[6] * center[1] + view[10] * center[2] + view[14]);
}

export class DrawList {
  readonly #device: GPUDevice;
  readonly #solid: Draw[];
  readonly #glass: Draw[];
  readonly #blended: Draw[];
  #bundle?: { globals: GPUBindGroup; commands: GPURenderBundle };

  constructor(device: GPUDevice, draws: Draw[]) {
    this.#device = device;
    this.#solid = draws.filter(({ blends, transmits }) => !blends && !transmits);
    this.#glass = draws.filter(({ blends, transmits }) => !blends && transmits);
    this.#blended = draws.filter(({ blends }) => blends);
  }

  /** Everything, for one pass. */
  all(camera: Camera): (pass: GPURenderPassEncoder) => void {
    const draws = [...this.#solid, ...this.#glass, ...this.#farToNear(camera)];
    return (pass) => record(pass, draws);
  }

  /**
   * The same in two passes, if any surface transmits. The first has what can be seen through those:
   * solid surfaces, and blended ones that are not in front of them all.
   */
  layers(camera: Camera, format: PassFormat): { behind: Draws; inFront?: Draws } {
    const blended = this.#farToNear(camera);
    const nearest = [...this.#glass, ...blended.filter(({ transmits }) => transmits)].reduce(
      (least, draw) => Math.min(least, distanceFrom(camera, draw)),
      Infinity,
    );
    const isInFront = (draw: Draw) =>
      nearest < Infinity && (draw.transmits || distanceFrom(camera, draw) <= nearest);
    const behind = blended.filter((draw) => !isInFront(draw));
    const inFront = [...this.#glass, ...blended.filter(isInFront)];
    return {
      behind: (pass, globals) => {
        pass.executeBundles([this.#solidBundle(globals, format)]);
        // A bundle clears the pass's state.
        pass.setBindGroup(0, globals);
        record(pass, behind);
      },
      inFront: inFront.length > 0 ? (pass) => record(pass, inFront) : undefined,
    };
  }

  #farToNear(camera: Camera): Draw[] {
    return this.#blended.toSorted((a, b) => distanceFrom(camera, b) - distanceFrom(camera, a));
  }

  /** `format` is the one that the pipelines were made for, so it never changes. */
  #solidBundle(globals: GPUBindGroup, { format, sampleCount }: PassFormat): GPURenderBundle {
    if (this.#bundle?.globals === globals) return this.#bundle.commands;
    const label = 'solid surfaces';
    const encoder = this.#device.createRenderBundleEncoder({
      label,
      colorFormats: [format],
      depthStencilFormat: DEPTH_FORMAT,
      sampleCount,
    });
    encoder.setBindGroup(0, globals);
    record(encoder, this.#solid);
    this.#bundle = { globals, commands: encoder.finish({ label }) };
    return this.#bundle.commands;
  }
}
