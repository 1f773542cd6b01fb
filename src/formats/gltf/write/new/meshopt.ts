// Compresses a new GLB's accessors with EXT_meshopt_compression. glTF-Transform's own pass has a fixed
// precision, and leaves positions and UVs unfiltered, so this one drives the codec itself.
import { Accessor, BufferUtils, ComponentTypeToTypedArray, type GLTF } from '@gltf-transform/core';
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { bytesOf } from '../../../../scene/bytes-of.js';
import { getOrAdd } from '../../../../scene/cache.js';
import type { Components } from '../../accessors.js';
import { readContainer, writeGlb } from '../../container.js';
import * as streams from './meshopt-streams.js';
import type { Stream } from './meshopt-streams.js';

type ComponentsConstructor = new (
  buffer: ArrayBufferLike,
  start: number,
  length: number,
) => Components;

/** Values that are already on a coarser grid are stored on that. */
const POSITION_BITS = 16;
const UV_STEP = 2 ** -16;
const DEFAULT_DIRECTION_BITS = 12;
/** A joint turns all that hangs from it, so rotations get more bits than normals. */
const CLIP_BITS = { rotation: 12, other: 14 };

const ARRAY_BUFFER = 34962;
const ELEMENT_ARRAY_BUFFER = 34963;

/** Those of one usage and stride share a buffer view, since each view costs 200 bytes of JSON. */
type Entry = Stream & { usage: string; target?: number };
type Read = (accessor: number) => Components;

function meshEntries(
  { accessors = [] }: GLTF.IGLTF,
  { primitives }: GLTF.IMesh,
  read: Read,
  directionBits?: number,
) {
  const bits = directionBits ?? DEFAULT_DIRECTION_BITS;
  const entries = new Map<number, Entry>();
  const positions = primitives.map(({ attributes }) => attributes.POSITION);
  const sides = positions.flatMap(
    (i) => accessors[i].max?.map((max, k) => max - (accessors[i].min?.[k] ?? 0)) ?? [],
  );
  // One grid for a whole mesh, so that no cracks open between its primitives.
  const finest = 2 ** (Math.ceil(Math.log2(Math.max(...sides) || 1)) - POSITION_BITS);
  const step = streams.stepFor(positions.map(read), finest);

  for (const { attributes, indices, targets = [] } of primitives) {
    const add = (index: number, usage: string, stream: Stream) =>
      entries.set(index, { ...stream, usage, target: ARRAY_BUFFER });
    const hasOneSet = 'WEIGHTS_0' in attributes && !('WEIGHTS_1' in attributes);
    const weights =
      directionBits && hasOneSet ? streams.weights(read(attributes.WEIGHTS_0)) : undefined;
    const stored: Record<string, (values: Components, count: number) => Stream> = {
      POSITION: (values) => streams.onGrid(values, step, 3),
      NORMAL: (values, count) => streams.directions(values, count, bits),
      TANGENT: (values, count) => streams.directions(values, count, bits),
      TEXCOORD: (values) => streams.onGrid(values, streams.stepFor([values], UV_STEP)),
      COLOR: (values) => streams.fractions(values, bits > 8),
      JOINTS: (values) => streams.joints(values, weights?.bytes),
      WEIGHTS: (values) => weights ?? { bytes: bytesOf(values) },
    };
    for (const [semantic, index] of Object.entries(attributes)) {
      const [usage] = semantic.split('_');
      add(index, usage, stored[usage](read(index), accessors[index].count));
    }
    for (const [semantic, index] of targets.flatMap((target) => Object.entries(target))) {
      const values = read(index);
      const isPosition = semantic === 'POSITION';
      const finestDelta = isPosition
        ? step
        : /NORMAL|TANGENT/.test(semantic)
          ? 2 ** -bits
          : UV_STEP;
      add(
        index,
        'target',
        streams.onGrid(values, streams.stepFor([values], finestDelta), isPosition ? 3 : 0),
      );
    }
    const bytes = bytesOf(read(indices as number));
    entries.set(indices as number, { bytes, usage: 'indices', target: ELEMENT_ARRAY_BUFFER });
  }
  return entries;
}

function clipEntries({ animations = [] }: GLTF.IGLTF, read: Read): [number, Entry][] {
  return animations.flatMap(({ channels, samplers }) =>
    channels.flatMap(({ sampler, target: { path } }): [number, Entry][] => {
      const { output, interpolation } = samplers[sampler];
      if (interpolation === 'CUBICSPLINE') return [];
      const values = read(output);
      if (path === 'rotation')
        return [[output, { ...streams.rotations(values, CLIP_BITS.rotation), usage: path }]];
      const largest = (values as Float32Array).reduce(
        (most, value) => Math.max(most, Math.abs(value)),
        0,
      );
      const finest = 2 ** (Math.ceil(Math.log2(largest)) - CLIP_BITS.other);
      return [
        [output, { ...streams.onGrid(values, streams.stepFor([values], finest)), usage: path }],
      ];
    }),
  );
}

