// The mesh that is reduced. A vertex is split only where a kept attribute or the material group
// changes, so parts that go into the atlas have no seams to constrain the reduction.
import { vertexNormals } from '../../trace/vertices.js';
import { compact, facesOf, sum, type Mesh } from '../../mesh/triangles.js';
import { getOrAdd } from '../../scene/cache.js';
import { uvArea, remapAttribute, triangleOf } from '../../scene/geometry.js';
import { determinant } from '../../scene/transform.js';
import { uvsOf } from '../../scene/uv-sets.js';
import { keptUvSetCount, type MaterialGroup } from '../model/material-groups.js';
import { MOTION_SIZE } from '../model/motion.js';
import { vertexCountOf, type Part, type Surface } from '../model/surface.js';

/** Where each kept attribute starts in a vertex's record. Those that no group keeps take no room. */
export interface Layout {
  normal: number;
  uvs: number;
  color: number;
  motion: number;
  stride: number;
  /** What each group's UV sets were multiplied by, so that a unit is a length in the world. */
  uvScales: Map<MaterialGroup, number[]>;
}

export interface Blend {
  source: number;
  share: number;
}

export interface WorkMesh extends Mesh {
  surface: Surface;
  groupOfPart: MaterialGroup[];
  layout: Layout;
  attributes: Float32Array;
  /** For each vertex: the surface's vertex that it came from, its point and its shell. */
  sources: Uint32Array;
  points: Uint32Array;
  shells: Uint32Array;
  shellCount: number;
  /** For each vertex of a reduced mesh that deforms: the surface's vertices around the closest point to it. */
  blends?: Blend[][];
  /** For each vertex of a reduced mesh: the squared contrast that a bake has to hold around it. */
  detail?: Float32Array;
}

export const partAt = ({ surface, sources }: WorkMesh, vertex: number): Part =>
  surface.parts[surface.partOf[sources[vertex]]];

export const groupAt = (
  { surface, sources, groupOfPart }: WorkMesh,
  vertex: number,
): MaterialGroup => groupOfPart[surface.partOf[sources[vertex]]];

/** The mesh with these triangles, and only the vertices that they use. */
export function withTriangles(mesh: WorkMesh, triangles: Uint32Array): WorkMesh {
  const { used, indices } = compact(triangles, mesh.sources.length);
  return { ...gatherVertices(mesh, used), indices };
}

export function gatherVertices(mesh: WorkMesh, vertices: Uint32Array): WorkMesh {
  const pick = (values: Uint32Array) => vertices.map((vertex) => values[vertex]);
  return {
    ...mesh,
    positions: remapAttribute(mesh.positions, 3, vertices),
    attributes: remapAttribute(mesh.attributes, mesh.layout.stride, vertices),
    sources: pick(mesh.sources),
    points: pick(mesh.points),
    shells: pick(mesh.shells),
  };
}

/** For each group and UV set, the mean world length of a UV unit. */
function uvScalesOf({ parts, bodies }: Surface, groupOfPart: MaterialGroup[]) {
  const areas = new Map<MaterialGroup, { world: number; uv: number[] }>();
  parts.forEach(({ primitive, transform, body }, i) => {
    const count = keptUvSetCount(groupOfPart[i]);
    const total = getOrAdd(areas, groupOfPart[i], () => ({
      world: 0,
      uv: Array<number>(count).fill(0),
    }));
    if (count === 0) return;
    const scale = bodies[body].scale * Math.cbrt(Math.abs(determinant(transform)));
    total.world += sum(facesOf(primitive).areas) * scale ** 2;
    const { indices } = primitive;
    total.uv.forEach((_, set) => {
      const uvs = uvsOf(primitive, set);
      for (let at = 0; at < indices.length; at += 3)
        total.uv[set] += Math.abs(uvArea(uvs, indices[at], indices[at + 1], indices[at + 2]));
    });
  });
  // A palette's UVs have next to no area. They count as if they covered a hundredth of the image.
  return new Map(
    [...areas].map(([group, { world, uv }]) => [
      group,
      uv.map((area) => Math.sqrt(world / Math.max(area, 0.01)) || 1),
    ]),
  );
}

