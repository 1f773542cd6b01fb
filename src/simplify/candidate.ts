// Makes a light model by one method: reduce, unwrap, bake, and put the pieces back in their nodes.
import { poseScene } from '../scene/animation/pose.js';
import { getOrAdd } from '../scene/cache.js';
import type { Instance, Scene } from '../scene/scene.js';
import { withCompactClips } from './encode/clips.js';
import { withOneUvSet, withoutInstancing } from './encode/plain.js';
import { groupMaterials, type MaterialGroup } from './model/material-groups.js';
import type { Surface } from './model/surface.js';
import { hasBudget, type LevelPlan } from './options.js';
import type { Progress } from './progress.js';
import { reduce, type Reduction } from './reduce/reduce.js';
import { createWorkMesh, type WorkMesh } from './reduce/work-mesh.js';
import type { Stages } from './stages.js';
import { bakeAtlas, type Baker } from './transfer/bake-atlas.js';
import { withBakedMaterials } from './transfer/materials.js';
import { createPieces, type Piece } from './transfer/pieces.js';
import type { Method, SimplifyOptions } from './types.js';

/** What making a candidate needs. */
export interface Workshop {
  heavy: Scene;
  surface: Surface;
  options: SimplifyOptions;
  bake: Baker;
  stages: Stages;
  /** By method. A work mesh keeps the order of its collapses, so a second budget costs little. */
  workMeshes: Map<string, { groups: MaterialGroup[]; mesh: WorkMesh }>;
}

export interface Candidate extends Omit<Reduction, 'mesh'>, LevelPlan {
  method: Method;
  scene: Scene;
  pieces: Piece[];
  /** The heavy model's parts of which no shell is left. */
  lostParts: Instance[];
  /** Absent if nothing was baked. */
  charts?: number;
  warnings: string[];
}

/** The hierarchy is kept if anything needs it, or if every body has a node of its own. */
function sceneOf(pieces: Piece[], { heavy, surface }: Workshop): Scene {
  const { name, nodes, skins, clips, variants, unread } = heavy;
  const instances = pieces.flatMap(({ body, primitive }) =>
    body.placements.map((placement) => ({ ...placement, primitive })),
  );
  const usesNodes =
    clips?.length || surface.bodies.some(({ placements }) => placements[0].node !== undefined);
  if (!nodes || !usesNodes) return { name, instances, warnings: [], variants, unread };
  return poseScene({ name, instances, warnings: [], variants, unread, skins, clips }, nodes);
}

function partsWithout({ parts, partOf, indices, shells }: Surface, left: Set<number>): Instance[] {
  const isLeft = new Uint8Array(parts.length);
  shells.labels.forEach((shell, triangle) => {
    const part = partOf[indices[triangle * 3]];
    isLeft[part] ||= Number(left.has(shell));
  });
  return parts.filter((_, i) => !isLeft[i]);
}

function workMeshFor({ surface, options, workMeshes }: Workshop, { uvs, baked }: Method) {
  return getOrAdd(workMeshes, `${uvs} ${baked}`, () => {
    // A second normal map would need a second UV set, so kept materials then keep their own.
    const method = { uvs, baked: baked && options.preset !== 'ar', remeshed: false };
    const groups = groupMaterials(
      surface.parts.map(({ primitive }) => primitive),
      method,
    );
    return { groups, mesh: createWorkMesh(surface, groups) };
  });
}

/** The scene as it will be written, and warnings of what that loses. */
function finished(scene: Scene, options: SimplifyOptions) {
  const lost = new Set<string>();
  const plain =
    options.preset === 'ar'
      ? withoutInstancing(withOneUvSet(scene, ({ name }) => lost.add(name)))
      : scene;
  const text = `${scene.name}: maps on a second UV set were dropped from ${[...lost].join(', ')}`;
  return {
    scene: withCompactClips(plain, hasBudget(options)),
    warnings: lost.size > 0 ? [text] : [],
  };
}

export async function createCandidate(
  workshop: Workshop,
  method: Method,
  { budget, size }: LevelPlan,
  progress: Progress,
): Promise<Candidate> {
  const { heavy, surface, options, stages } = workshop;
  const { name } = heavy;
  const { groups, mesh: whole } = await stages.time('weld', () => workMeshFor(workshop, method));
  const settings = { budget, remeshed: method.remeshed, keepHidden: options.keepHidden };
  const { mesh, ...reduction } = await stages.time('reduce', () =>
    reduce(whole, settings, progress.span(0, 0.35)),
  );
  const { pieces: unbaked, layout } = await stages.time('unwrap', () =>
    createPieces(mesh, { name, size }, progress.span(0.35, 0.5)),
  );

  let pieces = unbaked;
  if (layout) {
    const [own, toBake] = [true, false].map((isOwn) =>
      unbaked.filter(({ group }) => (group.kind === 'own') === isOwn),
    );
    const merged = surface.parts.filter((_, i) => groups[i].kind === 'atlas');
    const atlas = { name, size, ao: options.ao, merged };
    const baked = await stages.time('bake', () =>
      bakeAtlas(workshop.bake, toBake, surface.bodies, atlas, progress.span(0.5, 1)),
    );
    pieces = [...withBakedMaterials(toBake, baked), ...own];
  }
  return {
    ...reduction,
    ...finished(sceneOf(pieces, workshop), options),
    method,
    budget,
    size,
    lostParts: method.remeshed ? [] : partsWithout(surface, new Set(mesh.shells)),
    pieces,
    charts: layout?.charts,
  };
}
