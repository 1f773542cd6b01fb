// A chart is a patch of triangles laid flat.
import { nextCorner, triangleOf, uvArea } from '../../scene/geometry.js';

export interface Chart {
  /** The mesh's triangles that it holds. */
  triangles: Uint32Array;
  /** Those triangles, in the chart's own vertices. */
  indices: Uint32Array;
  uvs: Float64Array;
  /** The half-edges of `indices` that have no twin in the chart. */
  outline: Uint32Array;
}

/** Positive if its triangles are anticlockwise. */
export function chartArea({ uvs, indices }: Chart): number {
  let area = 0;
  for (let at = 0; at < indices.length; at += 3)
    area += uvArea(uvs, indices[at], indices[at + 1], indices[at + 2]);
  return area;
}

/** Whether an edge of triangle `a` has all of triangle `b` outside it. */
function separates({ uvs, indices }: Chart, a: number, b: number): boolean {
  for (let edge = a * 3; edge < a * 3 + 3; edge++) {
    const from = indices[edge];
    const to = indices[nextCorner(edge)];
    const tolerance =
      1e-6 * ((uvs[to * 2] - uvs[from * 2]) ** 2 + (uvs[to * 2 + 1] - uvs[from * 2 + 1]) ** 2);
    let corner = 0;
    while (corner < 3 && uvArea(uvs, from, to, indices[b * 3 + corner]) <= tolerance) corner++;
    if (corner === 3) return true;
  }
  return false;
}

/**
 * Whether the chart is folded, or winds over itself as a ramp or a screw thread does. With no fold, any
 * overlap involves the triangles on the outline, which are swept from left to right.
 */
export function overlapsItself(chart: Chart): boolean {
  const { uvs, indices, outline } = chart;
  const tolerance = 1e-7 * Math.abs(chartArea(chart));
  for (let at = 0; at < indices.length; at += 3)
    if (uvArea(uvs, indices[at], indices[at + 1], indices[at + 2]) < -tolerance) return true;
  const spans = Array.from(new Set(outline.map(triangleOf)), (triangle) => {
    const u = (corner: number) => uvs[indices[triangle * 3 + corner] * 2];
    return { triangle, left: Math.min(u(0), u(1), u(2)), right: Math.max(u(0), u(1), u(2)) };
  }).sort((a, b) => a.left - b.left);
  return spans.some(({ triangle, right }, i) => {
    for (let j = i + 1; j < spans.length && spans[j].left < right; j++) {
      const other = spans[j].triangle;
      if (!separates(chart, triangle, other) && !separates(chart, other, triangle)) return true;
    }
    return false;
  });
}

function boxAt({ uvs, indices, outline }: Chart, angle: number) {
  const cos = Math.cos(angle);
  const sin = Math.sin(angle);
  let left = Infinity;
  let right = -Infinity;
  let top = Infinity;
  let bottom = -Infinity;
  for (let i = 0; i < outline.length; i++) {
    const at = indices[outline[i]] * 2;
    const x = cos * uvs[at] + sin * uvs[at + 1];
    const y = sin * uvs[at] - cos * uvs[at + 1];
    left = Math.min(left, x);
    right = Math.max(right, x);
    top = Math.min(top, y);
    bottom = Math.max(bottom, y);
  }
  return { angle, cos, sin, left, top, width: right - left, height: bottom - top };
}

/** A chart that fills a box at the origin, at least as wide as it is high. */
export interface AlignedChart extends Chart {
  width: number;
  height: number;
}

/**
 * Scales a chart, and turns it so that its box is about the smallest. Its triangles become clockwise,
 * which glTF's downward V shows unmirrored.
 */
export function aligned(chart: Chart, scale: number): AlignedChart {
  let best = boxAt(chart, 0);
  for (let step = Math.PI / 16; step > 5e-4; step /= 4) {
    const { angle } = best;
    for (let i = -4; i <= 4; i++) {
      const box = boxAt(chart, angle + i * step);
      if (box.width * box.height < best.width * best.height) best = box;
    }
  }
  if (best.height > best.width) best = boxAt(chart, best.angle + Math.PI / 2);
  const { cos, sin, left, top, width, height } = best;
  const uvs = new Float64Array(chart.uvs.length);
  for (let at = 0; at < uvs.length; at += 2) {
    uvs[at] = scale * (cos * chart.uvs[at] + sin * chart.uvs[at + 1] - left);
    uvs[at + 1] = scale * (sin * chart.uvs[at] - cos * chart.uvs[at + 1] - top);
  }
  return { ...chart, uvs, width: scale * width, height: scale * height };
}
