// The baker's two kernels. One adds each sample to its texel's sums, as wgsl/bake/outputs/maps.wgsl
// does, and the other stores their means, as resolve.wgsl does.
import { LowTriangle, Sample, Settings } from '../../wgsl/bake/records.wgsl';
import { addressAt } from '../trace/memory';
import { useScene } from '../trace/surface';
import { srgbChannel } from '../trace/texture';
import {
  add,
  addScaled,
  bitangentOf,
  combine,
  cross,
  direction,
  directionOr,
  dot,
  interpolateAt,
  length,
  mul,
  saturate,
  scale,
  splat,
  sub,
  vec3,
  W,
  withW,
  X,
  Y,
  Z,
} from '../trace/vector';
import { castHemisphere } from './hemisphere';
import { best, findHit, HIT_NEAREST, HIT_NONE } from './hits';
import { generateRay, lowRecord, ray, settings } from './rays';
import { evaluateSurface, surface } from './surface';

export let highScene: usize = 0;
export let lowNormals: usize = 0;
export let lowTangents: usize = 0;
export let normalToObjectSpace: usize = 0;
export let samples: usize = 0;
export let insideCount: i32 = 0;
export let needsOcclusion: bool = false;

/** For each map: its `MapName`, its `Encoding`, whether it has 16 bits, and its texels' address. */
export let maps: usize = 0;
export let mapCount: i32 = 0;
/** For each texel of the tile, a vector for each map. Its w is the total weight. */
export let sums: usize = 0;

/** In the order of `MAPS` in src/bake/outputs/map-table.ts. */
enum MapName {
  coverage,
  normal,
  height,
  ao,
  bentNormal,
  thickness,
  curvature,
  position,
  id,
  baseColor,
  orm,
  emissive,
  opacity,
  spread,
}

/** In the order of `ENCODINGS` in src/bake/cpu/tracer.ts. */
enum Encoding {
  direction,
  linear,
  srgb,
  float,
  counts,
  spread,
}

let blocked: v128 = splat(0);

function lowNormal(): v128 {
  return interpolateAt(lowNormals + ray.triangle * 36, 12, ray.b, ray.c);
}

/** A world-space direction in the map's space: tangent or object. */
function toMapSpace(directionWorldSpace: v128): v128 {
  if (i32.load(settings, Settings.objectSpace) !== 0) {
    const m = normalToObjectSpace + i32.load(lowRecord(ray.triangle), LowTriangle.part) * 48;
    const turned = combine(v128.load(m), v128.load(m, 16), v128.load(m, 32), directionWorldSpace);
    return directionOr(turned, splat(0));
  }
  const normal = lowNormal();
  const tangent = interpolateAt(lowTangents + ray.triangle * 48, 16, ray.b, ray.c);
  const bitangent = bitangentOf(normal, tangent);
  // The frame is not orthonormal, so this takes its adjugate.
  const first = cross(bitangent, normal);
  const x = dot(directionWorldSpace, first);
  const y = dot(directionWorldSpace, cross(normal, tangent));
  const z = dot(directionWorldSpace, cross(tangent, bitangent));
  const volume = dot(tangent, first);
  return direction(scale(vec3(x, y, z), volume > 0 ? 1 : volume < 0 ? -1 : 0));
}

/** The value of a map that only a sample with a surface adds to. */
function surfaceValue(name: i32): v128 {
  switch (name) {
    case MapName.height:
      return splat(best.height);
    case MapName.ao:
      return splat(f32(1) - W(blocked));
    case MapName.bentNormal:
      if (W(blocked) > 0.95) return toMapSpace(surface.normal);
      return toMapSpace(addScaled(f32x4.neg(blocked), surface.normal, 2.0 / 3));
    case MapName.thickness:
      return scale(castHemisphere(true), f32(1) / f32.load(settings, Settings.thicknessRange));
    case MapName.curvature: {
      const share = surface.curvature / f32.load(settings, Settings.curvatureRange);
      return saturate(splat(share * 0.5 + 0.5));
    }
    case MapName.position: {
      const offset = sub(surface.position, v128.load(settings, Settings.boxMin));
      return f32x4.div(offset, v128.load(settings, Settings.boxSize));
    }
    case MapName.spread:
      return toMapSpace(surface.normal);
    case MapName.id:
      return surface.id;
    case MapName.orm:
      return surface.orm;
    default:
      return surface.emissive;
  }
}

