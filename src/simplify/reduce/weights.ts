// Says what each kind of error costs, so that their sum approximates the squared difference between
// lit images of the two meshes, averaged over all views. Lengths are in pixels (placed-mesh.ts), and
// colours in the units of contrast.ts. The factors were tuned on the lit difference of real models.
import { groupBy } from '../../mesh/group-by.js';
import { distanceAt, dotAt, gather } from '../../mesh/triangles.js';
import { nextCorner, triangleOf } from '../../scene/geometry.js';
import type { Contrast } from './contrast.js';
import type { PlacedMesh } from './placed-mesh.js';
import { P } from './tune.js';
import { groupAt } from './work-mesh.js';

/** A pinned border costs this many times more to move than a free one. */
const PINNED = 1e4;
/** Bounds the search for a vertex's wedge, at the centre of a large fan. */
const MAX_WEDGES = 16;

/** An attribute that is kept. A wedge is the corners at a point that share one value of it. */
export interface Channel {
  kind: 'normal' | 'uv' | 'color' | 'motion';
  /** Where it lies in the work mesh's vertex records. */
  column: number;
  size: number;
  /** For each corner, a number below the work mesh's vertex count. */
  wedges: Uint32Array;
  /** For each triangle, the cost of an error of 1 all over it. */
  weights: Float32Array;
  /** An error beyond this suggests that two values lie on different sides of a seam. */
  outlier: number;
}

export interface Weights {
  /** For each triangle: how well it is seen, and the cost of moving it a pixel along its normal. */
  exposure: Float32Array;
  planes: Float32Array;
  /** For each half-edge on a border or a seam, the cost of moving it a pixel across its triangle. */
  edges: Float32Array;
  channels: Channel[];
  /** For each triangle, the squared contrast that a bake has to hold, times its exposed area. */
  detail: Float32Array;
}

function wedgesOf(mesh: PlacedMesh, isSame: (a: number, b: number) => boolean): Uint32Array {
  const { vertices, indices } = mesh;
  const pointOf = new Uint32Array(mesh.work.sources.length);
  for (let corner = 0; corner < indices.length; corner++)
    pointOf[vertices[corner]] = indices[corner];
  const { starts, items } = groupBy(pointOf.length, mesh.positions.length / 3, (i) => pointOf[i]);
  const wedges = new Uint32Array(pointOf.length);
  for (let i = 0; i < items.length; i++) {
    let other = Math.max(starts[pointOf[items[i]]], i - MAX_WEDGES);
    while (other < i && !isSame(wedges[items[other]], items[i])) other++;
    wedges[items[i]] = other < i ? wedges[items[other]] : items[i];
  }
  return gather(wedges, vertices);
}

function channelsOf(mesh: PlacedMesh, exposure: Float32Array, contrast: Contrast): Channel[] {
  const { work, vertices, areas } = mesh;
  const { attributes, layout } = work;
  const channels: Channel[] = [];
  const groupOf = (triangle: number) => groupAt(work, vertices[triangle * 3]);
  function add(
    kind: Channel['kind'],
    column: number,
    end: number,
    weightOf: (triangle: number) => number,
  ) {
    if (column === end) return;
    function isSame(a: number, b: number): boolean {
      if (work.points[a] !== work.points[b]) return false;
      let squared = 0;
      for (let i = column; i < end; i++)
        squared += (attributes[a * layout.stride + i] - attributes[b * layout.stride + i]) ** 2;
      if (kind === 'normal') return squared < 2 - 2 * P.wedge;
      return kind === 'motion' || (squared === 0 && groupAt(work, a) === groupAt(work, b));
    }
    const outlier = kind === 'uv' ? P.usig / Math.sqrt(perWorldUnit) : P.nsig;
    const weights = areas.map((area, i) => area * exposure[i] * weightOf(i));
    channels.push({
      kind,
      column,
      size: end - column,
      wedges: wedgesOf(mesh, isSame),
      weights,
      outlier,
    });
  }
  // UVs and motion are in world units, and motion is then in its body's.
  const squaredScale = (triangle: number) =>
    dotAt(mesh.matrices[mesh.bodyOf[triangle]], 0, mesh.matrices[mesh.bodyOf[triangle]], 0);
  const perWorldUnit = squaredScale(0) / work.surface.bodies[mesh.bodyOf[0]].scale ** 2;
  add('normal', layout.normal, layout.uvs, (i) => P.nrm * Math.max(contrast.perRadian[i], 0.01));
  add('uv', layout.uvs, layout.color, (i) => {
    const bumps = groupOf(i).kind === 'own' ? contrast.bumps[i] : 0;
    return perWorldUnit * (P.uv0 + P.uvT * (contrast.color[i] + bumps));
  });
  add('color', layout.color, layout.motion, () => 5);
  add('motion', layout.motion, layout.stride, (i) => P.motion * squaredScale(i));
  return channels;
}

