// Meshes whose vertices compute passes move: by displacement, a clip or the `deform` setting.
import { writeBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { interleave } from '../../gpu/vertex-layout.js';
import { sceneBounds } from '../../scene/bounds.js';
import { remapAttribute, type Geometry } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import type { TangentMesh } from '../../tangents/types.js';
import { createRigger } from '../animation/rig.js';
import { DEFORM_KERNEL, deformationModifier } from './deformation.js';
import { DISPLACE_KERNEL, displacementModifier } from './displacement.js';
import type { Job, Mesh } from './types.js';
import { heightUnitOf, type Part } from './parts.js';
import { IDENTITY } from './placement.js';
import { createPose } from './pose.js';
import { sharedBorderEdges } from './shared-borders.js';
import { meshOf, prepareTangents, sourceOf, stillMeshes } from './still-meshes.js';
import { pointsOnEdges, subdivide } from './subdivide.js';
import { comparableTangents } from './supplied-tangents.js';

/** For parts that a clip moves, and whose frames follow the skin as they would in an engine. */
export async function withCarriedFrames(job: Job, parts: Part[]): Promise<Mesh[]> {
  if (parts.length === 0) return [];
  const { context, subject, options } = job;
  const rigFor = await createRigger(context, subject.scene);
  const meshes = await stillMeshes(job, parts);
  return checked(context.device, 'uploading skins and morph targets', () =>
    meshes.map((mesh) => {
      const rig = rigFor(mesh, { hasOwnTangents: options.useOwn, keepTangents: false });
      return {
        ...mesh,
        pose: createPose(context.device, mesh, { clip: { rig, rebuilds: false } }),
      };
    }),
  );
}

const isFlatShaded = ({ generatedNormals, indices }: Primitive) =>
  generatedNormals === true && indices.every((vertex, corner) => vertex === corner);

/**
 * The geometry with its triangles scattered. Those that lie in one plane at rest would otherwise be
 * welded, and stay smooth when a clip folds them.
 */
function scattered(primitive: Primitive): Geometry {
  const { reach = 1 } = sceneBounds({ instances: [{ name: '', primitive, transform: IDENTITY }] });
  // Irrational steps never repeat an offset.
  const steps = [Math.SQRT2, Math.sqrt(3), Math.sqrt(5)];
  const offsetAt = (i: number) => reach * ((Math.floor(i / 9) * steps[i % 3]) % 1);
  const positions = primitive.positions.map((value, i) => value + offsetAt(i));
  return { ...tangentGeometry(primitive), positions, quads: undefined };
}

/** Puts the primitive's own vertices in a prepared mesh, with these tangents or else generated ones. */
function resetVertices(
  device: GPUDevice,
  mesh: TangentMesh,
  primitive: Primitive,
  own?: Float32Array,
) {
  const tangents = own && remapAttribute(comparableTangents(own, primitive.normals), 4, mesh.remap);
  writeBuffer(
    device,
    mesh.vertexBuffer,
    0,
    interleave(tangentGeometry(primitive), tangents, mesh.remap),
  );
  if (tangents) return;
  const encoder = device.createCommandEncoder({ label: 'tangents at rest' });
  mesh.encode(encoder);
  device.queue.submit([encoder.finish()]);
}

/**
 * For parts whose normals and tangents the tangent pass recomputes.
 *
 * @param segments How far to subdivide each part that is displaced.
 */
export async function withRebuiltFrames(
  job: Job,
  parts: Part[],
  segments: Map<Part, number>,
  rebuildsInClip: (part: Part) => boolean,
): Promise<Mesh[]> {
  if (parts.length === 0) return [];
  const { subject, context, options, owner, rigged } = job;
  const { device } = context;
  const displaceKernel = options.displace ? await context.kernel(DISPLACE_KERNEL) : undefined;
  const deformKernel = options.deform ? await context.kernel(DEFORM_KERNEL) : undefined;
  const rigFor = rigged.size > 0 ? await createRigger(context, subject.scene) : undefined;
  const primitives = await Promise.all(
    parts.map(async (part) => {
      const source = sourceOf(job, part);
      const count = segments.get(part);
      return count ? subdivide(context, source, count, rigged.has(part)) : source;
    }),
  );
  const sharedBorders =
    segments.size > 0 && subject.scene.instances.length > 1
      ? sharedBorderEdges(subject.scene, subject.space)
      : undefined;
  const staysFlat = parts.map((part, i) => rigged.has(part) && isFlatShaded(primitives[i]));
  const geometries = primitives.map((one, i) => (staysFlat[i] ? scattered : tangentGeometry)(one));
  const prepared = await prepareTangents(job, geometries, true);

  function meshFor(part: Part, i: number): Mesh {
    const primitive = primitives[i];
    const rebuild = prepared[i];
    const isRigged = rigged.has(part);
    const mesh = meshOf(job, part, primitive, rebuild);
    const own = isRigged && options.compareOwn ? primitive.tangents : undefined;
    if (own || staysFlat[i]) resetVertices(device, rebuild, primitive, own);

    // Displacement comes before the skin, which may scale the mesh.
    const heightUnit = isRigged ? heightUnitOf(primitive) : part.heightUnit;
    const input = { device, part: { ...part, heightUnit }, primitive, mesh: rebuild, owner };
    const borders = sharedBorders?.get(part.primitive) ?? [];
    const pinned = pointsOnEdges(part.primitive, segments.get(part) ?? 1, borders);
    const rigOptions = { hasOwnTangents: own !== undefined, keepTangents: options.compareOwn };
    const rig = isRigged ? rigFor?.(mesh, rigOptions) : undefined;
    const pose = createPose(device, mesh, {
      displace:
        displaceKernel && displacementModifier({ ...input, kernel: displaceKernel }, pinned),
      clip: rig && { rig, rebuilds: rebuildsInClip(part) },
      deform:
        deformKernel && deformationModifier({ ...input, kernel: deformKernel }, subject.bounds),
      rebuild,
    });
    return { ...mesh, pose };
  }
  return checked(device, 'uploading meshes', () => parts.map(meshFor));
}
