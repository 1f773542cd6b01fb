// Makes a light model by one method: reduce, unwrap, bake, and put the pieces back in their nodes.
import { poseScene } from '../scene/animation/pose.js';
import type { Instance, Scene } from '../scene/scene.js';
import { groupMaterials } from './model/material-groups.js';
import type { Surface } from './model/surface.js';
import type { LevelPlan } from './options.js';
import type { Progress } from './progress.js';
import { reduce, type Reduction } from './reduce/reduce.js';
import { createWorkMesh } from './reduce/work-mesh.js';
import { bakeAtlas } from './transfer/bake-atlas.js';
import { withBakedMaterials } from './transfer/materials.js';
import { createPieces, type Piece } from './transfer/pieces.js';
import type { Method, SimplifyOptions } from './types.js';

export interface Job extends LevelPlan {
  device?: GPUDevice;
  heavy: Scene;
  surface: Surface;
  options: SimplifyOptions;
}

export interface Candidate extends Omit<Reduction, 'mesh'> {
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
function sceneOf(pieces: Piece[], { heavy, surface }: Job): Scene {
  const { name, nodes, skins, clips, variants } = heavy;
  const instances = pieces.flatMap(({ body, primitive }) =>
    body.placements.map((placement) => ({ ...placement, primitive })),
  );
  const usesNodes =
    clips?.length || surface.bodies.some(({ placements }) => placements[0].node !== undefined);
  if (!nodes || !usesNodes) return { name, instances, warnings: [], variants };
  return poseScene({ name, instances, warnings: [], variants, skins, clips }, nodes);
}

function partsWithout({ parts, partOf, indices, shells }: Surface, left: Set<number>): Instance[] {
  const isLeft = new Uint8Array(parts.length);
  shells.labels.forEach((shell, triangle) => {
    const part = partOf[indices[triangle * 3]];
    isLeft[part] ||= Number(left.has(shell));
  });
  return parts.filter((_, i) => !isLeft[i]);
}

export async function createCandidate(
  job: Job,
  method: Method,
  progress: Progress,
): Promise<Candidate> {
  const { device, heavy, surface, budget, size, options } = job;
  const { name } = heavy;
  const groups = groupMaterials(
    surface.parts.map(({ primitive }) => primitive),
    method,
  );
  const { mesh, ...reduction } = await reduce(
    createWorkMesh(surface, groups),
    { budget, remeshed: method.remeshed, keepHidden: options.keepHidden },
    progress.span(0, 0.25),
  );
  const unwrapOptions = { name, size };
  const { pieces: unbaked, layout } = await createPieces(
    mesh,
    unwrapOptions,
    progress.span(0.25, 0.45),
  );

  let pieces = unbaked;
  const warnings = [] as string[];
  if (layout) {
    const [own, toBake] = [true, false].map((isOwn) =>
      unbaked.filter(({ group }) => (group.kind === 'own') === isOwn),
    );
    const merged = surface.parts.filter((_, i) => groups[i].kind === 'atlas');
    const baked = await bakeAtlas(
      device,
      toBake,
      surface.bodies,
      { name, size, ao: options.ao, merged },
      progress.span(0.45, 1),
    );
    pieces = [...withBakedMaterials(toBake, baked), ...own];
  }
  const lostParts = method.remeshed ? [] : partsWithout(surface, new Set(mesh.shells));
  return {
    ...reduction,
    method,
    lostParts,
    scene: sceneOf(pieces, job),
    pieces,
    charts: layout?.charts,
    warnings,
  };
}
