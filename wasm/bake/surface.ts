// Evaluates the high mesh at a hit, as wgsl/bake/high/surface.wgsl does.
import { HighPart } from '../../wgsl/bake/high/records.wgsl';
import { Settings } from '../../wgsl/bake/records.wgsl';
import { closest, closestPoint } from '../bvh/closest-point';
import {
  at,
  baseColor,
  emission,
  faceOf,
  hasNormalMap,
  mappedNormal,
  meshNormal,
  meshTangent,
  moveTo,
  orm,
  position,
  sceneAttributes,
  sceneRoot,
  setFootprint,
  vertexColor,
} from '../trace/surface';
import {
  anyPerpendicular,
  cross,
  direction,
  directionOr,
  dot,
  length,
  scale,
  splat,
  sub,
  W,
  withW,
} from '../trace/vector';
import { best, HIT_CUT_OUT, hitsBackFaces } from './hits';
import { HARD_EDGE_COSINE, MAX_SEARCH_STEPS, ray, settings } from './rays';

export let needsGeometry: bool = false;
export let needsMaterials: bool = false;
export let needsCurvature: bool = false;
export let idFromVertexColor: bool = false;

/** The `Surface` of records.wgsl. */
export namespace surface {
  export let normal: v128 = splat(0);
  export let position: v128 = splat(0);
  export let faceNormal: v128 = splat(0);
  export let curvature: f32 = 0;
  export let baseColor: v128 = splat(0);
  export let orm: v128 = splat(0);
  export let emissive: v128 = splat(0);
  export let id: v128 = splat(0);
}

/** Half the divergence of the normal map's normal, by central differences that are `radius` wide. */
function mapCurvature(normal: v128, tangent: v128, radius: f32): f32 {
  let axis = anyPerpendicular(direction(normal));
  let divergence: f32 = 0;
  for (let side = 0; side < 4; side++) {
    at.b = best.b + radius * dot(axis, at.gradientB);
    at.c = best.c + radius * dot(axis, at.gradientC);
    divergence += dot(mappedNormal(normal, tangent), axis);
    axis = cross(direction(normal), axis);
  }
  at.b = best.b;
  at.c = best.c;
  return divergence / (radius * 4 + 1e-37);
}

function isAcrossHardEdge(triangle: i32, _distance: f32): bool {
  return abs(dot(faceOf(triangle), surface.faceNormal)) < HARD_EDGE_COSINE;
}

/** The curvature of the nearest hard edge, as if rounded. It changes the point in hand. */
function edgeCurvature(normal: v128, radius: f32): f32 {
  if (!closestPoint(sceneRoot, surface.position, radius, isAcrossHardEdge, MAX_SEARCH_STEPS))
    return 0;
  moveTo(closest.triangle, closest.b, closest.c);
  const offset = sub(position(), surface.position);
  const cosine = dot(normal, directionOr(meshNormal(), normal));
  const isOverOrUnder = abs(dot(offset, surface.faceNormal)) > closest.distance * 0.5 + 1e-6;
  if (cosine > HARD_EDGE_COSINE || isOverOrUnder) return 0;
  const convexity: f32 = dot(offset, faceOf(closest.triangle)) > 0 ? 1 : -1;
  const fade = f32(1) - closest.distance / radius;
  return ((convexity * Mathf.acos(max(cosine, -1))) / (radius * 2)) * fade;
}

/** Sets `surface` from `best`. */
export function evaluateSurface(): void {
  moveTo(best.triangle, best.b, best.c);
  const interpolated = meshNormal();
  surface.id = idFromVertexColor ? vertexColor() : v128.load(at.part, HighPart.id);
  // The usual bake needs no more than this.
  const isPlain = !needsGeometry && sceneAttributes === 0 && !hitsBackFaces();
  if (isPlain && dot(interpolated, interpolated) > 0) {
    surface.normal = direction(interpolated);
    return;
  }

  const face = directionOr(faceOf(best.triangle), ray.outward);
  const isBackFace = hitsBackFaces() && dot(face, ray.outward) < 0;
  const smooth = directionOr(interpolated, face);
  // A back face's normal is flipped, unless it already opposes the face, which means that only the
  // winding was reversed.
  const side: f32 = isBackFace && dot(smooth, face) > 0 ? -1 : 1;
  const texelSize = length(ray.stepX) / f32.load(settings, Settings.sampleSpacing);
  surface.position = position();
  surface.faceNormal = scale(face, isBackFace ? -1 : 1);
  if (sceneAttributes !== 0) setFootprint(ray.stepX, ray.stepY, ray.outward, surface.faceNormal);

  let normal = smooth;
  let curvature = W(interpolated);
  if (hasNormalMap()) {
    const tangent = meshTangent();
    normal = mappedNormal(interpolated, tangent);
    if (needsCurvature) curvature += mapCurvature(interpolated, tangent, texelSize);
  }
  surface.normal = scale(normal, side);
  if (needsMaterials) {
    const color = baseColor();
    const isBlended = i32.load(at.part, HighPart.isBlended) !== 0;
    surface.baseColor = isBlended ? color : withW(color, best.kind === HIT_CUT_OUT ? 0 : 1);
    surface.orm = orm();
    surface.emissive = emission();
  }
  if (needsCurvature) {
    const radius = max(f32(0.5) / f32.load(settings, Settings.curvatureRange), texelSize);
    surface.curvature = side * (curvature + edgeCurvature(smooth, radius));
  }
}
