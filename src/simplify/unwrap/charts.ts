// A chart is a patch of triangles laid flat. This makes every chart as dense as the surface is large.
import { uvArea } from '../../scene/geometry.js';
import { facesOf, pickTriangles, sum, type Mesh } from '../../mesh/triangles.js';

export interface Chart {
  triangles: Uint32Array;
  /** For each corner of those triangles. */
  uvs: Float64Array;
}

export const cornerArea = (uvs: Float64Array, triangle: number): number =>
  uvArea(uvs, triangle * 3, triangle * 3 + 1, triangle * 3 + 2);

/** The chart's mean metric tensor, [uu, uv, vv]: the squared lengths on the surface of steps in UV. */
function meanMetric({ positions, indices }: Mesh, { triangles, uvs }: Chart): number[] {
  const metric = [0, 0, 0];
  let total = 0;
  triangles.forEach((triangle, i) => {
    const area = cornerArea(uvs, i);
    if (area === 0) return;
    const [u0, v0, u1, v1, u2, v2] = uvs.subarray(i * 6, i * 6 + 6);
    for (let axis = 0; axis < 3; axis++) {
      const [a, b, c] = [0, 1, 2].map(
        (corner) => positions[indices[triangle * 3 + corner] * 3 + axis],
      );
      const du = ((b - a) * (v2 - v0) - (c - a) * (v1 - v0)) / (2 * area);
      const dv = ((c - a) * (u1 - u0) - (b - a) * (u2 - u0)) / (2 * area);
      [du * du, du * dv, dv * dv].forEach((value, k) => (metric[k] += value * Math.abs(area)));
    }
    total += Math.abs(area);
  });
  return metric.map((value) => value / total);
}

/**
 * The chart with the stretch that its triangles share undone, in the mesh's units, and wound
 * clockwise, which glTF's downward V shows unmirrored. Undefined if it has no area.
 */
export function withTrueScale(mesh: Mesh, chart: Chart): Chart | undefined {
  const [uu, uv, vv] = meanMetric(mesh, chart);
  const signedArea = sum(Array.from(chart.triangles, (_, i) => cornerArea(chart.uvs, i)));
  // The Cholesky factor of the metric.
  const a = Math.sqrt(uu);
  const b = uv / a;
  const d = -Math.sign(signedArea) * Math.sqrt(vv - (uv * uv) / uu);
  const area = sum(
    facesOf({ ...mesh, indices: pickTriangles(mesh.indices, chart.triangles) }).areas,
  );
  const scale = Math.sqrt(area / Math.abs(signedArea * a * d));
  if (!(scale > 0 && scale < Infinity)) return undefined;
  const uvs = chart.uvs.map(
    (value, i, all) => scale * (i % 2 ? d * value : a * value + b * all[i + 1]),
  );
  return { ...chart, uvs };
}

/** Turns a chart so that its bounding box is about the smallest, and moves that box to the origin. */
export function aligned(chart: Chart): Chart {
  const { uvs } = chart;
  function boxAt(angle: number) {
    const cos = Math.cos(angle);
    const sin = Math.sin(angle);
    let left = Infinity;
    let right = -Infinity;
    let top = Infinity;
    let bottom = -Infinity;
    for (let at = 0; at < uvs.length; at += 2) {
      const x = cos * uvs[at] + sin * uvs[at + 1];
      const y = cos * uvs[at + 1] - sin * uvs[at];
      left = Math.min(left, x);
      right = Math.max(right, x);
      top = Math.min(top, y);
      bottom = Math.max(bottom, y);
    }
    return { angle, cos, sin, left, top, area: (right - left) * (bottom - top) };
  }
  let best = boxAt(0);
  for (let step = Math.PI / 16; step > 1e-3; step /= 4) {
    const { angle } = best;
    for (let i = -4; i <= 4; i++) {
      const box = boxAt(angle + i * step);
      if (box.area < best.area) best = box;
    }
  }
  const { cos, sin, left, top } = best;
  const turned = uvs.map((value, i) =>
    Math.max(
      0,
      i % 2 ? cos * value - sin * uvs[i - 1] - top : cos * value + sin * uvs[i + 1] - left,
    ),
  );
  return { ...chart, uvs: turned };
}
