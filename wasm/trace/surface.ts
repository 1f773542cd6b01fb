// A traced scene, as src/trace/traced-scene.ts lays it out, and its materials at a point of it.
import { Attributes, HighPart, SlotMapping } from '../../wgsl/bake/high/records.wgsl';
import { addressAt } from './memory';
import { bilinear, filtered } from './texture';
import {
  add,
  addScaled,
  bitangentOf,
  combine,
  cross,
  direction,
  directionOr,
  dot,
  faceNormal,
  interpolate,
  length,
  mul,
  scale,
  splat,
  sub,
  vec3,
  W,
  X,
  Y,
  Z,
} from './vector';

// The scene in use.
export let sceneRoot: usize = 0;
let sceneIndices: usize = 0;
let scenePositions: usize = 0;
let sceneNormals: usize = 0;
/** 0 if no material needs them. */
export let sceneAttributes: usize = 0;
let scenePartOfTriangle: usize = 0;
let sceneParts: usize = 0;
/** For each part and slot, the address of its texture, or 0. */
let sceneTextures: usize = 0;

/** A scene is these addresses, in this order. */
export function useScene(scene: usize): void {
  sceneIndices = addressAt(scene);
  scenePositions = addressAt(scene + 4);
  sceneNormals = addressAt(scene + 8);
  sceneAttributes = addressAt(scene + 12);
  scenePartOfTriangle = addressAt(scene + 16);
  sceneParts = addressAt(scene + 20);
  sceneTextures = addressAt(scene + 24);
  sceneRoot = addressAt(scene + 28);
}

// As in wgsl/bake/high/records.wgsl.
const BASE_COLOR_SLOT: i32 = 0;
const NORMAL_SLOT: i32 = 1;
export const METALLIC_ROUGHNESS_SLOT: i32 = 2;
export const OCCLUSION_SLOT: i32 = 3;
const EMISSIVE_SLOT: i32 = 4;
const SLOT_COUNT: i32 = 5;

/** Limits how far a footprint stretches on a surface that the ray grazes. */
const MIN_GRAZING_COSINE: f32 = 0.25;

/** The point in hand. */
export namespace at {
  export let vertexA: i32 = 0;
  export let vertexB: i32 = 0;
  export let vertexC: i32 = 0;
  export let partIndex: i32 = 0;
  export let part: usize = 0;
  export let b: f32 = 0;
  export let c: f32 = 0;
  /** The gradients of `b` and `c` in the triangle's plane. */
  export let gradientB: v128 = splat(0);
  export let gradientC: v128 = splat(0);
  /** The steps in `b` and `c` to the next sample in the row, and then in the column. */
  export let footprint: v128 = splat(0);
}

export function partIndexOf(triangle: i32): i32 {
  return i32.load(scenePartOfTriangle + triangle * 4);
}

export function partOf(triangle: i32): usize {
  return sceneParts + partIndexOf(triangle) * HighPart.BYTES;
}

function vertexOf(triangle: i32, corner: i32): i32 {
  return i32.load(sceneIndices + triangle * 12 + corner * 4);
}

function positionOf(vertex: i32): v128 {
  return v128.load(scenePositions + vertex * 12);
}

export function faceOf(triangle: i32): v128 {
  const a = positionOf(vertexOf(triangle, 0));
  return faceNormal(a, positionOf(vertexOf(triangle, 1)), positionOf(vertexOf(triangle, 2)));
}

/** Takes a point in hand, with no footprint. */
export function moveTo(triangle: i32, b: f32, c: f32): void {
  at.vertexA = vertexOf(triangle, 0);
  at.vertexB = vertexOf(triangle, 1);
  at.vertexC = vertexOf(triangle, 2);
  at.partIndex = partIndexOf(triangle);
  at.part = sceneParts + at.partIndex * HighPart.BYTES;
  at.b = b;
  at.c = c;
  at.footprint = splat(0);
}

function interpolated(values: usize, stride: usize): v128 {
  const atA = v128.load(values + at.vertexA * stride);
  const atB = v128.load(values + at.vertexB * stride);
  return interpolate(atA, atB, v128.load(values + at.vertexC * stride), at.b, at.c);
}

export function position(): v128 {
  return interpolated(scenePositions, 12);
}

/** Not normalised, and with the mean curvature in w. */
export function meshNormal(): v128 {
  return interpolated(sceneNormals, 16);
}

function colorOf(vertex: i32): v128 {
  const color = sceneAttributes + vertex * Attributes.BYTES + Attributes.color;
  return scale(f32x4.convert_i32x4_s(v128.load16x4_u(color)), 1.0 / 65535);
}

export function vertexColor(): v128 {
  return interpolate(colorOf(at.vertexA), colorOf(at.vertexB), colorOf(at.vertexC), at.b, at.c);
}

/**
 * Sets the footprint, by sliding two steps along the ray onto the triangle's plane (Igehy 1999,
 * "Tracing Ray Differentials"). `face` is its normal on the side that `outward` points to.
 */
