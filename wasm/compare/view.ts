// An orthographic view of the unit sphere, and what a ray of it sees of a scene.
import { HighPart } from '../../wgsl/bake/high/records.wgsl';
import { castRay, hit } from '../bvh/cast';
import { addressAt } from '../trace/memory';
import {
  alphaAt,
  at,
  faceOf,
  findUv,
  hasNormalMap,
  mappedNormal,
  meshNormal,
  meshTangent,
  moveTo,
  OCCLUSION_SLOT,
  partIndexOf,
  partOf,
  sceneAttributes,
  sceneRoot,
  setFootprint,
  textureOf,
  useScene,
  uv,
  uvFootprint,
} from '../trace/surface';
import { filtered, sizeOf } from '../trace/texture';
import {
  addScaled,
  combine,
  direction,
  directionOr,
  dot,
  scale,
  splat,
  vec3,
  W,
  withW,
  X,
  Y,
  Z,
} from '../trace/vector';

/** Each view is three unit vectors: right, down, and towards the camera. */
export let views: usize = 0;
/** The number of samples across a view. */
export let side: i32 = 0;

/** The byte offsets of a part's values in `looks`. src/compare/looks.ts describes them. */
export namespace Look {
  export const f0: usize = 0;
  export const f90: usize = 12;
  export const transmittance: usize = 16;
  export const transmission: usize = 28;
  export const clearcoat: usize = 32;
  export const clearcoatRoughness: usize = 36;
  export const glossiness: usize = 40;
  export const bumpDepth: usize = 44;
  export const isUnlit: usize = 48;
  export const isDoubleSided: usize = 52;
  export const BYTES: usize = 64;
}

let looks: usize = 0;

export namespace view {
  export let stepX: v128 = splat(0);
  export let stepY: v128 = splat(0);
  export let eye: v128 = splat(0);
}

/** A blended surface stops a ray if its alpha is above this. Below 0, cut-outs stop it too. */
let blendThreshold: f32 = 0;
// The layer that the ray has just passed through.
let passedTriangle: i32 = 0;
let passedDistance: f32 = 0;

/** A model is the address of its scene, and that of its looks. */
export function useModel(model: usize): void {
  useScene(addressAt(model));
  looks = addressAt(model + 4);
}

export function useView(index: i32): void {
  const record = views + index * 48;
  view.stepX = scale(v128.load(record), f32(2) / f32(side));
  view.stepY = scale(v128.load(record, 16), f32(2) / f32(side));
  view.eye = v128.load(record, 32);
}

export function lookOf(partIndex: i32): usize {
  return looks + partIndex * Look.BYTES;
}

function isShown(triangle: i32, distance: f32, b: f32, c: f32, isBackFace: bool): bool {
  if (distance < passedDistance || (distance === passedDistance && triangle <= passedTriangle))
    return false;
  if (isBackFace && f32.load(lookOf(partIndexOf(triangle)), Look.isDoubleSided) === 0) return false;
  if (blendThreshold < 0) return true;
  const part = partOf(triangle);
  if (i32.load(part, HighPart.isBlended) !== 0) return alphaAt(triangle, b, c) > blendThreshold;
  const cutoff = f32.load(part, HighPart.alphaCutoff);
  return cutoff === 0 || alphaAt(triangle, b, c) >= cutoff;
}

/** Sets `hit` to the first surface at a point of the view, or with `isBehind` to the one after `hit`. */
export function castFrom(x: f32, y: f32, threshold: f32, isBehind: bool): bool {
  blendThreshold = threshold;
  passedTriangle = hit.triangle;
  passedDistance = isBehind ? hit.distance : -1;
  const half = f32(side) * 0.5;
  const across = addScaled(scale(view.stepX, x - half), view.stepY, y - half);
  const origin = addScaled(across, view.eye, 1.001);
  return castRay(sceneRoot, origin, f32x4.neg(view.eye), 2.002, isShown, false);
}

/** Takes the hit in hand, with the footprint of one sample. */
export function moveToHit(): void {
  moveTo(hit.triangle, hit.b, hit.c);
  if (sceneAttributes === 0) return;
  const face = scale(faceOf(hit.triangle), hit.isBackFace ? -1 : 1);
  setFootprint(view.stepX, view.stepY, view.eye, face);
}

/** The gradient, across `normal`, of a value that changes by these amounts along the triangle's edges. */
function gradientAcross(normal: v128, toB: f32, toC: f32): v128 {
  const gradient = addScaled(scale(at.gradientB, toB), at.gradientC, toC);
  return addScaled(gradient, normal, -dot(gradient, normal));
}

/** Tilts a unit normal by the slope of the height map, which stands in the occlusion slot. */
function bumpedNormal(normal: v128, depth: f32, footprint: v128): v128 {
  const heights = textureOf(OCCLUSION_SLOT);
  // Central differences over a texel, or over the sample where that is wider.
  const reach = f32x4.abs(footprint);
  const du = max(f32(1) / X(sizeOf(heights)), max(X(reach), Z(reach)) * 0.5);
  const dv = max(f32(1) / Y(sizeOf(heights)), max(Y(reach), W(reach)) * 0.5);
  const right = X(filtered(heights, uv.u + du, uv.v, footprint));
  const left = X(filtered(heights, uv.u - du, uv.v, footprint));
  const below = X(filtered(heights, uv.u, uv.v + dv, footprint));
  const above = X(filtered(heights, uv.u, uv.v - dv, footprint));
  const slope = vec3((right - left) / (du * 2), (below - above) / (dv * 2), 0);
  const gradient = gradientAcross(normal, dot(slope, uv.toB), dot(slope, uv.toC));
  return direction(addScaled(normal, gradient, -depth));
}

/** The normal map in the frame that three.js derives from the UVs, for a mesh with no tangents. */
function normalWithoutTangents(normal: v128): v128 {
  const stored = mappedNormal(vec3(0, 0, 1), withW(vec3(1, 0, 0), 1));
  const tangent = gradientAcross(normal, X(uv.toB), X(uv.toC));
  const bitangent = gradientAcross(normal, -Y(uv.toB), -Y(uv.toC));
  const size = f32(1) / sqrt(max(dot(tangent, tangent), dot(bitangent, bitangent)));
  return directionOr(combine(scale(tangent, size), scale(bitangent, size), normal, stored), normal);
}

/** The unit normal of the point in hand, on its front, with its normal or height map. */
export function shadingNormal(): v128 {
  const normal = meshNormal();
  if (hasNormalMap()) {
    const tangent = meshTangent();
    return W(tangent) === 0
      ? normalWithoutTangents(direction(normal))
      : mappedNormal(normal, tangent);
  }
  const depth = f32.load(lookOf(at.partIndex), Look.bumpDepth);
  if (depth === 0) return directionOr(normal, view.eye);
  findUv(OCCLUSION_SLOT);
  return bumpedNormal(direction(normal), depth, uvFootprint());
}
