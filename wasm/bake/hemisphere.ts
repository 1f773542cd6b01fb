// Casts a hit's cosine-weighted rays, as wgsl/bake/trace/hemisphere.wgsl does: out of the surface for
// occlusion, or into it for thickness.
import { HighPart } from '../../wgsl/bake/high/records.wgsl';
import { Settings } from '../../wgsl/bake/records.wgsl';
import { castRay, hit } from '../bvh/cast';
import { isCutOut, partOf, sceneRoot } from '../trace/surface';
import {
  add,
  addScaled,
  anyPerpendicular,
  combine,
  cross,
  dot,
  scale,
  splat,
  withW,
} from '../trace/vector';
import { hasCutOuts, hitsBackFaces } from './hits';
import { column, row, settings } from './rays';
import { surface } from './surface';

/** For each texel of a 3×3 block, its rays around +Z. */
export let hemisphereDirections: usize = 0;
export let hasGlass: bool = false;

/** How far from its triangle a ray starts, to be clear of rounding error. */
const BIAS: f32 = 2e-5;

function blocksLight(triangle: i32, _distance: f32, b: f32, c: f32, _isBackFace: bool): bool {
  if (hasGlass && i32.load(partOf(triangle), HighPart.letsLightThrough) !== 0) return false;
  return !(hasCutOuts && isCutOut(triangle, b, c));
}

function leavesPart(triangle: i32, _distance: f32, b: f32, c: f32, isBackFace: bool): bool {
  return (isBackFace || hitsBackFaces()) && !(hasCutOuts && isCutOut(triangle, b, c));
}

/** Outward, the mean of (direction, 1) over the blocked rays. Inward, the rays' mean length. */
export function castHemisphere(isInward: bool): v128 {
  const normal = scale(surface.normal, isInward ? -1 : 1);
  const face = scale(surface.faceNormal, isInward ? -1 : 1);
  const origin = addScaled(surface.position, face, BIAS);
  const across = anyPerpendicular(normal);
  const along = cross(normal, across);
  const tMax = f32.load(settings + (isInward ? Settings.thicknessRange : Settings.aoDistance));
  const count = i32.load(settings, Settings.hemisphereRays);
  const directions = hemisphereDirections + ((row() % 3) * 3 + (column() % 3)) * count * 16;
  let sum = splat(0);
  for (let i = 0; i < count; i++) {
    const direction = combine(across, along, normal, v128.load(directions + i * 16));
    // Rays that dip under the triangle are mirrored in its plane.
    const dip = dot(direction, face);
    const mirrored = dip < 0 ? addScaled(direction, face, dip * -2) : direction;
    if (isInward) {
      castRay(sceneRoot, origin, mirrored, tMax, leavesPart, false);
      sum = add(sum, splat(hit.distance));
    } else if (castRay(sceneRoot, origin, mirrored, tMax, blocksLight, true)) {
      sum = add(sum, withW(direction, 1));
    }
  }
  return scale(sum, f32(1) / f32(count));
}