export function weigh(mesh: PlacedMesh, exposure: Float32Array, contrast: Contrast): Weights {
  const { work, vertices, positions, indices, twins, normals, areas, bodyOf, isPinned } = mesh;
  const channels = channelsOf(mesh, exposure, contrast);
  const planes = new Float32Array(areas.length);
  const detail = new Float32Array(areas.length);
  const edges = new Float32Array(indices.length);

  function seamWeight(edge: number, twin: number, angle: number): number {
    const triangle = triangleOf(edge);
    const isOtherPrimitive =
      groupAt(work, vertices[edge]) !== groupAt(work, vertices[twin]) ||
      bodyOf[triangle] !== bodyOf[triangleOf(twin)];
    if (isOtherPrimitive) return P.gseam;
    let weight = 0;
    for (const { kind, wedges } of channels)
      if (wedges[edge] !== wedges[nextCorner(twin)] || wedges[nextCorner(edge)] !== wedges[twin])
        weight +=
          kind === 'normal'
            ? P.nseam * Math.min(angle * angle * contrast.perRadian[triangle], 3)
            : P.useam;
    return weight;
  }

  for (let triangle = 0; triangle < areas.length; triangle++) {
    const area = areas[triangle];
    if (area === 0) continue;
    let outline = 0;
    let shading = 0;
    for (let edge = triangle * 3; edge < triangle * 3 + 3; edge++) {
      const from = indices[edge];
      const to = indices[nextCorner(edge)];
      const length = distanceAt(positions, from, to);
      const twin = twins[edge];
      if (twin < 0) {
        const weight = P.border * length * (isPinned[from] && isPinned[to] ? PINNED : 1);
        outline += weight;
        edges[edge] = weight * exposure[triangle];
        continue;
      }
      // An edge is on the outline in a share of all views that is proportional to its dihedral angle.
      const angle = Math.sqrt(
        Math.max(0, 2 - 2 * dotAt(normals, triangle, normals, triangleOf(twin))),
      );
      outline += P.sil * length * angle * 0.5;
      // The normal turns over the triangle's height, but is never seen to do so in under a pixel.
      shading += (angle * angle * length) / Math.max(2, (4 * area) / length);
      if (
        vertices[edge] === vertices[nextCorner(twin)] &&
        channels.length > 0 &&
        vertices[twin] === vertices[nextCorner(edge)]
      )
        continue;
      edges[edge] = seamWeight(edge, twin, angle) * length * exposure[triangle];
    }
    const { color, bumps, perRadian } = contrast;
    const relief = area * bumps[triangle] + shading * perRadian[triangle];
    const texture = area * color[triangle];
    planes[triangle] =
      exposure[triangle] *
      (outline +
        P.g0 * area +
        P.gT * (texture + area * bumps[triangle]) +
        P.gK * shading * perRadian[triangle]);
    const isAtlas = groupAt(work, vertices[triangle * 3]).kind === 'atlas';
    detail[triangle] = exposure[triangle] * (relief + (isAtlas ? texture : 0));
  }
  return { exposure, planes, edges, channels, detail };
}
