import type { BufferAttribute, Mesh } from 'three';
import type { StorageBufferAttribute, WebGPURenderer } from 'three/webgpu';
import code from '../../wgsl/three/move-copies.wgsl';
import { createBuffer } from '../gpu/buffers.js';
import { createKernel } from '../gpu/kernel.js';
import { VERTEX_BYTES, VERTEX_OFFSETS } from '../gpu/vertex-layout.js';
import { getOrAdd } from '../scene/cache.js';
import { createTangentGenerator } from '../tangents/generator.js';
import type { TangentGenerator, TangentMethod } from '../tangents/types.js';
import { nameOf, tangentsFor } from './add-tangents.js';
import { remapInPlace } from './attributes.js';
import { backendOf, isStorage, storageAttribute } from './internals.js';

export interface LiveTangentsOptions {
  /** Default `'mikktspace'`. */
  method?: TangentMethod;
  /**
   * The storage attribute that your compute node writes, if the material's `positionNode` reads it
   * in place of the geometry's positions. Those still give the rest pose.
   */
  position?: BufferAttribute;
  /** Tries a release of three.js that this version has not been tested with. */
  anyVersion?: boolean;
}

export interface LiveTangents {
  /** Write the first `count` positions of this. Any after them are copies, which follow by themselves. */
  readonly position: StorageBufferAttribute;
  /** The vertices that the geometry had before the call. */
  readonly count: number;
  /** Recomputes now. Drawing the mesh does so too, if a compute node has run or `position` was updated. */
  update(): void;
  /** Frees the pass's buffers. The mesh keeps its last normals and tangents. */
  dispose(): void;
}

const generators = new WeakMap<GPUDevice, Promise<TangentGenerator>>();

/** Gives the mesh tangents at rest, and makes storage attributes of all that the pass reads and writes. */
async function splitForPass(
  mesh: Mesh,
  isUploaded: (attribute: BufferAttribute) => boolean,
  options: LiveTangentsOptions & { generator: TangentGenerator },
) {
  const fail = (reason: string) =>
    new Error(`${nameOf(mesh)} cannot have live tangents: ${reason}`);
  const own = mesh.geometry.getAttribute('position');
  const count = own?.count;
  const given = options.position ?? (own && isStorage(own) ? own : undefined);
  if (given) {
    const isVec3 = given.array instanceof Float32Array && [3, 4].includes(given.itemSize);
    if (!isStorage(given) || !isVec3 || given.count !== count)
      throw fail('its position must be a storage attribute with three floats for each vertex');
  }

  // Checked before the geometry is changed.
  const generate: TangentGenerator['generate'] = async (geometry, settings) => {
    const result = await options.generator.generate(geometry, settings);
    if (given && result.remap.length > given.count && isUploaded(given)) {
      throw fail(
        'some vertices must split, but its positions are on the GPU already. Call this before the first compute or render',
      );
    }
    return result;
  };
  const { method } = options;
  const { finished, skipped } = await tangentsFor(mesh, [mesh], {
    method,
    overwrite: true,
    generator: { generate },
  });
  if (skipped.length > 0) throw fail(skipped[0].reason);

  const [{ geometry, remap, arrays, uvOrigin }] = finished;
  const rest = arrays();
  if (given && remap.length > given.count) remapInPlace(given, remap);
  const position = given ?? storageAttribute(rest.positions.slice(), 3);
  const normal = storageAttribute(rest.normals.slice(), 3);
  const tangent = storageAttribute(geometry.getAttribute('tangent').array as Float32Array, 4);
  if (!options.position || options.position === own) geometry.setAttribute('position', position);
  geometry.setAttribute('normal', normal).setAttribute('tangent', tangent);
  return {
    attributes: [position, normal, tangent],
    rest,
    uvOrigin,
    sources: remap.slice(count),
  };
}

/**
 * Keeps a mesh's normals and tangents exact while a compute node moves its positions. They are
 * recomputed on the GPU before the mesh is drawn, and nothing is read back.
 *
 * @example
 * const live = await addLiveTangents(renderer, mesh);
 * const positions = storage(live.position, 'vec3', live.count);
 * const sway = Fn(() => { positions.element(instanceIndex).z = sin(time); })().compute(live.count);
 * renderer.setAnimationLoop(() => { renderer.compute(sway); renderer.render(scene, camera); });
 */
export async function addLiveTangents(
  renderer: WebGPURenderer,
  mesh: Mesh,
  options: LiveTangentsOptions = {},
): Promise<LiveTangents> {
  if (!mesh?.isMesh) throw new TypeError('addLiveTangents takes a renderer and a Mesh');
  const { device, isUploaded, upload } = await backendOf(renderer, options.anyVersion ?? false);
  const generator = await getOrAdd(generators, device, () => createTangentGenerator(device));
  const { attributes, rest, uvOrigin, sources } = await splitForPass(mesh, isUploaded, {
    ...options,
    generator,
  });
  const [position] = attributes;

  const label = `${nameOf(mesh)}: live tangents`;
  const moveCopies =
    sources.length > 0 &&
    (await createKernel(device, { label, code, bindings: ['read-only-storage', 'storage'] }));
  const prepared = await generator.prepare(rest, {
    method: options.method,
    uvOrigin,
    recomputeNormals: true,
  });
  const sourceBuffer = createBuffer(device, label, GPUBufferUsage.STORAGE, sources);
  const uv = { buffer: prepared.vertexBuffer, offset: VERTEX_OFFSETS.uv, stride: VERTEX_BYTES };

  function bind(buffers: ReturnType<typeof upload>[]) {
    const [position, normal, tangent] = buffers;
    const pass = prepared.bind({ position, normal, tangent, uv });
    const group =
      moveCopies &&
      moveCopies.bind([{ buffer: sourceBuffer, size: sources.byteLength }, position.buffer]);
    function encode(encoder: GPUCommandEncoder): void {
      if (moveCopies && group) {
        const copying = encoder.beginComputePass({ label });
        moveCopies.dispatch(copying, group, sources.length);
        copying.end();
      }
      pass.encode(encoder);
    }
    return { buffers, encode };
  }

  let bound = bind(attributes.map(upload));
  let isDisposed = false;
  let computedFor: string | undefined;
  const state = () => `${renderer.info.compute.calls} ${position.version}`;

  function update(onlyIfStale = false): void {
    if (isDisposed) return;
    const buffers = attributes.map(upload);
    // Disposing of a geometry frees its buffers, and three.js makes new ones when it is next drawn.
    const isNew = buffers.some(({ buffer }, i) => buffer !== bound.buffers[i].buffer);
    if (isNew) bound = bind(buffers);
    else if (onlyIfStale && computedFor === state()) return;
    computedFor = state();
    const encoder = device.createCommandEncoder({ label });
    bound.encode(encoder);
    device.queue.submit([encoder.finish()]);
  }

  // three.js submits a render pass when it ends, so work submitted from here runs before it.
  const onBeforeRender = mesh.onBeforeRender.bind(mesh);
  mesh.onBeforeRender = (...args) => {
    onBeforeRender(...args);
    update(true);
  };
  return {
    position: position as StorageBufferAttribute,
    count: position.count - sources.length,
    update: () => update(),
    dispose() {
      isDisposed = true;
      prepared.destroy();
      sourceBuffer.destroy();
    },
  };
}
