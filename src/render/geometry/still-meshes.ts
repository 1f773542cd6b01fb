// Uploads meshes as they are, with the file's tangents or with generated ones.
import { createBuffer, writeBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { interleave, VERTEX_BYTES } from '../../gpu/vertex-layout.js';
import { restPrimitive } from '../../scene/animation/pose.js';
import type { Geometry } from '../../scene/geometry.js';
import type { Material, Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import type { TangentPass } from '../../tangents/types.js';
import { extraAttributes } from './extra-attributes.js';
import type { Job, Mesh, MeshBuffers } from './types.js';
import type { Part } from './parts.js';
import { drawableTangents } from './supplied-tangents.js';

/** The most work for one task, so that a page stays responsive while a large scene is uploaded. */
const VERTICES_PER_TASK = 2 ** 17;

/** Whether its tangents take long enough to prepare that they should wait until they are needed. */
export const isDense = ({ positions }: Primitive): boolean =>
  positions.length / 3 > VERTICES_PER_TASK;

const shadesByTangents = (material: Material) =>
  Boolean(
    material.normalMap ?? material.heightMap ?? material.clearcoatNormalMap ?? material.anisotropy,
  );

/** What a part's mesh starts from. */
export const sourceOf = ({ rigged }: Job, part: Part): Primitive =>
  rigged.has(part) ? restPrimitive(part.primitive) : part.primitive;

export function meshOf(
  { context, options, owner, rigged }: Job,
  part: Part,
  primitive: Primitive,
  buffers: MeshBuffers,
): Mesh {
  const { VERTEX, STORAGE, COPY_SRC } = GPUBufferUsage;
  const { values, shared } = extraAttributes(
    primitive,
    { withFileTangents: options.compareOwn, perVertex: options.compareOwn && rigged.has(part) },
    buffers.remap,
  );
  const label = `${primitive.name}: extras`;
  const extras = owner.add(
    createBuffer(context.device, label, VERTEX | STORAGE | COPY_SRC, values),
  );
  return { part, primitive, buffers, extras, sharedExtras: shared, owner };
}

/** Meshes in shared buffers, and the pass that recomputes their frames. */
export interface Batch {
  /** The index of its first mesh among those that were asked for. */
  first: number;
  buffers: Required<MeshBuffers>[];
  rebuild: TangentPass;
}

/** Puts the geometries, in order, in batches of up to VERTICES_PER_TASK. A dense one is alone. */
export async function prepareBatches(
  job: Job,
  geometries: Geometry[],
  recomputeNormals: boolean,
): Promise<Batch[]> {
  const options = { method: job.options.method, recomputeNormals };
  const countOf = (i: number) => geometries[i].positions.length / 3;
  const batches: Batch[] = [];
  for (let end = 0; end < geometries.length;) {
    const first = end;
    let count = countOf(end++);
    while (end < geometries.length && (count += countOf(end)) <= VERTICES_PER_TASK) end++;
    const generator = await job.context.generator();
    const merged = job.owner.add(
      await generator.prepareMerged(geometries.slice(first, end), options),
    );
    const buffers = merged.meshes.map(({ baseVertex, firstIndex, ...mesh }) => ({
      ...mesh,
      vertices: {
        buffer: merged.vertexBuffer,
        offset: baseVertex * VERTEX_BYTES,
        size: mesh.vertexCount * VERTEX_BYTES,
      },
      indices: { buffer: merged.indexBuffer, offset: firstIndex * 4, size: mesh.indexCount * 4 },
    }));
    batches.push({ first, buffers, rebuild: merged });
  }
  return batches;
}

/** Writes VERTICES_PER_TASK vertices, from `first` on. */
function writeVertices(
  device: GPUDevice,
  mesh: Mesh,
  tangents: Float32Array | undefined,
  first: number,
) {
  const { positions, normals, uvs } = tangentGeometry(mesh.primitive);
  const slice = (values: Float32Array, size: number) =>
    values.subarray(first * size, (first + VERTICES_PER_TASK) * size);
  const geometry = {
    positions: slice(positions, 3),
    normals: slice(normals, 3),
    uvs: slice(uvs, 2),
  };
  const vertices = interleave(geometry, tangents && slice(tangents, 4));
  writeBuffer(device, mesh.buffers.vertices.buffer, first * VERTEX_BYTES, vertices);
}

async function withOwnTangents(job: Job, parts: Part[]): Promise<Mesh[]> {
  const { device } = job.context;
  const { VERTEX, INDEX, STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  const primitives = parts.map((part) => sourceOf(job, part));
  const tangents = await drawableTangents(job.context, primitives);
  const meshes = await checked(device, 'uploading meshes', () =>
    primitives.map((primitive, i) => {
      const create = (what: string, usage: number, contents: number | ArrayBufferView) => {
        const buffer = createBuffer(
          device,
          `${primitive.name}: ${what}`,
          usage | STORAGE,
          contents,
        );
        return { buffer: job.owner.add(buffer), offset: 0, size: buffer.size };
      };
      const vertexCount = primitive.positions.length / 3;
      const mesh = meshOf(job, parts[i], primitive, {
        vertices: create('vertices', VERTEX | COPY_SRC | COPY_DST, vertexCount * VERTEX_BYTES),
        indices: create('indices', INDEX, primitive.indices),
        vertexCount,
        indexCount: primitive.indices.length,
      });
      if (!isDense(primitive)) writeVertices(device, mesh, tangents[i], 0);
      return mesh;
    }),
  );
  for (const [i, mesh] of meshes.entries()) {
    if (!isDense(mesh.primitive)) continue;
    for (let first = 0; first < mesh.buffers.vertexCount; first += VERTICES_PER_TASK)
      await checked(device, 'uploading meshes', () =>
        writeVertices(device, mesh, tangents[i], first),
      );
  }
  return meshes;
}

async function withGeneratedTangents(job: Job, parts: Part[]): Promise<Mesh[]> {
  const primitives = parts.map((part) => sourceOf(job, part));
  const batches = await prepareBatches(job, primitives.map(tangentGeometry), false);
  const meshes = batches.flatMap(({ buffers }) => buffers);
  return checked(job.context.device, 'uploading meshes', () =>
    parts.map((part, i) => meshOf(job, part, primitives[i], meshes[i])),
  );
}

/** In any order. */
export async function stillMeshes(job: Job, parts: Part[]): Promise<Mesh[]> {
  const { useOwn, deferTangents } = job.options;
  const keepsOwn = (part: Part) => {
    const primitive = sourceOf(job, part);
    const { tangents, material } = primitive;
    if (deferTangents && isDense(primitive) && !shadesByTangents(material)) return true;
    return useOwn && tangents;
  };
  const own = parts.filter(keepsOwn);
  const generated = parts.filter((part) => !keepsOwn(part));
  return [
    ...(own.length > 0 ? await withOwnTangents(job, own) : []),
    ...(generated.length > 0 ? await withGeneratedTangents(job, generated) : []),
  ];
}
