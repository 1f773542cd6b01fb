// Two lights put a pixel's normal on a great circle, but do not say where. The shader assumes that
// such a pixel faces away from the other lights. Here, from the edge of each patch inwards, a pixel
// whose neighbours clearly say otherwise is taken to be in cast shadows, and follows them instead.
import { vec3d } from 'wgpu-matrix';
import type { Vector3 } from '../../scene/scene.js';
import { NormalTexels } from '../texels.js';
import { UNLIT, type SolvedImage } from './outputs.js';

/** Neighbours that agree with a pixel to this cosine leave it alone. */
const AGREEMENT = Math.cos((20 * Math.PI) / 180);

/** The sine of the angle within which a neighbour's normal is on a pixel's circle. */
const ON_CIRCLE = 0.12;

/** Changes the image in place, and clears `litPairs`. */
export function settleDoubleShadows(image: SolvedImage, lights: Vector3[]): void {
  const { normal, litPairs, colors } = image;
  const { width } = normal;
  const texels = new NormalTexels(normal);
  const [own, around, pole] = [0, 1, 2].map(() => vec3d.create());
  const neighboursOf = (pixel: number) =>
    [
      pixel % width > 0 ? pixel - 1 : -1,
      (pixel + 1) % width > 0 ? pixel + 1 : -1,
      pixel - width,
      pixel + width,
    ].filter((other) => other >= 0 && other < litPairs.length && litPairs[other] !== UNLIT);

  /** False if no settled neighbour is on the pixel's circle, as across an outline. */
  function settle(pixel: number): boolean {
    const [first, second] = lights.filter((_, i) => litPairs[pixel] & (1 << i));
    texels.read(pixel, own);
    vec3d.normalize(vec3d.cross(own, vec3d.cross(first, second, pole), pole), pole);
    vec3d.zero(around);
    for (const other of neighboursOf(pixel)) {
      const normal = texels.read(other);
      if (litPairs[other] !== 0 || Math.abs(vec3d.dot(normal, pole)) > ON_CIRCLE) continue;
      if (vec3d.dot(normal, own) > AGREEMENT) return true;
      vec3d.add(around, normal, around);
    }
    vec3d.normalize(vec3d.addScaled(around, pole, -vec3d.dot(around, pole), around), around);
    const facing = vec3d.dot(around, first);
    if (Math.min(facing, around[2]) < 0.1) return false;
    texels.writeUnit(pixel, around);
    for (let at = 3 * pixel; colors && at < 3 * pixel + 3; at++)
      colors[at] *= Math.max(0, vec3d.dot(own, first)) / facing;
    return true;
  }

  let front = new Set<number>();
  for (let pixel = 0; pixel < litPairs.length; pixel++) {
    if (
      litPairs[pixel] &&
      litPairs[pixel] !== UNLIT &&
      neighboursOf(pixel).some((other) => litPairs[other] === 0)
    )
      front.add(pixel);
  }
  while (front.size > 0) {
    const pixels = [...front].filter(settle);
    for (const pixel of pixels) litPairs[pixel] = 0;
    front = new Set(pixels.flatMap(neighboursOf).filter((pixel) => litPairs[pixel] !== 0));
  }
}
