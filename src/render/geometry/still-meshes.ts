// Uploads meshes as they are, with the file's tangents or with generated ones.
import { createBuffer, writeBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { interleave, VERTEX_BYTES } from '../../gpu/vertex-layout.js';
import { restPrimitive } from '../../scene/animation/pose.js';
import type { Geometry } from '../../scene/geometry.js';
import type { Material, Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import type { TangentMesh } from '../../tangents/types.js';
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

export async function prepareTangents(
  job: Job,
  geometries: Geometry[],
  recomputeNormals: boolean,
): Promise<TangentMesh[]> {
  const generator = await job.context.generator();
  const tangentOptions = { method: job.options.method, recomputeNormals };
  const meshes: TangentMesh[] = [];
  for (let end = 0; end < geometries.length;) {
    const start = end;
    for (let vertices = 0; end < geometries.length && vertices < VERTICES_PER_TASK; end++)
      vertices += geometries[end].positions.length / 3;
    for (const mesh of await generator.prepareBatch(geometries.slice(start, end), tangentOptions))
      meshes.push(job.owner.add(mesh));
  }
  return meshes;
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
  writeBuffer(device, mesh.buffers.vertexBuffer, first * VERTEX_BYTES, vertices);
}

async function withOwnTangents(job: Job, parts: Part[]): Promise<Mesh[]> {
  const { device } = job.context;
  const { VERTEX, INDEX, STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  const primitives = parts.map((part) => sourceOf(job, part));
  const tangents = await drawableTangents(job.context, primitives);
  const meshes = await checked(device, 'uploading meshes', () =>
    primitives.map((primitive, i) => {
      const create = (what: string, usage: number, contents: number | ArrayBufferView) =>
        job.owner.add(
          createBuffer(device, `${primitive.name}: ${what}`, usage | STORAGE, contents),
        );
      const vertexCount = primitive.positions.length / 3;
      const mesh = meshOf(job, parts[i], primitive, {
        vertexBuffer: create('vertices', VERTEX | COPY_SRC | COPY_DST, vertexCount * VERTEX_BYTES),
        indexBuffer: create('indices', INDEX, primitive.indices),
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
  const meshes = await prepareTangents(job, primitives.map(tangentGeometry), false);
  return checked(job.context.device, 'uploading meshes', () =>
    parts.map((part, i) => meshOf(job, part, primitives[i], meshes[i])),
  );
}

/** In any order. */
export async function stillMeshes(job: Job, parts: Part[]): Promise<Mesh[]> {
  const { useOwn, skipUnusedTangents, deferTangents } = job.options;
  const keepsOwn = (part: Part) => {
    const primitive = sourceOf(job, part);
    const { tangents, material } = primitive;
    if (deferTangents && isDense(primitive) && !shadesByTangents(material)) return true;
    return (
      (useOwn && tangents) || (skipUnusedTangents && !material.normalMap && !material.heightMap)
    );
  };
  const own = parts.filter(keepsOwn);
  const generated = parts.filter((part) => !keepsOwn(part));
  return [
    ...(own.length > 0 ? await withOwnTangents(job, own) : []),
    ...(generated.length > 0 ? await withGeneratedTangents(job, generated) : []),
  ];
}