/** Gives each 32-bit float its shortest spelling, and drops the defaults that the writer spells out. */
function shortened(key: string, value: unknown): unknown {
  if ((key === 'byteOffset' && value === 0) || (key === 'interpolation' && value === 'LINEAR'))
    return undefined;
  if (typeof value !== 'number' || Number.isInteger(value) || Math.fround(value) !== value)
    return value;
  for (let digits = 6; ; digits++) {
    const short = Number(value.toPrecision(digits));
    if (Math.fround(short) === value) return short;
  }
}

/**
 * @param glb With no sparse accessor and no interleaved view.
 * @param directionBits Of normals and tangents. Giving it also quantises clips and joint weights; at up
 *   to 8, colours take bytes too.
 */
export async function compressWithMeshopt(
  glb: Uint8Array,
  directionBits?: number,
): Promise<Uint8Array> {
  await MeshoptEncoder.ready;
  const { json, binary = new Uint8Array() } = readContainer(glb, 'the new GLB');
  const { accessors = [], bufferViews: oldViews = [], meshes = [], images = [] } = json;
  if (accessors.length === 0) return glb;
  const read: Read = (index) => {
    const { bufferView = 0, byteOffset = 0, componentType, type, count } = accessors[index];
    const start = binary.byteOffset + (oldViews[bufferView].byteOffset ?? 0) + byteOffset;
    const Type = ComponentTypeToTypedArray[componentType] as ComponentsConstructor;
    return new Type(binary.buffer, start, count * Accessor.getElementSize(type));
  };
  const entries = new Map([
    ...meshes.flatMap((mesh) => [...meshEntries(json, mesh, read, directionBits)]),
    ...(directionBits ? clipEntries(json, read) : []),
  ]);
  const groups = new Map<string, [GLTF.IAccessor, Entry][]>();
  accessors.forEach((accessor, i) => {
    const entry = entries.get(i) ?? { bytes: bytesOf(read(i)), usage: 'other' };
    const key = [entry.usage, entry.filter, entry.bytes.length / accessor.count].join();
    getOrAdd(groups, key, () => []).push([accessor, entry]);
  });

  const chunks: Uint8Array[] = [];
  const lengths = [0, 0];
  /** Takes room in the GLB's own buffer, or in the second, which stands for the decoded data. */
  function place(buffer: number, { length: byteLength }: Uint8Array) {
    const byteOffset = lengths[buffer];
    lengths[buffer] += BufferUtils.padNumber(byteLength);
    return { buffer, byteOffset, byteLength };
  }
  const store = (bytes: Uint8Array) => (chunks.push(BufferUtils.pad(bytes)), place(0, bytes));
  const views: GLTF.IBufferView[] = [];
  for (const image of images) {
    const { byteOffset = 0, byteLength } = oldViews[image.bufferView as number];
    image.bufferView = views.push(store(binary.subarray(byteOffset, byteOffset + byteLength))) - 1;
  }
  for (const members of groups.values()) {
    const [[first, { bytes, filter, target }]] = members;
    const byteStride = bytes.length / first.count;
    let count = 0;
    for (const [accessor, { fields }] of members) {
      Object.assign(accessor, fields, { bufferView: views.length, byteOffset: count * byteStride });
      count += accessor.count;
    }
    const data = BufferUtils.concat(members.map(([, entry]) => entry.bytes));
    const mode = target === ELEMENT_ARRAY_BUFFER ? 'TRIANGLES' : 'ATTRIBUTES';
    const packed = store(MeshoptEncoder.encodeGltfBuffer(data, count, byteStride, mode, 0));
    views.push({
      ...place(1, data),
      byteStride: target === ARRAY_BUFFER ? byteStride : undefined,
      target,
      extensions: { EXT_meshopt_compression: { ...packed, byteStride, count, mode, filter } },
    });
  }

  json.bufferViews = views;
  json.buffers = [
    { byteLength: lengths[0] },
    { byteLength: lengths[1], extensions: { EXT_meshopt_compression: { fallback: true } } },
  ];
  for (const list of ['extensionsUsed', 'extensionsRequired'] as const)
    json[list] = [...(json[list] ?? []), 'EXT_meshopt_compression', 'KHR_mesh_quantization'];
  return writeGlb(
    JSON.parse(JSON.stringify(json, shortened)) as GLTF.IGLTF,
    BufferUtils.concat(chunks),
  );
}
