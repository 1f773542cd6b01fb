// The maps to bake, and the triangles that go into each.
import { UvLayout } from '../../maps/uv/uv-layout.js';
import { getOrAdd } from '../../scene/cache.js';
import { sequence } from '../../scene/geometry.js';
import { InputError } from '../../scene/input-error.js';
import { triangleCount, type Instance, type Material } from '../../scene/scene.js';
import { tilePlacement } from '../../scene/udim/tiles.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import { cornerUvs } from '../bake-space.js';
import { listNames } from '../cage/pairing.js';
import type { BakePlan } from '../cage/plan.js';
import { hasUvArea } from '../cage/preflight.js';
import type { BakeSettings } from '../options.js';
import type { MapLayout } from './sample-list.js';
import { usedTiles } from './udim.js';

/** One set of maps to bake. */
export interface BakeTarget extends MapLayout {
  /** The name of its first material. */
  name: string;
  instances: Instance[];
  /** The UVs of its triangles' corners. */
  uvs: Float32Array;
  /** Its UDIM tile, if UVs do not wrap. */
  tile?: number;
}

interface Member {
  instance: Instance;
  firstTriangle: number;
  group: number;
}

function createTargets(members: Member[], plan: BakePlan, udim: boolean): BakeTarget[] {
  const instances = members.map(({ instance }) => instance);
  const triangles = new Uint32Array(triangleCount(instances));
  const groups = new Uint32Array(triangles.length);
  let at = 0;
  for (const { instance, firstTriangle, group } of members) {
    for (let i = 0, count = triangleCount([instance]); i < count; i++, at++) {
      triangles[at] = firstTriangle + i;
      groups[at] = group;
    }
  }
  const uvs = cornerUvs(instances, (primitive) => tangentGeometry(primitive).uvs);
  const mesh = { uvs, indices: sequence(uvs.length / 2) };
  const target = { name: instances[0].primitive.material.name, instances, uvs, triangles, groups };
  if (!udim) return [{ ...target, layout: new UvLayout(mesh) }];

  const tiles = usedTiles(instances, plan.low.name);
  if (tiles.includes(undefined))
    plan.warnings.push(
      `${plan.low.name}: some UVs lie outside every UDIM tile, and are not baked: ${listNames(instances)}`,
    );
  return tiles
    .filter((tile) => tile !== undefined)
    .map((tile) => {
      const [u, v] = tilePlacement(tile).transform?.offset ?? [0, 0];
      return { ...target, tile, layout: new UvLayout(mesh, [-u, -v]) };
    });
}

/**
 * One target for each material that has UVs, or for all materials together, in each UDIM tile.
 *
 * @param instances Those of the plan's low mesh, in order.
 */
export function findTargets(
  instances: Instance[],
  plan: BakePlan,
  { singleMap, udim = false }: BakeSettings,
): BakeTarget[] {
  const byMaterial = new Map<Material | undefined, Member[]>();
  let firstTriangle = 0;
  instances.forEach((instance, part) => {
    const member = { instance, firstTriangle, group: plan.groupOfLowPart[part] };
    firstTriangle += triangleCount([instance]);
    if (!hasUvArea(instance.primitive)) return;
    const key = singleMap ? undefined : instance.primitive.material;
    getOrAdd(byMaterial, key, () => []).push(member);
  });
  const targets = [...byMaterial.values()].flatMap((members) => createTargets(members, plan, udim));
  if (targets.length > 0) return targets;
  throw new InputError(plan.low.name, "the low mesh's UVs lie outside every UDIM tile");
}
