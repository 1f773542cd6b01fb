// Meshes whose vertices compute passes move: by displacement, a clip or the `deform` setting.
import { writeBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import { interleave } from '../../gpu/vertex-layout.js';
import { sceneBounds } from '../../scene/bounds.js';
import { remapAttribute, type Geometry } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import { createRigger } from '../animation/rig.js';
import { DEFORM_KERNEL, deformationModifier } from './deformation.js';
import { DISPLACE_KERNEL, displacementModifier } from './displacement.js';
import type { Job, Mesh, MeshBuffers } from './types.js';
import { heightUnitOf, type Part } from './parts.js';
import { IDENTITY } from './placement.js';
import { withPose, type MovingMesh } from './pose.js';
import { sharedBorderEdges } from './shared-borders.js';
import { meshOf, prepareBatches, sourceOf, stillMeshes, type Batch } from './still-meshes.js';
import { pointsOnEdges, subdivide } from './subdivide.js';
import { comparableTangents } from './supplied-tangents.js';

/** For parts that a clip moves, and whose frames follow the skin as they would in an engine. */
export async function withCarriedFrames(job: Job, parts: Part[]): Promise<Mesh[]> {
  if (parts.length === 0) return [];
  const { context, subject, options } = job;
  const rigFor = await createRigger(context, subject.scene);
  const meshes = await stillMeshes(job, parts);
  return checked(context.device, 'uploading skins and morph targets', () =>
    withPose(
      context.device,
      meshes.map((mesh) => ({
        mesh,
        rig: rigFor(mesh, { hasOwnTangents: options.useOwn, keepTangents: false }),
      })),
    ),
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

/** Puts the primitive's own vertices in a prepared mesh, with these tangents or else none. */
function resetVertices(
  device: GPUDevice,
  { vertices, remap }: Required<MeshBuffers>,
  primitive: Primitive,
  own?: Float32Array,
) {
  const tangents = own && remapAttribute(comparableTangents(own, primitive.normals), 4, remap);
  const data = interleave(tangentGeometry(primitive), tangents, remap);
  writeBuffer(device, vertices.buffer, vertices.offset, data);
}

/**
 * For parts whose normals and tangents the tangent pass recomputes. It does so for a whole batch at
 * a time, so they must be alike: all displaced or none, and all rigged or none.
 *
 * @param segments How far to subdivide each part that is displaced.
 * @param inClips Whether to recompute them after a clip's passes too.
 */
export async function withRebuiltFrames(
  job: Job,
  parts: Part[],
  segments: Map<Part, number>,
  inClips: boolean,
): Promise<Mesh[]> {
  const { subject, context, options, owner } = job;
  const { device } = context;
  const isDisplaced = segments.has(parts[0]);
  const isRigged = job.rigged.has(parts[0]);
  const displaceKernel = isDisplaced ? await context.kernel(DISPLACE_KERNEL) : undefined;
  const deformKernel = options.deform ? await context.kernel(DEFORM_KERNEL) : undefined;
  const rigFor = isRigged ? await createRigger(context, subject.scene) : undefined;
  const primitives = await Promise.all(
    parts.map(async (part) => {
      const source = sourceOf(job, part);
      const count = segments.get(part);
      return count ? subdivide(context, source, count, isRigged) : source;
    }),
  );
  const sharedBorders =
    isDisplaced && subject.scene.instances.length > 1
      ? sharedBorderEdges(subject.scene, subject.space)
      : undefined;
  const staysFlat = primitives.map((primitive) => isRigged && isFlatShaded(primitive));
  const geometries = primitives.map((one, i) => (staysFlat[i] ? scattered : tangentGeometry)(one));

  function movingMesh(i: number, buffers: Required<MeshBuffers>): MovingMesh {
    const part = parts[i];
    const primitive = primitives[i];
    const mesh = meshOf(job, part, primitive, buffers);
    const own = isRigged && options.compareOwn ? primitive.tangents : undefined;
    if (own) resetVertices(device, buffers, primitive, own);

    // Displacement comes before the skin, which may scale the mesh.
    const heightUnit = isRigged ? heightUnitOf(primitive) : part.heightUnit;
    const input = { device, part: { ...part, heightUnit }, primitive, mesh: buffers, owner };
    const borders = sharedBorders?.get(part.primitive) ?? [];
    const pinned = pointsOnEdges(part.primitive, segments.get(part) ?? 1, borders);
    return {
      mesh,
      displace:
        displaceKernel && displacementModifier({ ...input, kernel: displaceKernel }, pinned),
      rig: rigFor?.(mesh, { hasOwnTangents: own !== undefined, keepTangents: options.compareOwn }),
      deform:
        deformKernel && deformationModifier({ ...input, kernel: deformKernel }, subject.bounds),
    };
  }

  /** Moves scattered triangles back, and gives them their tangents at rest. */
  function gatherScattered({ first, buffers, rebuild }: Batch): void {
    const flat = [...buffers.keys()].filter((i) => staysFlat[first + i]);
    if (flat.length === 0) return;
    for (const i of flat) resetVertices(device, buffers[i], primitives[first + i]);
    const encoder = device.createCommandEncoder({ label: 'tangents at rest' });
    rebuild.encode(encoder);
    device.queue.submit([encoder.finish()]);
  }

  const batches = await prepareBatches(job, geometries, true);
  return checked(device, 'uploading meshes', () =>
    batches.flatMap((batch) => {
      gatherScattered(batch);
      const moving = batch.buffers.map((buffers, i) => movingMesh(batch.first + i, buffers));
      return withPose(device, moving, { pass: batch.rebuild, inClips });
    }),
  );
}