export function setFootprint(stepX: v128, stepY: v128, outward: v128, face: v128): void {
  const toB = sub(positionOf(at.vertexB), positionOf(at.vertexA));
  const toC = sub(positionOf(at.vertexC), positionOf(at.vertexA));
  const area = cross(toB, toC);
  const across = scale(directionOr(area, splat(0)), f32(1) / (length(area) + 1e-20));
  at.gradientB = cross(toC, across);
  at.gradientC = cross(across, toB);
  const cosine = dot(outward, face);
  const slide = scale(
    outward,
    f32(-1) / (cosine > MIN_GRAZING_COSINE ? cosine : MIN_GRAZING_COSINE),
  );
  const x = addScaled(stepX, slide, dot(stepX, face));
  const y = addScaled(stepY, slide, dot(stepY, face));
  at.footprint = f32x4(
    dot(x, at.gradientB),
    dot(x, at.gradientC),
    dot(y, at.gradientB),
    dot(y, at.gradientC),
  );
}

export function textureOf(slot: i32): usize {
  return addressAt(sceneTextures + (at.partIndex * SLOT_COUNT + slot) * 4);
}

/** A slot's coordinates after its texture transform, and their steps along the triangle's edges. */
export namespace uv {
  export let u: f32 = 0;
  export let v: f32 = 0;
  /** Each is (u, v, u, v). */
  export let toB: v128 = splat(0);
  export let toC: v128 = splat(0);
}

function transformedUv(uvs: usize, vertex: i32, perU: v128, perV: v128): v128 {
  const own = uvs + vertex * Attributes.BYTES;
  return addScaled(scale(perU, f32.load(own)), perV, f32.load(own, 4));
}

export function findUv(slot: i32): void {
  const mapping = at.part + HighPart.slots + slot * SlotMapping.BYTES;
  const uvs = sceneAttributes + Attributes.uvs + i32.load(mapping, SlotMapping.uvSet) * 8;
  const rowU = v128.load(mapping, SlotMapping.u);
  const rowV = v128.load(mapping, SlotMapping.v);
  const perU = v128.shuffle<f32>(rowU, rowV, 0, 4, 0, 4);
  const perV = v128.shuffle<f32>(rowU, rowV, 1, 5, 1, 5);
  const first = transformedUv(uvs, at.vertexA, perU, perV);
  uv.toB = sub(transformedUv(uvs, at.vertexB, perU, perV), first);
  uv.toC = sub(transformedUv(uvs, at.vertexC, perU, perV), first);
  const here = addScaled(addScaled(first, uv.toB, at.b), uv.toC, at.c);
  uv.u = X(here) + Z(rowU);
  uv.v = Y(here) + Z(rowV);
}

/** The footprint in the coordinates that `findUv` found. */
export function uvFootprint(): v128 {
  const inB = v128.shuffle<f32>(at.footprint, at.footprint, 0, 0, 2, 2);
  const inC = v128.shuffle<f32>(at.footprint, at.footprint, 1, 1, 3, 3);
  return add(mul(uv.toB, inB), mul(uv.toC, inC));
}

/** White if the slot is empty. */
export function sampleSlot(slot: i32): v128 {
  const texture = textureOf(slot);
  if (texture === 0) return splat(1);
  findUv(slot);
  return filtered(texture, uv.u, uv.v, uvFootprint());
}

export function hasNormalMap(): bool {
  return textureOf(NORMAL_SLOT) !== 0 && i32.load(at.part, HighPart.hasNormalMap) !== 0;
}

export function meshTangent(): v128 {
  return interpolated(sceneAttributes + Attributes.tangent, Attributes.BYTES);
}

/** The unit normal that the normal map gives, in a frame of interpolated vectors. */
export function mappedNormal(normal: v128, tangent: v128): v128 {
  const stored = sampleSlot(NORMAL_SLOT);
  const axes = v128.load(at.part, HighPart.normalMapAxes);
  const x = X(axes) * X(stored) + Z(axes) * Y(stored);
  const y = Y(axes) * X(stored) + W(axes) * Y(stored);
  const sum = combine(tangent, bitangentOf(normal, tangent), normal, vec3(x, y, Z(stored)));
  return directionOr(sum, direction(normal));
}

/** Linear, with alpha. */
export function baseColor(): v128 {
  const factor = v128.load(at.part, HighPart.baseColor);
  if (sceneAttributes === 0) return factor;
  return mul(mul(factor, vertexColor()), sampleSlot(BASE_COLOR_SLOT));
}

/** Occlusion, roughness and metalness. */
export function orm(): v128 {
  const factors = v128.load(at.part, HighPart.orm);
  const occlusion = (X(sampleSlot(OCCLUSION_SLOT)) - 1) * X(factors) + 1;
  return f32x4.replace_lane(mul(factors, sampleSlot(METALLIC_ROUGHNESS_SLOT)), 0, occlusion);
}

export function emission(): v128 {
  return mul(v128.load(at.part, HighPart.emissive), sampleSlot(EMISSIVE_SLOT));
}

/** The unfiltered alpha of a point, which it takes in hand. */
export function alphaAt(triangle: i32, b: f32, c: f32): f32 {
  moveTo(triangle, b, c);
  const alpha = W(v128.load(at.part, HighPart.baseColor)) * W(vertexColor());
  const texture = textureOf(BASE_COLOR_SLOT);
  if (texture === 0) return alpha;
  findUv(BASE_COLOR_SLOT);
  return alpha * W(bilinear(texture, uv.u, uv.v));
}

/** The alpha test, as in wgsl/bake/high/cut-outs.wgsl. It may change the point in hand. */
export function isCutOut(triangle: i32, b: f32, c: f32): bool {
  const cutoff = f32.load(partOf(triangle), HighPart.alphaCutoff);
  return cutoff !== 0 && alphaAt(triangle, b, c) < cutoff;
}