/** What the sample in hand adds to a map's sum. */
function contribution(name: i32, sum: v128, isInside: bool): v128 {
  const hasSurface = best.kind !== HIT_NONE;
  const isMiss = best.kind >= HIT_NEAREST;
  if (name === MapName.coverage)
    return vec3(hasSurface ? 1 : 0, isInside ? 1 : 0, isInside && isMiss ? 1 : 0);
  if (name === MapName.normal) {
    const normal = withW(toMapSpace(hasSurface ? surface.normal : lowNormal()), 1);
    return hasSurface ? normal : scale(normal, 1e-9);
  }
  if (name === MapName.opacity) return withW(splat(isMiss ? 0 : W(surface.baseColor)), 1);
  if (!hasSurface || (name === MapName.id && W(sum) !== 0)) return splat(0);
  if (name === MapName.baseColor)
    return scale(withW(surface.baseColor, 1), max(W(surface.baseColor), 1e-4));
  return withW(surfaceValue(name), 1);
}

/** Kernel over `samples`. No two share a texel, so threads never add to the same sum. */
export function bakeSamples(first: i32, end: i32): void {
  useScene(highScene);
  ray.triangle = -1;
  for (let i = first; i < end; i++) {
    generateRay(samples + i * Sample.BYTES);
    findHit();
    if (best.kind !== HIT_NONE) {
      evaluateSurface();
      if (needsOcclusion) blocked = castHemisphere(false);
    }
    for (let map = 0; map < mapCount; map++) {
      const at = sums + (ray.texel * mapCount + map) * 16;
      const sum = v128.load(at);
      v128.store(at, add(sum, contribution(i32.load(maps + map * 16), sum, i < insideCount)));
    }
  }
}

/** The codes of a texel's channels, before they are truncated. */
function codesOf(sum: v128, encoding: i32, maxCode: f32): v128 {
  if (encoding === Encoding.direction) {
    const green: f32 = i32.load(settings, Settings.invertGreen) !== 0 ? -0.5 : 0.5;
    const stored = add(mul(direction(sum), vec3(0.5, green, 0.5)), splat(0.5));
    return addScaled(splat(0.5 + 1.0 / 64), saturate(stored), maxCode);
  }
  let mean = scale(sum, f32(1) / max(W(sum), 1e-12));
  if (encoding === Encoding.spread) mean = splat(sqrt(f32(1) - length(mean)));
  mean = saturate(mean);
  if (encoding === Encoding.srgb)
    mean = vec3(srgbChannel(X(mean)), srgbChannel(Y(mean)), srgbChannel(Z(mean)));
  return addScaled(splat(0.5), mean, maxCode);
}

function storeTexel(map: usize, texel: i32, sum: v128): void {
  const encoding = i32.load(map, 4);
  const isWide = i32.load(map, 8) !== 0;
  const at = addressAt(map + 12) + texel * (isWide ? 8 : 4);
  if (encoding === Encoding.counts) {
    i32.store(at, i32(X(sum)) | (i32(Y(sum)) << 10) | (i32(Z(sum)) << 20));
  } else if (encoding === Encoding.float) {
    f32.store(at, X(sum) / max(W(sum), 1e-12));
  } else if (isWide) {
    const codes = codesOf(sum, encoding, 65535);
    i32.store(at, i32(X(codes)) | (i32(Y(codes)) << 16));
    i32.store(at, i32(Z(codes)) | (0xffff << 16), 4);
  } else {
    const codes = codesOf(sum, encoding, 255);
    i32.store(at, i32(X(codes)) | (i32(Y(codes)) << 8) | (i32(Z(codes)) << 16) | (0xff << 24));
  }
}

/** Kernel over the tile's texels. It clears their sums for the next tile. */
export function resolveTexels(first: i32, end: i32): void {
  for (let texel = first; texel < end; texel++) {
    for (let map = 0; map < mapCount; map++) {
      const at = sums + (texel * mapCount + map) * 16;
      storeTexel(maps + map * 16, texel, v128.load(at));
      v128.store(at, splat(0));
    }
  }
}
