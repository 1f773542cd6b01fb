// The CPU set-up of a bake: which parts are paired, and where each ray starts and ends.
import { vec3d } from 'wgpu-matrix';
import { sceneBounds } from '../../scene/bounds.js';
import { concatenate } from '../../scene/concatenate.js';
import { sequence } from '../../scene/geometry.js';
import { triangleCount, type Instance, type Scene } from '../../scene/scene.js';
import { bakeSpaceAround, toWorldSpace, vectorAt, type BakeSpace } from '../bake-space.js';
import { turnedOutward } from '../mesh/inside-out.js';
import { smoothFacets } from '../mesh/smooth-facets.js';
import { bakeSettings, hasLocalCage, straightensRays, type BakeSettings } from '../options.js';
import { roundUpNicely } from '../round-up.js';
import type { Cage, CageOptions } from '../types.js';
import { fitCage, type CageFit } from './cage-fit.js';
import { matchCage } from './cage-mesh.js';
import {
  CLEARANCE,
  clearing,
  localExtrusions,
  lowCorners,
  straightRays,
  withW,
  type LowCorners,
} from './low-part.js';
import { matchParts, type MatchedParts } from './match-parts.js';
import { ANY_GROUP, listNames, type Pairing } from './pairing.js';

export interface BakePlan {
  space: BakeSpace;
  low: Scene;
  /** Smoothed and turned outward where it needs to be. */
  high: Scene;
  /** Whether the low mesh is its own high mesh. */
  isSelf: boolean;
  /** For each instance of `low` and of `high`. A ray hits only the parts of its own group. */
  groupOfLowPart: number[];
  groupOfHighPart: number[];
  /** For each corner of `low`. */
  positions: Float32Array;
  normals: Float32Array;
  /** The vector from each corner to the uniform cage, and in w the fraction of it where rays start. */
  cage: Float32Array;
  /** From `straightRays`. Empty unless rays are straightened. */
  straight: Float32Array;
  /** Whether the cage is fitted from place to place. */
  isLocal: boolean;
  /** How far rays go under the low mesh, in bake space. */
  rayDepth: number;
  /** In world units. Absent for a cage mesh. */
  extrusion?: number;
  /**
   * The high mesh's greatest height above the low one, and an extrusion that clears it, in world
   * units. Absent if no part of the high mesh is near.
   */
  fit?: { maxHeight: number; extrusion: number };
  warnings: string[];
  notes: string[];
}

interface Group extends Pairing {
  corners: LowCorners;
  fit: CageFit;
}

/** How many of the high mesh's vertices the fit looks at. A given cage needs it only for advice and depth. */
const FIT_VERTICES = { automatic: 250_000, given: 50_000 };

/** Used when the fit finds no part of the high mesh. In bake space, where the low mesh's radius is 1. */
const FALLBACK_FIT = { above: 0.2, below: 0.2 };
/**
 * The shortest cage offset. It gives a ray a direction, and an origin just above a high mesh that
 * coincides with the low one.
 */
const MIN_OFFSET = 1e-5;

/**
 * A safety factor on the depth of rays. It is large because the floor of a deep hole may be closest
 * to the far side of the part, so that its depth is underestimated.
 */
const MARGIN_BELOW = 2.5;

function fitGroups(
  { high, pairings }: MatchedParts,
  space: BakeSpace,
  settings: BakeSettings,
): Group[] {
  const isGiven = settings.cage ?? settings.extrusion !== undefined;
  const share = FIT_VERTICES[isGiven ? 'given' : 'automatic'] / triangleCount(high.instances);
  return pairings.map((pairing) => {
    const corners = lowCorners(pairing.low, space, settings.rays === 'own' && !settings.skewMask);
    const fit = fitCage(corners, pairing.high, space, share * triangleCount(pairing.high));
    return { ...pairing, corners, fit };
  });
}

