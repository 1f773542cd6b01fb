// Vertex and index buffers for a scene's parts. Tangents, displacement, clips and deformation change them.
import type { Resources } from '../../gpu/resources.js';
import { getOrAdd } from '../../scene/cache.js';
import { animatedParts } from '../animation/moment.js';
import type { RenderContext } from '../context.js';
import type { ResolvedSettings } from '../settings/settings.js';
import { chooseSegments } from './displacement.js';
import { withCarriedFrames, withRebuiltFrames } from './moving-meshes.js';
import type { Part } from './parts.js';
import { stillMeshes } from './still-meshes.js';
import type { Mesh, MeshOptions, Subject } from './types.js';

export function meshOptions({
  tangents,
  view,
  relief,
  subdivisions,
  deform,
  animation,
  animatedFrames,
}: ResolvedSettings): MeshOptions {
  const compareOwn = view === 'tangent-error';
  // The file's tangents belong to the mesh at rest, so the heat map shows it at rest.
  const displace = relief === 'displacement' && !compareOwn;
  return {
    method: tangents === 'file' ? 'mikktspace' : tangents,
    useOwn: tangents === 'file' && !compareOwn,
    compareOwn,
    displace,
    subdivisions: displace ? subdivisions : undefined,
    deform: deform !== 'none' && !compareOwn,
    animate: animation === undefined ? undefined : animatedFrames,
  };
}

const VIEWS_WITHOUT_TANGENTS = [
  'shaded',
  'normal',
  'geometric-normal',
  'uv',
  'diffuse',
  'specular',
];

/** Whether the image depends on tangents even where the material does not. */
export const showsTangents = ({ view, frames, splits, lighting }: ResolvedSettings): boolean =>
  !VIEWS_WITHOUT_TANGENTS.includes(view) || frames || splits || lighting === 'per-vertex';

/** A mesh for each part, in their order. */
export async function createMeshes(
  context: RenderContext,
  subject: Subject,
  options: MeshOptions,
  owner: Resources,
): Promise<Mesh[]> {
  const { parts } = subject;
  const deforms = options.animate && animatedParts(subject.scene).deforms;
  const rigged = new Set(parts.filter(({ instances }) => deforms?.(instances[0])));
  const job = { subject, context, options, owner, rigged };
  const segments = chooseSegments(
    context.device,
    options.displace ? parts : [],
    options.subdivisions,
  );
  // glTF has a mesh without normals shaded flat in every pose.
  const rebuildsInClip = (part: Part) =>
    options.animate === 'rebuilt' || options.compareOwn || part.primitive.generatedNormals === true;
  const rebuilds = (part: Part) =>
    options.deform || segments.has(part) || (rigged.has(part) && rebuildsInClip(part));

  const others = parts.filter((part) => !rebuilds(part));
  let meshes = [
    ...(await stillMeshes(
      job,
      others.filter((part) => !rigged.has(part)),
    )),
    ...(await withCarriedFrames(
      job,
      others.filter((part) => rigged.has(part)),
    )),
  ];
  const alike = new Map<string, Part[]>();
  for (const part of parts.filter(rebuilds)) {
    const motions = String([segments.has(part), rigged.has(part), rebuildsInClip(part)]);
    getOrAdd(alike, motions, () => []).push(part);
  }
  for (const group of alike.values())
    meshes = meshes.concat(await withRebuiltFrames(job, group, segments, rebuildsInClip(group[0])));
  const byPart = new Map(meshes.map((mesh) => [mesh.part, mesh]));
  return parts.flatMap((part) => byPart.get(part) ?? []);
}
