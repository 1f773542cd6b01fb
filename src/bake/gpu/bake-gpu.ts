import { createBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Resources } from '../../gpu/resources.js';

const TASK = 'bake';

export interface PlainImage {
  width: number;
  height: number;
  data: Uint8Array<ArrayBuffer>;
}

/** A kernel with its resources bound. */
export interface Pass {
  kernel: Kernel;
  bindGroup: GPUBindGroup;
  /** Set if an earlier pass decides how many workgroups this one has. */
  indirect?: GPUBuffer;
}

/** The device, and the owner of every buffer and texture that one bake creates. */
export class BakeGpu {
  constructor(
    readonly device: GPUDevice,
    readonly resources: Resources,
  ) {}

  /** Runs synchronous GPU work, and rejects on any error. Call the other methods inside it. */
  checked<T>(work: () => T): Promise<T> {
    return checked(this.device, TASK, work);
  }

  storage(name: string, contents: number | ArrayBufferView, otherUsage = 0): GPUBuffer {
    const { STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
    return this.#buffer(name, STORAGE | COPY_SRC | COPY_DST | otherUsage, contents);
  }

  uniform(name: string, contents: number | ArrayBufferView): GPUBuffer {
    return this.#buffer(name, GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST, contents);
  }

  /** An 8-bit texture of one channel, or of four, with no mip levels. */
  texture(name: string, { width, height, data }: PlainImage): GPUTexture {
    const bytesPerRow = data.length / height;
    const texture = this.device.createTexture({
      label: `${TASK} ${name}`,
      size: [width, height],
      format: bytesPerRow === width ? 'r8unorm' : 'rgba8unorm',
      usage: GPUTextureUsage.TEXTURE_BINDING | GPUTextureUsage.COPY_DST,
    });
    this.device.queue.writeTexture({ texture }, data, { bytesPerRow }, [width, height]);
    return this.resources.add(texture);
  }

  /** A stand-in for a texture that the bake does not have. */
  whiteTexture(): GPUTexture {
    return this.texture('white', { width: 1, height: 1, data: Uint8Array.of(255, 255, 255, 255) });
  }

  /** Runs each pass over `count` items, in one submission, and then zeroes `cleared`. */
  submit(passes: Pass[], count: number, cleared: GPUBuffer[] = []): void {
    const encoder = this.device.createCommandEncoder({ label: TASK });
    const compute = encoder.beginComputePass({ label: TASK });
    for (const { kernel, bindGroup, indirect } of passes) {
      if (indirect) kernel.dispatchIndirect(compute, bindGroup, indirect);
      else kernel.dispatch(compute, bindGroup, count);
    }
    compute.end();
    for (const buffer of cleared) encoder.clearBuffer(buffer);
    this.device.queue.submit([encoder.finish()]);
  }

  #buffer(name: string, usage: GPUBufferUsageFlags, contents: number | ArrayBufferView): GPUBuffer {
    return this.resources.add(createBuffer(this.device, `${TASK} ${name}`, usage, contents));
  }
}
