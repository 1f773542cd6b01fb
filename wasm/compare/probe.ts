// Keeps the hits of some rays, so that a change of texture can be shaded again without casting them.
import { HighPart } from '../../wgsl/bake/high/records.wgsl';
import { hit } from '../bvh/cast';
import { at, partIndexOf } from '../trace/surface';
import { srgbChannel } from '../trace/texture';
import { mix, saturate, scale, vec3, W, X, Y, Z } from '../trace/vector';
import { background, firstColumn, litModel, stride } from './lit';
import { shade, toneMap } from './shade';
import { castFrom, moveToHit, side, useModel, useView } from './view';

/** Each is its part or −1, its triangle, b, c, its view, and whether it is a back face. */
export let keptHits: usize = 0;
const HIT_BYTES: usize = 24;
/** For each hit, a vector of sRGB from 0 to 255. */
export let hitColors: usize = 0;

/** Kernel over the pixel rows of all views. */
export function keepHits(first: i32, end: i32): void {
  useModel(litModel);
  const columns = i32(side / stride);
  for (let row = first; row < end; row++) {
    useView(i32(row / side));
    for (let i = 0; i < columns; i++) {
      const kept = keptHits + (row * columns + i) * HIT_BYTES;
      const x = f32(i * stride + firstColumn(row)) + 0.5;
      // Every other row stops at holes too, since a changed alpha may close them.
      const isHit = castFrom(x, f32(row % side) + 0.5, row & 1 ? -1 : 0.5, false);
      i32.store(kept, isHit ? partIndexOf(hit.triangle) : -1);
      i32.store(kept, hit.triangle, 4);
      f32.store(kept, hit.b, 8);
      f32.store(kept, hit.c, 12);
      i32.store(kept, i32(row / side), 16);
      i32.store(kept, hit.isBackFace ? 1 : 0, 20);
    }
  }
}

/** Kernel over `keptHits`. */
export function shadeHits(first: i32, end: i32): void {
  useModel(litModel);
  for (let i = first; i < end; i++) {
    const kept = keptHits + i * HIT_BYTES;
    hit.triangle = i32.load(kept, 4);
    hit.b = f32.load(kept, 8);
    hit.c = f32.load(kept, 12);
    hit.isBackFace = i32.load(kept, 20) !== 0;
    useView(i32.load(kept, 16));
    moveToHit();
    // People zoom in, so a quarter of the hits are seen from twice as near.
    if ((i & 3) === 0) at.footprint = scale(at.footprint, 0.5);
    const light = shade(hit.isBackFace);
    let alpha = W(saturate(light));
    if (i32.load(at.part, HighPart.isBlended) === 0)
      alpha = alpha >= f32.load(at.part, HighPart.alphaCutoff) ? 1 : 0;
    const color = saturate(mix(background(), toneMap(light), alpha));
    const encoded = vec3(srgbChannel(X(color)), srgbChannel(Y(color)), srgbChannel(Z(color)));
    v128.store(hitColors + i * 16, scale(encoded, 255));
  }
}
