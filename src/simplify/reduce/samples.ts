// Points on the heavy surface, and the closest point of the light one to each.
import { NearestPoint } from '../../mesh/bvh/nearest-point.js';
import { groupBy } from '../../mesh/group-by.js';
import { dotAt, facesOf, pickTriangles, sum } from '../../mesh/triangles.js';
import { getOrAdd } from '../../scene/cache.js';
import { remapAttribute } from '../../scene/geometry.js';
import { surfaceNormals } from '../../scene/normals.js';
import type { MaterialGroup } from '../model/material-groups.js';
import { noise } from '../model/motion.js';
import { firstCopies, groupAt, partAt, type WorkMesh } from './work-mesh.js';

export interface Samples {
  positions: number[];
  /** Of the faces that they lie on. */
  normals: number[];
  /** The kept attributes, without motion. */
  attributes: number[];
  /** The visible area that each stands for. */
  weights: number[];
  /** The world length of a unit of its body. */
  scales: number[];
  shells: number[];
  groups: MaterialGroup[];
}

export interface Matches {
  /** For each sample, a triangle of the light mesh or −1, and three barycentric weights. */
  triangles: Int32Array;
  weights: Float32Array;
}

/** Half of the samples are spread by area, and half by triangle, which is where the detail is. */
export function sampleSurface(mesh: WorkMesh, exposure: Float32Array, count: number): Samples {
  const { positions, indices, attributes, layout } = mesh;
  const faces = facesOf(mesh);
  const scaleOf = (triangle: number) =>
    mesh.surface.bodies[partAt(mesh, indices[triangle * 3]).body].scale;
  const visible = faces.areas.map((area, i) => area * scaleOf(i) ** 2 * Math.min(1, exposure[i]));
  const total = sum(visible);
  const samples: Samples = {
    positions: [],
    normals: [],
    attributes: [],
    weights: [],
    scales: [],
    shells: [],
    groups: [],
  };
  let owed = 0;
  visible.forEach((area, triangle) => {
    if (area === 0) return;
    const share = (count / 2) * (area / total + 1 / visible.length);
    const [a, b, c] = indices.subarray(triangle * 3, triangle * 3 + 3);
    for (owed += share; owed >= 1; owed--) {
      let [u, v] = [0, 1].map((i) => (noise(samples.weights.length * 2 + i) + 1) / 2);
      if (u + v > 1) [u, v] = [1 - u, 1 - v];
      const mix = (values: Float32Array, stride: number, i: number) =>
        (1 - u - v) * values[a * stride + i] +
        u * values[b * stride + i] +
        v * values[c * stride + i];
      for (let axis = 0; axis < 3; axis++) {
        samples.positions.push(mix(positions, 3, axis));
        samples.normals.push(faces.normals[triangle * 3 + axis]);
      }
      for (let column = 0; column < layout.motion; column++)
        samples.attributes.push(mix(attributes, layout.stride, column));
      samples.weights.push(area / share / total);
      samples.scales.push(scaleOf(triangle));
      samples.shells.push(mesh.shells[a]);
      samples.groups.push(groupAt(mesh, a));
    }
  });
  return samples;
}

/** A sample is matched only within its shell, and not with the far side of a thin wall. */
export function matchSamples(
  samples: Pick<Samples, 'positions' | 'normals' | 'shells'>,
  mesh: WorkMesh,
): Matches {
  const { normals } = facesOf(mesh);
  const byShell = groupBy(
    mesh.indices.length / 3,
    mesh.shellCount,
    (i) => mesh.shells[mesh.indices[i * 3]],
  );
  // A search for each shell and axis direction, over the triangles that face that way at all.
  const searches = new Map<number, { own: Uint32Array; nearest: NearestPoint }>();
  const searchFor = (shell: number, axis: number, sign: number) =>
    getOrAdd(searches, shell * 6 + axis * 2 + Number(sign > 0), () => {
      const own = byShell
        .of(shell)
        .filter((triangle) => normals[triangle * 3 + axis] * sign > -0.1);
      return {
        own,
        nearest: new NearestPoint(
          remapAttribute(mesh.positions, 3, pickTriangles(mesh.indices, own)),
        ),
      };
    });

  const triangles = new Int32Array(samples.shells.length).fill(-1);
  const weights = new Float32Array(triangles.length * 3);
  const point = new Float64Array(3);
  samples.shells.forEach((shell, sample) => {
    let axis = 0;
    for (let i = 0; i < 3; i++) {
      point[i] = samples.positions[sample * 3 + i];
      if (Math.abs(samples.normals[sample * 3 + i]) > Math.abs(samples.normals[sample * 3 + axis]))
        axis = i;
    }
    const { own, nearest } = searchFor(shell, axis, Math.sign(samples.normals[sample * 3 + axis]));
    if (own.length === 0 || !nearest.find(point, Infinity)) return;
    const triangle = own[nearest.triangle];
    // A point that lies beside the triangle, not over it, is on something that the light mesh has lost.
    if (
      dotAt(nearest.offset, 0, normals, triangle) ** 2 <
        0.25 * dotAt(nearest.offset, 0, nearest.offset, 0) &&
      !nearest.isInside
    )
      return;
    triangles[sample] = triangle;
    weights.set([1 - nearest.b - nearest.c, nearest.b, nearest.c], sample * 3);
  });
  return { triangles, weights };
}

/** The light mesh with its `blends`. Its vertices have moved, so their sources' weights no longer fit. */
export function withBlends(light: WorkMesh, heavy: WorkMesh): WorkMesh {
  if (!light.surface.motion) return light;
  const normals = [...surfaceNormals(light.positions, light.indices)];
  const { triangles, weights } = matchSamples(
    { positions: [...light.positions], normals, shells: [...light.shells] },
    heavy,
  );
  // The copies of a vertex along a seam must deform alike.
  const blends = Array.from(firstCopies(light), (vertex) =>
    triangles[vertex] < 0
      ? [{ source: light.sources[vertex], share: 1 }]
      : [0, 1, 2].map((i) => ({
          source: heavy.sources[heavy.indices[triangles[vertex] * 3 + i]],
          share: weights[vertex * 3 + i],
        })),
  );
  return { ...light, blends };
}
