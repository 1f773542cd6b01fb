import { mat4d, vec3d } from 'wgpu-matrix';

/** Axes count as orthogonal if their cosine is below this, which covers Float32 rounding. */
const TOLERANCE = 1e-6;
/** Jacobi's method converges quadratically: a 3×3 matrix needs about four. */
const SWEEPS = 8;

/** Two axes, and the rotation that turns the first towards the second. */
const PLANES = [
  [0, 1, mat4d.rotationZ],
  [1, 2, mat4d.rotationX],
  [2, 0, mat4d.rotationY],
] as const;

/** Replaces a zero axis with a tiny one, since a singular matrix does not decompose into TRS. */
function replaceZeroAxes(matrix: Float64Array): void {
  for (const [first, second] of PLANES) {
    const third = 3 - first - second;
    if (vec3d.lengthSq(mat4d.getAxis(matrix, third)) > 0) continue;
    const a = mat4d.getAxis(matrix, first);
    const b = mat4d.getAxis(matrix, second);
    const axis = vec3d.scale(vec3d.cross(a, b), TOLERANCE / (vec3d.length(a) || 1));
    mat4d.setAxis(matrix, axis, third, matrix);
  }
}

/**
 * A transform as a product of matrices with no shear, outermost first, as glTF's nodes need: itself,
 * or else two. One-sided Jacobi rotations turn its axes until they are orthogonal, and the second
 * matrix turns them back.
 */
export function withoutShear(transform: Float32Array): Float64Array[] {
  const outer = Float64Array.from(transform);
  let inner: Float64Array | undefined;
  for (let sweep = 0; sweep < SWEEPS; sweep++) {
    for (const [first, second, rotation] of PLANES) {
      const a = mat4d.getAxis(outer, first);
      const b = mat4d.getAxis(outer, second);
      const aa = vec3d.dot(a, a);
      const ab = vec3d.dot(a, b);
      const bb = vec3d.dot(b, b);
      if (Math.abs(ab) <= TOLERANCE * Math.sqrt(aa * bb)) continue;
      // The smaller of the two angles that do it: the other swaps the axes, and may never converge.
      const angle = Math.atan((2 * ab) / (aa - bb)) / 2;
      mat4d.multiply(outer, rotation(angle), outer);
      inner = mat4d.multiply(rotation(-angle), inner ?? mat4d.identity());
    }
  }
  replaceZeroAxes(outer);
  return inner ? [outer, inner] : [outer];
}