/** The high mesh's greatest distances along the rays, or undefined if none of it was found. */
function extremes(groups: Group[]): typeof FALLBACK_FIT | undefined {
  const [above, below] = (['above', 'below'] as const).map((side) =>
    groups.reduce(
      (most, { fit }) => fit[side].reduce((max, gap, i) => Math.max(max, gap * fit.slant[i]), most),
      -1,
    ),
  );
  return above < 0 && below < 0
    ? undefined
    : { above: Math.max(0, above), below: Math.max(0, below) };
}

/** Joins an array from each group, with `size` floats a corner, in the order of the low mesh's parts. */
function inPartOrder(
  low: Scene,
  groups: Group[],
  size: number,
  valuesOf: (group: Group) => Float32Array,
): Float32Array {
  const ofPart = new Map<Instance, Float32Array>();
  for (const group of groups) {
    const values = valuesOf(group);
    let at = 0;
    for (const part of group.low)
      ofPart.set(part, values.subarray(at, (at += part.primitive.indices.length * size)));
  }
  return concatenate(
    Float32Array,
    low.instances.map((part) => ofPart.get(part) as Float32Array),
  );
}

function groupNumbers({ low, high, pairings }: MatchedParts) {
  const ofLow = new Map<Instance, number>();
  const ofHigh = new Map<Instance, number>();
  pairings.forEach((pairing, group) => {
    const seesAll = pairing.high === high.instances;
    for (const part of pairing.low) ofLow.set(part, seesAll ? ANY_GROUP : group);
    if (!seesAll) for (const part of pairing.high) ofHigh.set(part, group);
  });
  return {
    groupOfLowPart: low.instances.map((part) => ofLow.get(part) as number),
    // A high part with no partner still casts occlusion.
    groupOfHighPart: high.instances.map((part) => ofHigh.get(part) ?? pairings.length),
  };
}

/** The high mesh with its inside-out shells turned. A part is judged against its own partner first. */
function outwardHigh(high: Scene, groups: Group[], warn: (text: string) => void): Scene {
  const votes = new Map<Instance, Uint8Array>();
  for (const group of groups.toSorted((a, b) => b.high.length - a.high.length))
    group.high.forEach((part, i) => votes.set(part, group.fit.votes[i]));
  const instances = high.instances.map((part) => {
    const own = votes.get(part);
    return own ? { ...part, primitive: turnedOutward(part.primitive, own) } : part;
  });
  const turned = instances.filter(({ primitive }, i) => primitive !== high.instances[i].primitive);
  if (turned.length > 0)
    warn(
      `${high.name}: inside out, wholly or in part, and so turned for the bake: ${listNames(turned)}`,
    );
  return { ...high, instances };
}

function smoothHigh(high: Scene, creaseAngle: number, notes: string[]): Scene {
  const { scene, smoothed } = smoothFacets(high, creaseAngle);
  if (smoothed.length > 0)
    notes.push(
      `${high.name}: smoothed up to a crease angle of ${creaseAngle}°, as there are no normals: ${listNames(smoothed)}`,
    );
  return scene;
}

/** Warns of what the high mesh has and the maps will lack, or the other way round. */
function warnOfMaterials(
  { name, instances }: Scene,
  isSelf: boolean,
  { maps, idBy }: BakeSettings,
  warn: (text: string) => void,
): void {
  const bumped = instances.filter(
    ({ primitive: { material } }) => material.heightMap && !material.normalMap,
  );
  if (bumped.length > 0 && !isSelf)
    warn(
      `${name}: height maps are not baked, unless first made into normal maps: ${listNames(bumped)}`,
    );
  if (
    maps.includes('id') &&
    idBy === 'vertex-color' &&
    !instances.some(({ primitive }) => primitive.colors)
  )
    warn(`${name}: there are no vertex colours, so the ID map is white`);
}

