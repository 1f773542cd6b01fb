// Work on the caller's buffers goes through the mesh's own. WebGPU cannot bind one buffer for both
// reading and writing, and the caller's attributes may share buffers in any way.
import { createBuffer, maxBindingBytes } from '../../gpu/buffers.js';
import type { Kernel } from '../../gpu/kernel.js';
import type { Resources } from '../../gpu/resources.js';
import { VERTEX_FLOATS, VERTEX_OFFSETS } from '../../gpu/vertex-layout.js';
import type { BufferAttribute, MeshAttributes } from '../types.js';
import type { Step } from './steps.js';

type Name = keyof MeshAttributes;

const WORDS = { position: 3, normal: 3, uv: 2, tangent: 4 };

export interface CopyContext {
  device: GPUDevice;
  kernel: Kernel;
  resources: Resources;
  vertexBuffer: GPUBuffer;
  vertexCount: number;
}

/** Words from the binding's start to the first value, and from one value to the next. */
interface Location {
  binding: GPUBuffer | GPUBufferBinding;
  offset: number;
  stride: number;
}

/** The steps that copy the named attributes into the mesh's vertex buffer, or out of it. */
export function copySteps(
  context: CopyContext,
  attributes: MeshAttributes,
  direction: 'in' | 'out',
  names: Name[],
): Step[] {
  const { device, kernel, resources, vertexBuffer, vertexCount } = context;
  if (vertexCount === 0) return [];
  return names.flatMap((name) => {
    const theirs = locate(context, attributes[name], name);
    const ours = { binding: vertexBuffer, offset: VERTEX_OFFSETS[name] / 4, stride: VERTEX_FLOATS };
    if (attributes[name].buffer === vertexBuffer) {
      if (theirs.offset === ours.offset && theirs.stride === ours.stride) return [];
      throw new RangeError(
        `${name} is in the mesh's vertexBuffer, so it needs offset ${ours.offset * 4} and stride ${ours.stride * 4}`,
      );
    }
    const [source, destination] = direction === 'in' ? [theirs, ours] : [ours, theirs];
    // The Copy of copy-attribute.wgsl. It is packed by hand to keep `packStruct` out of the main entry.
    const words = Uint32Array.of(
      source.offset,
      source.stride,
      destination.offset,
      destination.stride,
      WORDS[name],
      vertexCount,
    );
    const copy = resources.add(createBuffer(device, `copy ${name}`, GPUBufferUsage.UNIFORM, words));
    return {
      kernel,
      bindGroup: kernel.bind([copy, source.binding, destination.binding]),
      count: vertexCount,
    };
  });
}

function locate(
  { device, vertexCount }: CopyContext,
  attribute: BufferAttribute | undefined,
  name: Name,
): Location {
  if (!attribute?.buffer) throw new TypeError(`${name} needs a buffer`);
  const bytes = WORDS[name] * 4;
  const { buffer, offset = 0, stride = bytes } = attribute;
  if (!(buffer.usage & GPUBufferUsage.STORAGE))
    throw new TypeError(`${name}.buffer needs STORAGE usage`);
  if (offset < 0 || offset % 4 !== 0)
    throw new RangeError(`${name}.offset is ${offset}, but must be a multiple of 4, from 0`);
  if (stride < bytes || stride % 4 !== 0)
    throw new RangeError(`${name}.stride is ${stride}, but must be a multiple of 4, from ${bytes}`);
  const end = offset + (vertexCount - 1) * stride + bytes;
  if (end > buffer.size) {
    throw new RangeError(
      `${name}.buffer has ${buffer.size} bytes, but the mesh's ${vertexCount} vertices (see remap) need ${end}`,
    );
  }
  const start = offset - (offset % device.limits.minStorageBufferOffsetAlignment);
  if (end - start > maxBindingBytes(device)) {
    throw new RangeError(
      `${name} spans ${end - start} bytes, more than the device's maxStorageBufferBindingSize`,
    );
  }
  return {
    binding: { buffer, offset: start, size: end - start },
    offset: (offset - start) / 4,
    stride: stride / 4,
  };
}
