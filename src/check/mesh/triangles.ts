// Per-triangle measurements that the mesh tests share, and helpers to report a set of triangles.
import { vec3d } from 'wgpu-matrix';
import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import type { MeshCode, Severity } from '../finding.js';

/**
 * The height-to-length ratio below which a triangle is degenerate: its orientation is rounding
 * noise.
 */
const SLIVER = 1e-5;

export interface Triangles {
  /** Each triangle's fraction of the primitive's area. 0 for slivers, which are not visible. */
  areas: Float64Array;
  /** The sign of each triangle's UV area: 1 or −1, or 0 if it is UV-degenerate. */
  uvWindings: Int8Array;
  /** The cosine between the face, by its winding, and the mean of its vertex normals. */
  facings: Float32Array;
}

/** What one test found in one primitive. */
export interface MeshIssue {
  code: MeshCode;
  severity: Severity;
  triangles?: Uint32Array;
  /** The affected fraction of the primitive's area. */
  fraction: number;
  evidence?: Record<string, number>;
}

export function readVector(values: Float32Array, at: number, into: Float64Array): Float64Array {
  into[0] = values[at];
  into[1] = values[at + 1];
  into[2] = values[at + 2];
  return into;
}

function uvWinding(uvs: Float32Array, a: number, b: number, c: number): number {
  const u1 = uvs[b * 2] - uvs[a * 2];
  const v1 = uvs[b * 2 + 1] - uvs[a * 2 + 1];
  const u2 = uvs[c * 2] - uvs[a * 2];
  const v2 = uvs[c * 2 + 1] - uvs[a * 2 + 1];
  const area = u1 * v2 - u2 * v1;
  return Math.abs(area) > SLIVER * Math.max(u1 * u1 + v1 * v1, u2 * u2 + v2 * v2)
    ? Math.sign(area)
    : 0;
}

export function measureTriangles(primitive: Primitive): Triangles {
  const { positions, normals, uvs, indices } = tangentGeometry(primitive);
  const count = indices.length / 3;
  const areas = new Float64Array(count);
  const uvWindings = new Int8Array(count);
  const facings = new Float32Array(count);
  const [first, toB, toC, face, normal] = Array.from({ length: 5 }, () => new Float64Array(3));
  for (let triangle = 0; triangle < count; triangle++) {
    const a = indices[triangle * 3];
    const b = indices[triangle * 3 + 1];
    const c = indices[triangle * 3 + 2];
    readVector(positions, a * 3, first);
    vec3d.subtract(readVector(positions, b * 3, toB), first, toB);
    vec3d.subtract(readVector(positions, c * 3, toC), first, toC);
    const area = vec3d.length(vec3d.cross(toB, toC, face));
    if (area <= SLIVER * Math.max(vec3d.lengthSq(toB), vec3d.lengthSq(toC))) continue;
    for (let axis = 0; axis < 3; axis++) {
      normal[axis] = normals[a * 3 + axis] + normals[b * 3 + axis] + normals[c * 3 + axis];
    }
    areas[triangle] = area;
    uvWindings[triangle] = uvWinding(uvs, a, b, c);
    facings[triangle] = vec3d.dot(face, normal) / (area * vec3d.length(normal) || 1);
  }
  const total = areas.reduce((sum, area) => sum + area, 0) || 1;
  return { areas: areas.map((area) => area / total), uvWindings, facings };
}

/** The triangles that pass `test`, and their fraction of the area. */
export function selectTriangles({ areas }: Triangles, test: (triangle: number) => boolean) {
  const chosen: number[] = [];
  let fraction = 0;
  for (let triangle = 0; triangle < areas.length; triangle++) {
    if (!test(triangle)) continue;
    chosen.push(triangle);
    fraction += areas[triangle];
  }
  // Rounding to float32 makes the sum over all triangles exactly 1.
  return { triangles: Uint32Array.from(chosen), fraction: Math.fround(fraction) };
}

/** An issue for the selected triangles, or nothing if there are none. */
export function issueAt(
  code: MeshCode,
  selection: ReturnType<typeof selectTriangles>,
  isFault: boolean,
  evidence?: Record<string, number>,
): MeshIssue[] {
  if (selection.triangles.length === 0) return [];
  return [{ code, severity: isFault ? 'fault' : 'note', ...selection, evidence }];
}
