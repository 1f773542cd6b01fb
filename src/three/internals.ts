// All that is needed of WebGPURenderer beyond its documented interface: its device, and the GPUBuffer
// of a storage attribute. To support another release, run e2e/three.spec.ts on it and list it here.
import { BufferAttribute, REVISION } from 'three';
import type { WebGPURenderer } from 'three/webgpu';

const KNOWN_REVISIONS = [187];

/** `AttributeType.STORAGE`, in three.js's renderers/common/Constants.js. */
const STORAGE = 3;

interface Internals {
  backend: {
    isWebGPUBackend?: boolean;
    device: GPUDevice;
    get(attribute: BufferAttribute): { buffer?: GPUBuffer };
  };
  _attributes: { update(attribute: BufferAttribute, type: number): void };
}

export interface Backend {
  device: GPUDevice;
  isUploaded: (attribute: BufferAttribute) => boolean;
  /** Uploads the attribute if it is new or changed. three.js then pads a vec3 to 16 bytes. */
  upload: (attribute: BufferAttribute) => { buffer: GPUBuffer; stride: number };
}

export const isStorage = (attribute: object): attribute is BufferAttribute =>
  'isStorageBufferAttribute' in attribute || 'isStorageInstancedBufferAttribute' in attribute;

/** A StorageBufferAttribute is just this. Importing its class would bring three/webgpu to WebGL pages. */
export const storageAttribute = (values: Float32Array, size: number): BufferAttribute =>
  Object.assign(new BufferAttribute(values, size), { isStorageBufferAttribute: true });

export async function backendOf(renderer: WebGPURenderer, anyVersion: boolean): Promise<Backend> {
  if (!renderer?.isWebGPURenderer) throw new TypeError('live tangents need a WebGPURenderer');
  const unknown = `live tangents know the internals of three.js r${KNOWN_REVISIONS.join(', r')}, but this is r${REVISION}`;
  if (!anyVersion && !KNOWN_REVISIONS.includes(Number(REVISION)))
    throw new Error(`${unknown}. Update tangentry, or pass anyVersion: true to try it anyway`);

  await renderer.init();
  const { backend, _attributes: attributes } = renderer as unknown as Internals;
  if (!backend?.isWebGPUBackend)
    throw new Error('live tangents need WebGPU, but this WebGPURenderer is using WebGL');
  const changed = new Error(`${unknown}, and its WebGPURenderer is not as they expect`);
  if (!backend.device?.queue || !backend.get || !attributes?.update) throw changed;
  return {
    device: backend.device,
    isUploaded: (attribute) => backend.get(attribute).buffer !== undefined,
    upload(attribute) {
      attributes.update(attribute, STORAGE);
      const { buffer } = backend.get(attribute);
      const stride = attribute.itemSize * 4;
      const isStorage = buffer && buffer.usage & GPUBufferUsage.STORAGE;
      if (!isStorage || buffer.size !== attribute.count * stride) throw changed;
      return { buffer, stride };
    },
  };
}
