// Uploads the geometry of `setOverlay`, in the buffer layout that mesh overlays use.
import type { Binding } from '../../gpu/bind-groups.js';
import { createBuffer, writeBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { Resources } from '../../gpu/resources.js';
import { interleave } from '../../gpu/vertex-layout.js';
import type { Vector3 } from '../../scene/scene.js';
import { toVector3 } from '../../scene/vector.js';
import type { RenderContext } from '../context.js';
import { IDENTITY, placementData, type Space } from '../geometry/placement.js';
import type { Overlay } from '../types.js';

/** What one draw of wgsl/render/passes/overlays.wgsl reads. */
export interface StrokeSource {
  vertices: Binding;
  list: Binding;
  placementGroup: GPUBindGroup;
  instanceCount: number;
  /** The number of lines or dots. */
  count: number;
}

export class OverlayShapes {
  wire?: StrokeSource;
  marks?: StrokeSource;
  readonly #context: RenderContext;
  readonly #resources = new Resources();
  readonly #placements: { buffer: GPUBuffer; origin: Vector3 }[] = [];

  constructor(context: RenderContext) {
    this.#context = context;
  }

  load({ wire, marks }: Overlay): Promise<void> {
    return checked(this.#context.device, 'uploading the overlay', () => {
      if (wire?.indices.length) this.wire = this.#upload('wire', wire.positions, wire.indices);
      if (marks?.length) this.marks = this.#upload('marks', marks);
    });
  }

  /** Transforms the shapes into the shader space of the model that the next submit draws. */
  place(space: Space): void {
    for (const { buffer, origin } of this.#placements)
      writeBuffer(this.#context.device, buffer, 0, placementIn(space, origin));
  }

  destroy(): void {
    this.#resources.destroy();
  }

  #upload(label: string, positions: Float32Array, indices?: Uint32Array): StrokeSource {
    const { device, placement } = this.#context;
    const upload = (data: ArrayBufferView) =>
      this.#resources.add(createBuffer(device, `overlay ${label}`, GPUBufferUsage.STORAGE, data));
    const origin = toVector3(positions);
    const buffer = upload(placementIn({ center: origin, radius: 1 }, origin));
    this.#placements.push({ buffer, origin });
    const blank = new Float32Array(positions.length);
    return {
      vertices: upload(interleave({ positions, normals: blank, uvs: blank })),
      list: upload(indices ?? new Uint32Array()),
      placementGroup: placement.bind([buffer]),
      instanceCount: 1,
      count: indices?.length ?? positions.length / 3,
    };
  }
}

function placementIn(space: Space, origin: Vector3): Float32Array {
  return placementData(space, origin, 0, [{ id: 0, transform: IDENTITY }]);
}
