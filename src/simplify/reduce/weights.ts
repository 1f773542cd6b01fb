// Says what each kind of error costs, so that their sum approximates the squared difference between
// lit images of the two meshes, averaged over all views. Lengths are in pixels (placed-mesh.ts), and
// colours in the units of contrast.ts. The factors were tuned on the lit difference of real models.
import { groupBy } from '../../mesh/group-by.js';
import { distanceAt, gather } from '../../mesh/triangles.js';
import { nextCorner, triangleOf } from '../../scene/geometry.js';
import type { Contrast } from './contrast.js';
import type { PlacedMesh } from './placed-mesh.js';
import { groupAt } from './work-mesh.js';

/** The cost of moving a pixel of area along its normal, which shifts what it shows by parallax. */
const SHIFT = { plain: 0.01, perTexture: 0.3, perShading: 0.5 };
/** The cost of moving a pixel of an edge's length. A crease's is for each radian, on each side. */
const EDGE = { crease: 1.25, border: 3, material: 1, uv: 0.2, normal: 0.3 };
/** No seam counts as having more squared contrast than this. */
const MAX_SEAM_CONTRAST = 3;
/** The cost of an attribute's error over a pixel of area. */
const ATTRIBUTE = { plainUv: 0.01, uvPerTexture: 1.5, color: 5, motion: 0.05 };
/** For `Channel.outlier`: in pixels for UVs, and as it is for normals and colours. */
const OUTLIER = { uv: 3, other: 0.5 };
/** Normals at a point that are within 20° are one wedge, so that a faceted scan is smoothed. */
const WEDGE_COSINE = 0.94;
/** A pinned border costs this many times more to move than a free one. */
const PINNED = 1e4;
/** Bounds the search for a vertex's wedge, at the centre of a large fan. */
export const MAX_WEDGES = 16;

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
  const { work, vertices, areas, bodyOf, pixelsPerWorldUnit } = mesh;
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
      if (kind === 'normal') return squared < 2 - 2 * WEDGE_COSINE;
      return kind === 'motion' || (squared === 0 && groupAt(work, a) === groupAt(work, b));
    }
    const outlier = kind === 'uv' ? OUTLIER.uv / pixelsPerWorldUnit : OUTLIER.other;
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
  // Where no probe fell, a normal still counts a little.
  add('normal', layout.normal, layout.uvs, (i) => Math.max(contrast.perRadian[i], 0.1));
  // UVs are in world units, and motion is in its body's.
  add('uv', layout.uvs, layout.color, (i) => {
    const texture = contrast.color[i] + (groupOf(i).kind === 'own' ? contrast.bumps[i] : 0);
    return pixelsPerWorldUnit ** 2 * (ATTRIBUTE.plainUv + ATTRIBUTE.uvPerTexture * texture);
  });
  add('color', layout.color, layout.motion, () => ATTRIBUTE.color);
  add(
    'motion',
    layout.motion,
    layout.stride,
    (i) => ATTRIBUTE.motion * (pixelsPerWorldUnit * work.surface.bodies[bodyOf[i]].scale) ** 2,
  );
  return channels;
}

/** The cost of moving a pixel of an edge between two triangles sideways. It is 0 unless that is a seam. */
function seamCost(
  mesh: PlacedMesh,
  channels: Channel[],
  contrast: Contrast,
  edge: number,
  angle: number,
): number {
  const { work, vertices, twins, bodyOf } = mesh;
  const twin = twins[edge];
  const triangle = triangleOf(edge);
  if (
    vertices[edge] === vertices[nextCorner(twin)] &&
    vertices[twin] === vertices[nextCorner(edge)]
  )
    return 0;
  const step = Math.min(
    distanceAt(contrast.flats, triangle, triangleOf(twin)) ** 2,
    MAX_SEAM_CONTRAST,
  );
  if (
    groupAt(work, vertices[edge]) !== groupAt(work, vertices[twin]) ||
    bodyOf[triangle] !== bodyOf[triangleOf(twin)]
  )
    return Math.max(EDGE.material, step);
  let cost = 0;
  for (const { kind, wedges } of channels) {
    if (wedges[edge] === wedges[nextCorner(twin)] && wedges[nextCorner(edge)] === wedges[twin])
      continue;
    const shading = Math.min(angle * angle * contrast.perRadian[triangle], MAX_SEAM_CONTRAST);
    cost += kind === 'normal' ? EDGE.normal * shading : Math.max(EDGE.uv, step);
  }
  return cost;
}

export function weigh(mesh: PlacedMesh, exposure: Float32Array, contrast: Contrast): Weights {
  const { work, vertices, positions, indices, twins, normals, areas, isPinned } = mesh;
  const channels = channelsOf(mesh, exposure, contrast);
  const planes = new Float32Array(areas.length);
  const detail = new Float32Array(areas.length);
  const edges = new Float32Array(indices.length);
  for (let triangle = 0; triangle < areas.length; triangle++) {
    const area = areas[triangle];
    if (area === 0) continue;
    let outline = 0;
    let shading = 0;
    for (let edge = triangle * 3; edge < triangle * 3 + 3; edge++) {
      const from = indices[edge];
      const to = indices[nextCorner(edge)];
      const length = distanceAt(positions, from, to);
      if (twins[edge] < 0) {
        const cost = EDGE.border * length * (isPinned[from] && isPinned[to] ? PINNED : 1);
        outline += cost;
        edges[edge] = cost * exposure[triangle];
        continue;
      }
      // An edge is on the outline in a share of all views that grows with its dihedral angle. This is
      // what makes thin parts costly for their area. The chord stands in for the angle.
      const angle = distanceAt(normals, triangle, triangleOf(twins[edge]));
      outline += EDGE.crease * length * angle;
      // The normal turns over the triangle's height, but is never seen to do so in under a pixel.
      shading +=
        (contrast.perRadian[triangle] * angle * angle * length) / Math.max(2, (4 * area) / length);
      edges[edge] = seamCost(mesh, channels, contrast, edge, angle) * length * exposure[triangle];
    }
    const color = area * contrast.color[triangle];
    const bumps = area * contrast.bumps[triangle];
    const shift =
      SHIFT.plain * area + SHIFT.perTexture * (color + bumps) + SHIFT.perShading * shading;
    planes[triangle] = exposure[triangle] * (outline + shift);
    const isAtlas = groupAt(work, vertices[triangle * 3]).kind === 'atlas';
    detail[triangle] = exposure[triangle] * (bumps + shading + (isAtlas ? color : 0));
  }
  return { exposure, planes, edges, channels, detail };
}
