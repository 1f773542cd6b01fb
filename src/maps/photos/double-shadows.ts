// Corrects pixels that only two lights reach. Two observations constrain a normal to a great circle,
// and the shader picks a point on it by assuming attached shadows. In a cast shadow that is wrong, so
// normals are propagated from the edge of each such patch inwards, and projected onto the circles.
import { vec3d } from 'wgpu-matrix';
import type { Vector3 } from '../../scene/scene.js';
import { NormalTexels } from '../texels.js';
import { UNLIT, type SolvedImage } from './outputs.js';

/** A pixel is kept if a neighbour's normal is within this cosine of its own. */
const AGREEMENT = Math.cos((20 * Math.PI) / 180);

/** The sine of the angle within which a neighbour's normal is on a pixel's circle. */
const ON_CIRCLE = 0.12;

/** Changes the image in place, and clears `litPairs`. */
export function resolveDoubleShadows(image: SolvedImage, lights: Vector3[]): void {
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

  /** False if no resolved neighbour is on the pixel's circle, as across a silhouette. */
  function resolve(pixel: number): boolean {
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
    const pixels = [...front].filter(resolve);
    for (const pixel of pixels) litPairs[pixel] = 0;
    front = new Set(pixels.flatMap(neighboursOf).filter((pixel) => litPairs[pixel] !== 0));
  }
}
