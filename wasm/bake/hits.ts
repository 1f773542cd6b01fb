// Finds the point of the high mesh that a ray stands for. wgsl/bake/trace/trace.wgsl and nearest.wgsl
// do the same, and give the reasons for these constants.
import { HighPart } from '../../wgsl/bake/high/records.wgsl';
import { Settings } from '../../wgsl/bake/records.wgsl';
import { castRay, hit } from '../bvh/cast';
import { closest, closestPoint } from '../bvh/closest-point';
import { anyTriangle } from '../bvh/queries';
import { faceOf, isCutOut, moveTo, partOf, position, sceneRoot } from '../trace/surface';
import { addScaled, dot, length, scale, splat, sub } from '../trace/vector';
import { lowFace, lowGroup, lowRoot, MAX_SEARCH_STEPS, ray, settings } from './rays';

export let hasGroups: bool = false;
export let hasCutOuts: bool = false;
/** Whether the cage is automatic, so that rays choose among surfaces and misses have a fallback. */
export let isLocal: bool = false;

const ANY_GROUP: i32 = -1;
const HIT_SOLID: i32 = 0;
export const HIT_CUT_OUT: i32 = 1;
const HIT_FOREIGN: i32 = 2;
export const HIT_NEAREST: i32 = 3;
export const HIT_NONE: i32 = 4;

const MAX_LAYERS: i32 = 32;
const FOREIGN_RATIO: f32 = 0.5;
const FOREIGN_RATIO_ANY_FACING: f32 = 0.2;
const MIN_RIVAL_COSINE: f32 = 0.5;
const MIN_GAP: f32 = 1e-5;
const MIN_NEAREST_COSINE: f32 = 0.1;
const REPLACE_RATIO: f32 = 0.5;

/** The `Hit` of records.wgsl. */
export namespace best {
  export let kind: i32 = 0;
  export let triangle: i32 = 0;
  export let height: f32 = 0;
  export let b: f32 = 0;
  export let c: f32 = 0;
}

// The layer that the ray has just passed through.
let passedTriangle: i32 = 0;
let passedDistance: f32 = 0;

let hitFaceNormal: v128 = splat(0);
let anyFacingRadius: f32 = 0;
// A ball that holds no part of the low mesh. Most hits fall inside the previous one's.
let clearCenter: v128 = splat(0);
let clearRadius: f32 = 0;

export function hitsBackFaces(): bool {
  return i32.load(settings, Settings.hitBackFaces) !== 0;
}

function isInGroup(triangle: i32): bool {
  if (!hasGroups || ray.group === ANY_GROUP) return true;
  return ray.group === i32.load(partOf(triangle), HighPart.group);
}

function isNextLayer(triangle: i32, distance: f32, _b: f32, _c: f32, isBackFace: bool): bool {
  const isBeyond =
    distance > passedDistance || (distance === passedDistance && triangle > passedTriangle);
  return isBeyond && (!isBackFace || hitsBackFaces()) && isInGroup(triangle);
}

function isRival(triangle: i32, distance: f32): bool {
  if (ray.group !== ANY_GROUP && lowGroup(triangle) !== ray.group) return false;
  return distance < anyFacingRadius || dot(lowFace(triangle), hitFaceNormal) > MIN_RIVAL_COSINE;
}

function isForeign(triangle: i32, height: f32): bool {
  const gap = abs(height * dot(ray.outward, ray.lowFaceNormal)) - MIN_GAP;
  if (gap <= 0) return false;
  const point = addScaled(ray.point, ray.outward, height);
  const radius = FOREIGN_RATIO * gap;
  if (length(sub(point, clearCenter)) + radius < clearRadius) return false;
  closestPoint(lowRoot, point, gap * 0.95, anyTriangle, 0x7fffffff);
  // The margin keeps rounding out of the answer, which so does not depend on the order of samples.
  clearCenter = point;
  clearRadius = closest.distance - MIN_GAP;
  if (radius < clearRadius) return false;

  const face = faceOf(triangle);
  hitFaceNormal = scale(face, dot(ray.outward, face) > 0 ? 1 : -1);
  anyFacingRadius = height > 0 ? FOREIGN_RATIO_ANY_FACING * gap : 0;
  return closestPoint(lowRoot, point, radius, isRival, MAX_SEARCH_STEPS);
}

function keep(kind: i32, triangle: i32, height: f32, b: f32, c: f32): void {
  best.kind = kind;
  best.triangle = triangle;
  best.height = height;
  best.b = b;
  best.c = c;
}

function facesRay(triangle: i32, _distance: f32): bool {
  const facing = dot(faceOf(triangle), ray.outward);
  return (hitsBackFaces() ? abs(facing) : facing) > MIN_NEAREST_COSINE && isInGroup(triangle);
}

function findNearest(): void {
  const radius = best.kind === HIT_NONE ? ray.below : abs(best.height) * REPLACE_RATIO;
  if (!closestPoint(sceneRoot, ray.point, radius, facesRay, MAX_SEARCH_STEPS)) return;
  moveTo(closest.triangle, closest.b, closest.c);
  const isUnder = dot(sub(position(), ray.point), ray.outward) < 0;
  const height = isUnder ? -closest.distance : closest.distance;
  keep(HIT_NEAREST, closest.triangle, height, closest.b, closest.c);
}

/** Sets `best` for the ray in hand. */
export function findHit(): void {
  const origin = addScaled(ray.point, ray.outward, ray.above);
  const inward = f32x4.neg(ray.outward);
  best.kind = HIT_NONE;
  passedDistance = -1;
  for (let layer = 0; layer < MAX_LAYERS && best.kind !== HIT_SOLID; layer++) {
    if (!castRay(sceneRoot, origin, inward, ray.above + ray.below, isNextLayer, false)) break;
    const height = ray.above - hit.distance;
    let kind = hasCutOuts && isCutOut(hit.triangle, hit.b, hit.c) ? HIT_CUT_OUT : HIT_SOLID;
    if (isLocal && isForeign(hit.triangle, height)) kind = HIT_FOREIGN;
    // Of two hits of one kind, the outer is better; but of two foreign ones, the nearer.
    const isNearer = kind === HIT_FOREIGN && kind === best.kind && abs(height) < abs(best.height);
    if (kind < best.kind || isNearer) keep(kind, hit.triangle, height, hit.b, hit.c);
    passedTriangle = hit.triangle;
    passedDistance = hit.distance;
  }
  if (isLocal && best.kind >= HIT_FOREIGN) findNearest();
}