function offsetsTo(cage: Float32Array, positions: Float32Array, directions: Float32Array) {
  const offsets = cage.map((value, i) => value - positions[i]);
  for (let corner = 0; corner < offsets.length / 3; corner++) {
    const offset = vectorAt(offsets, corner);
    if (vec3d.length(offset) < MIN_OFFSET)
      vec3d.scale(vectorAt(directions, corner), MIN_OFFSET, offset);
  }
  return offsets;
}

/** All of a plan but the repairs to the high mesh, which the cage does not depend on. */
function planCage(parts: MatchedParts, settings: BakeSettings) {
  const { low } = parts;
  const space = bakeSpaceAround(sceneBounds(low));
  const groups = fitGroups(parts, space, settings);
  const [positions, normals, directions] = (['positions', 'normals', 'directions'] as const).map(
    (name) => inPartOrder(low, groups, 3, ({ corners }) => corners[name]),
  );

  const found = extremes(groups);
  const { above, below } = found ?? FALLBACK_FIT;
  const enclosing = roundUpNicely(clearing(above) * space.unit);
  const extrusion = settings.cage ? undefined : (settings.extrusion ?? enclosing);
  const length = Math.max((extrusion ?? 0) / space.unit, MIN_OFFSET);
  const offsets = settings.cage
    ? offsetsTo(
        matchCage(settings.cage, { instances: low.instances, positions }, space),
        positions,
        directions,
      )
    : directions.map((value) => value * length);
  const isLocal = hasLocalCage(settings);
  const fractions =
    isLocal && found
      ? inPartOrder(low, groups, 1, ({ corners, fit }) => localExtrusions(corners, fit)).map(
          (local) => Math.min(1, local / length),
        )
      : new Float32Array(positions.length / 3).fill(1);

  return {
    space,
    groups,
    positions,
    normals,
    cage: withW(offsets, fractions),
    isLocal,
    rayDepth: MARGIN_BELOW * below + CLEARANCE,
    extrusion,
    fit: found && { maxHeight: above * space.unit, extrusion: enclosing },
  };
}

/** With no `highScene`, the low mesh is baked from itself, just as it is drawn. */
export function planBake(
  lowScene: Scene,
  highScene: Scene | undefined,
  settings: BakeSettings,
): BakePlan {
  const warnings: string[] = [];
  const notes: string[] = [];
  const warn = (text: string) => void warnings.push(text);
  const parts = matchParts(lowScene, highScene, settings, warn);
  const { groups, ...cage } = planCage(parts, settings);

  let { high } = parts;
  if (highScene && settings.backFaces === 'ignore' && !settings.pairs)
    high = outwardHigh(high, groups, warn);
  // A model that is no finer than the low mesh is no sculpt, and its facets are its style.
  if (triangleCount(high.instances) > triangleCount(parts.low.instances))
    high = smoothHigh(high, settings.creaseAngle, notes);
  warnOfMaterials(high, !highScene, settings, warn);
  const straight = straightensRays(settings)
    ? inPartOrder(parts.low, groups, 4, ({ corners, fit }) => straightRays(corners, fit))
    : new Float32Array();
  return {
    ...cage,
    ...groupNumbers(parts),
    low: parts.low,
    high,
    isSelf: !highScene,
    straight,
    warnings,
    notes,
  };
}

/**
 * The cage that `bake` would use with these options, to show before baking. It needs no GPU.
 *
 * @example
 * const cage = createCage(low, high);
 * await renderer.setOverlay({ wire: cage });
 * console.log(`extruded by up to ${cage.extrusion}`);
 */
export function createCage(low: Scene, high: Scene, options: CageOptions = {}): Cage {
  const settings = bakeSettings(options);
  const parts = matchParts(low, high, settings, () => undefined);
  const { space, positions, cage, extrusion } = planCage(parts, settings);
  const corners = positions.map((value, i) => {
    const at = Math.floor(i / 3) * 4;
    return value + cage[at + (i % 3)] * cage[at + 3];
  });
  return {
    positions: toWorldSpace(corners, space),
    indices: sequence(corners.length / 3),
    extrusion,
  };
}
