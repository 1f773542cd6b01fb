import type { Vector3 } from './scene.js';

export const toVector3 = (v: ArrayLike<number>): Vector3 => [v[0], v[1], v[2]];
