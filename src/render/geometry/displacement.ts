// Displacement mapping: choosing the tessellation level, and the pass that moves the vertices.
import code from '../../../wgsl/render/geometry/displace.wgsl';
import structs from '../../../wgsl/render/geometry/displace.wgsl?structs';
import { createBuffer, maxBindingBytes, writeBuffer } from '../../gpu/buffers.js';
import type { KernelDescriptor } from '../../gpu/kernel.js';
import { packStruct, wordOffset } from '../../gpu/structs.js';
import { VERTEX_BYTES } from '../../gpu/vertex-layout.js';
import { weldEqual } from '../../mesh/weld.js';
import { surfaceAreas } from '../../scene/map-scale.js';
import type { Primitive, TextureSlot } from '../../scene/scene.js';
import { slotUvs } from '../../scene/uv-sets.js';
import { heightSampler } from '../materials/height-sampler.js';
import type { Part } from './parts.js';
import type { VertexModifier, ModifierInput } from './pose.js';
import { gridPointCount } from './subdivide.js';

export const DISPLACE_KERNEL: KernelDescriptor = {
  label: 'displace',
  code,
  bindings: [
    'uniform',
    'read-only-storage',
    'read-only-storage',
    'storage',
    'unfilterable-texture',
  ],
};

/** The triangles that automatic subdivision may draw in a whole scene. */
const TRIANGLE_BUDGET = 600_000;
/** The fraction of a storage binding for subdivided vertices. The rest is for tangent splits. */
const BINDING_FRACTION = 0.8;

const { Displacement, Sample } = structs;
const SAMPLE_WORDS = Sample.size / 4;
const [NORMAL, NEXT, UV] = ['normalObjectSpace', 'next', 'uv'].map((field) =>
  wordOffset(Sample, field),
);

/** The end of a linked list, as in the shader. */
const END = 0xffffffff;

/** The mean distance between neighbouring vertices, in texels of the height map. */
function texelSpacing(primitive: Primitive, slot: TextureSlot): number {
  const { positions, indices } = primitive;
  const { uvArea } = surfaceAreas(positions, slotUvs(primitive, slot), indices);
  return Math.sqrt((uvArea * slot.image.width * slot.image.height) / (indices.length / 6));
}

/** Segments per edge for each part with a height map: `asked`, or else about one per texel. */
export function chooseSegments(
  device: GPUDevice,
  parts: Part[],
  asked: number | undefined,
): Map<Part, number> {
  const mapped = parts.flatMap((part) => {
    const { primitive } = part;
    const slot = primitive.material.heightMap;
    if (!slot) return [];
    return [
      {
        part,
        triangles: primitive.indices.length / 3,
        ideal: asked ?? texelSpacing(primitive, slot),
      },
    ];
  });
  const drawn = mapped.reduce(
    (sum, { part, triangles, ideal }) => sum + part.instanceCount * triangles * ideal ** 2,
    0,
  );
  const coarsening = Math.min(1, Math.sqrt(TRIANGLE_BUDGET / drawn));
  const maxVertices = (BINDING_FRACTION * maxBindingBytes(device)) / VERTEX_BYTES;

  return new Map(
    mapped.map(({ part, triangles, ideal }) => {
      const segments = asked ?? Math.max(1, Math.floor(ideal * coarsening));
      let most = segments;
      while (most > 1 && triangles * gridPointCount(most) > maxVertices) most--;
      if (asked !== undefined && most < asked)
        throw new RangeError(
          `${part.primitive.name}: ${asked} subdivisions are too many for this device; the most is ${most}`,
        );
      return [part, most];
    }),
  );
}

/** For each position, a linked list of the distinct normals and UVs that meet there. */
function sampleLists(
  primitive: Primitive,
  slot: TextureSlot,
): { firsts: Uint32Array; samples: Uint32Array } {
  const { positions, normals } = primitive;
  const uvs = slotUvs(primitive, slot);
  const firsts = weldEqual(positions);
  const duplicates = weldEqual(uvs, 2, weldEqual(normals, 3, firsts));
  const samples = new Uint32Array(firsts.length * SAMPLE_WORDS);
  const floats = new Float32Array(samples.buffer);
  firsts.forEach((first, vertex) => {
    if (duplicates[vertex] !== vertex) return;
    const at = vertex * SAMPLE_WORDS;
    for (let i = 0; i < 3; i++) floats[at + NORMAL + i] = normals[vertex * 3 + i];
    for (let i = 0; i < 2; i++) floats[at + UV + i] = uvs[vertex * 2 + i];
    const link = first * SAMPLE_WORDS + NEXT;
    samples[at + NEXT] = first === vertex ? END : samples[link];
    if (first !== vertex) samples[link] = vertex;
  });
  return { firsts, samples };
}

/** Undefined for a part with no height map. Vertices at the positions of `pinned` do not move. */
export function displacementModifier(
  { device, kernel, part, primitive, mesh, owner }: ModifierInput,
  pinned: number[],
): VertexModifier | undefined {
  const slot = primitive.material.heightMap;
  const map = part.material.heightMap;
  if (!slot || !map) return undefined;
  const label = `${primitive.name}: displacement`;
  const { firsts, samples } = sampleLists(primitive, slot);
  const mipLevel = Math.log2(Math.max(1, texelSpacing(primitive, slot)));
  const uniforms = owner.add(
    createBuffer(
      device,
      label,
      GPUBufferUsage.UNIFORM | GPUBufferUsage.COPY_DST,
      Displacement.size,
    ),
  );
  const still = new Set(pinned.map((vertex) => firsts[vertex]));
  const heads = mesh.remap.map((vertex) => (still.has(firsts[vertex]) ? END : firsts[vertex]));
  const lists = [heads, samples].map((data) =>
    owner.add(createBuffer(device, label, GPUBufferUsage.STORAGE, data)),
  );
  const view = map.texture.createView({ label });
  const bindGroup = kernel.bind([uniforms, ...lists, mesh.vertices, view]);
  return (pass, { depth, midLevel }) => {
    const values = {
      heightSampler: heightSampler(map),
      depthObjectSpace: depth * part.heightUnit,
      midLevel,
      mipLevel,
    };
    writeBuffer(device, uniforms, 0, packStruct(Displacement, values));
    kernel.dispatch(pass, bindGroup, mesh.vertexCount);
  };
}
