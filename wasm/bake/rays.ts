// From a sample of the low mesh to its ray, as in wgsl/bake/trace/ray-generation.wgsl and skew.wgsl.
import { LowTriangle, Sample, Settings } from '../../wgsl/bake/records.wgsl';
import { closest, closestPoint } from '../bvh/closest-point';
import { sizeOf, trilinear } from '../trace/texture';
import {
  addScaled,
  direction,
  directionOr,
  dot,
  faceNormal,
  interpolateAt,
  length,
  mix,
  scale,
  splat,
  sub,
  W,
  X,
  Y,
} from '../trace/vector';

export let settings: usize = 0;
// The arrays of `LowMesh` in src/bake/trace/low-mesh.ts, and its BVH.
export let lowTriangles: usize = 0;
export let lowCage: usize = 0;
/** 0 unless rays are straightened. */
export let lowStraight: usize = 0;
export let lowUvs: usize = 0;
export let lowRoot: usize = 0;
export let skewMask: usize = 0;
export let firstRow: i32 = 0;

/** As in wgsl/bake/bvh/closest-point.wgsl. */
export const MAX_SEARCH_STEPS: i32 = 512;
/** The cosine of 30°, by which a hard edge bends at least. */
export const HARD_EDGE_COSINE: f32 = 0.866;

/** The sample in hand, and its `Ray` of records.wgsl. */
export namespace ray {
  export let triangle: i32 = 0;
  export let b: f32 = 0;
  export let c: f32 = 0;
  export let texel: i32 = 0;
  export let point: v128 = splat(0);
  export let outward: v128 = splat(0);
  export let above: f32 = 0;
  export let below: f32 = 0;
  // These are the same over a triangle.
  export let group: i32 = 0;
  export let lowFaceNormal: v128 = splat(0);
  export let stepX: v128 = splat(0);
  export let stepY: v128 = splat(0);
}

export function lowRecord(triangle: i32): usize {
  return lowTriangles + triangle * LowTriangle.BYTES;
}

export function lowGroup(triangle: i32): i32 {
  return i32.load(lowRecord(triangle), LowTriangle.group);
}

export function lowFace(triangle: i32): v128 {
  const record = lowRecord(triangle);
  const a = v128.load(record, LowTriangle.a);
  return faceNormal(a, v128.load(record, LowTriangle.b), v128.load(record, LowTriangle.c));
}

function mapWidth(): i32 {
  return i32.load(settings, Settings.mapSize);
}

function mapHeight(): i32 {
  return i32.load(settings + 4, Settings.mapSize);
}

export function column(): i32 {
  return ray.texel % mapWidth();
}

export function row(): i32 {
  return i32(ray.texel / mapWidth()) + firstRow;
}

/** A corner, without the integer that follows it: arithmetic on that would be slow. */
function lowCorner(corner: usize): v128 {
  return f32x4.replace_lane(v128.load(lowRecord(ray.triangle) + corner), 3, 0);
}

function takeTriangle(triangle: i32): void {
  ray.triangle = triangle;
  ray.group = lowGroup(triangle);
  ray.lowFaceNormal = lowFace(triangle);
  const uvs = lowUvs + triangle * 24;
  const bx = (f32.load(uvs, 8) - f32.load(uvs)) * f32(mapWidth());
  const by = (f32.load(uvs, 12) - f32.load(uvs, 4)) * f32(mapHeight());
  const cx = (f32.load(uvs, 16) - f32.load(uvs)) * f32(mapWidth());
  const cy = (f32.load(uvs, 20) - f32.load(uvs, 4)) * f32(mapHeight());
  const area = bx * cy - cx * by;
  const size = f32.load(settings, Settings.sampleSpacing) / max(abs(area), 1e-12);
  const factor = area < 0 ? -size : size;
  const toB = scale(sub(lowCorner(LowTriangle.b), lowCorner(LowTriangle.a)), factor);
  const toC = scale(sub(lowCorner(LowTriangle.c), lowCorner(LowTriangle.a)), factor);
  ray.stepX = addScaled(scale(toB, cy), toC, -by);
  ray.stepY = addScaled(scale(toC, bx), toB, -cx);
}

function isAcrossHardEdge(triangle: i32, _distance: f32): bool {
  if (lowGroup(triangle) !== ray.group) return false;
  return abs(dot(lowFace(triangle), ray.lowFaceNormal)) < HARD_EDGE_COSINE;
}

function straightness(fadeDistance: f32): f32 {
  if (skewMask === 0) {
    closestPoint(lowRoot, ray.point, fadeDistance, isAcrossHardEdge, MAX_SEARCH_STEPS);
    return closest.distance / fadeDistance;
  }
  const width = f32(mapWidth());
  const height = f32(mapHeight());
  const lod = Mathf.log2(max(X(sizeOf(skewMask)) / width, Y(sizeOf(skewMask)) / height));
  return X(trilinear(skewMask, (f32(column()) + 0.5) / width, (f32(row()) + 0.5) / height, lod));
}

function straighten(): void {
  const here = interpolateAt(lowStraight + ray.triangle * 48, 16, ray.b, ray.c);
  // A low mesh that is wound against its normals still casts along them.
  const straight = scale(directionOr(here, ray.outward), dot(ray.outward, here) > 0 ? 1 : -1);
  ray.outward = directionOr(mix(ray.outward, straight, straightness(W(here))), ray.outward);
}

export function generateRay(sample: usize): void {
  const triangle = i32.load(sample, Sample.triangle);
  if (triangle !== ray.triangle) takeTriangle(triangle);
  const b = f32.load(sample, Sample.weights);
  const c = f32.load(sample + 4, Sample.weights);
  const toCage = interpolateAt(lowCage + triangle * 48, 16, b, c);
  const extrusion = length(toCage);
  const rayLength = f32.load(settings, Settings.rayLength);
  const a = scale(lowCorner(LowTriangle.a), f32(1) - b - c);
  ray.b = b;
  ray.c = c;
  ray.texel = i32.load(sample, Sample.texel);
  ray.point = addScaled(addScaled(a, lowCorner(LowTriangle.b), b), lowCorner(LowTriangle.c), c);
  ray.outward = direction(toCage);
  ray.above = extrusion * W(toCage);
  ray.below =
    rayLength > 0 ? rayLength - extrusion : max(extrusion, f32.load(settings, Settings.rayDepth));
  if (lowStraight !== 0) straighten();
}