function layoutOf(surface: Surface, groupOfPart: MaterialGroup[]): Layout {
  const groups = [...new Set(groupOfPart)];
  const keepsColors = surface.parts.some(
    ({ primitive }, i) => primitive.colors && groupOfPart[i].kind !== 'atlas',
  );
  const uvs = groups.some(({ kind }) => kind === 'own') ? 3 : 0;
  const color = uvs + 2 * groups.reduce((most, group) => Math.max(most, keptUvSetCount(group)), 0);
  const motion = color + (keepsColors ? 4 : 0);
  const stride = motion + (surface.motion ? MOTION_SIZE : 0);
  return { normal: 0, uvs, color, motion, stride, uvScales: uvScalesOf(surface, groupOfPart) };
}

function surfaceAttributes(surface: Surface, groupOfPart: MaterialGroup[], layout: Layout) {
  const records = new Float32Array(surface.partOf.length * layout.stride);
  function copy(
    values: Float32Array,
    size: number,
    firstVertex: number,
    column: number,
    scale = 1,
  ) {
    for (
      let from = 0, to = firstVertex * layout.stride + column;
      from < values.length;
      to += layout.stride
    )
      for (let i = 0; i < size; i++) records[to + i] = values[from++] * scale;
  }
  surface.parts.forEach((part, i) => {
    const { primitive, firstVertex } = part;
    const group = groupOfPart[i];
    if (group.kind === 'own') copy(vertexNormals(part), 3, firstVertex, layout.normal);
    layout.uvScales
      .get(group)
      ?.forEach((scale, set) =>
        copy(uvsOf(primitive, set), 2, firstVertex, layout.uvs + 2 * set, scale),
      );
    if (group.kind === 'atlas' || layout.motion === layout.color) return;
    copy(
      primitive.colors ?? new Float32Array(vertexCountOf(part) * 4).fill(1),
      4,
      firstVertex,
      layout.color,
    );
  });
  if (surface.motion) copy(surface.motion, MOTION_SIZE, 0, layout.motion);
  return records;
}

export function createWorkMesh(surface: Surface, groupOfPart: MaterialGroup[]): WorkMesh {
  const { partOf, points, shells } = surface;
  const layout = layoutOf(surface, groupOfPart);
  const records = surfaceAttributes(surface, groupOfPart, layout);
  function isSame(a: number, b: number): boolean {
    if (groupOfPart[partOf[a]] !== groupOfPart[partOf[b]]) return false;
    for (let i = 0; i < layout.motion; i++)
      if (records[a * layout.stride + i] !== records[b * layout.stride + i]) return false;
    return true;
  }

  // The vertices at each point are a linked list, and each is known by its first corner.
  const latest = new Int32Array(points.count).fill(-1);
  const previous: number[] = [];
  const corners: number[] = [];
  const indices = surface.indices.map((source, corner) => {
    const point = points.labels[corner];
    let vertex = latest[point];
    while (vertex >= 0 && !isSame(source, surface.indices[corners[vertex]]))
      vertex = previous[vertex];
    if (vertex >= 0) return vertex;
    previous.push(latest[point]);
    return (latest[point] = corners.push(corner) - 1);
  });

  const firstCorners = Uint32Array.from(corners);
  const sources = firstCorners.map((corner) => surface.indices[corner]);
  const ownPoints = firstCorners.map((corner) => points.labels[corner]);
  return {
    surface,
    groupOfPart,
    layout,
    indices,
    // meshoptimizer finds seams by exactly equal positions.
    positions: remapAttribute(
      surface.positions,
      3,
      ownPoints.map((point) => sources[latest[point]]),
    ),
    attributes: remapAttribute(records, layout.stride, sources),
    sources,
    points: ownPoints,
    shells: firstCorners.map((corner) => shells.labels[triangleOf(corner)]),
    shellCount: shells.count,
  };
}
