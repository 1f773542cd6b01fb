// Finds hard edges that have no UV seam. The tangent frames differ across a hard edge, so a bake
// holds different values on its two sides. Without a seam to separate them, filtering mixes the two
// and draws a line.
import { tangentSpace } from '../../maps/convert/spaces.js';
import { NormalTexels } from '../../maps/texels.js';
import { mapSurface } from '../../maps/uv/map-surface.js';
import { pairHalfEdges } from '../../mesh/edges.js';
import { gather } from '../../mesh/triangles.js';
import { weldEqual } from '../../mesh/weld.js';
import { nextCorner, triangleOf } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import { tangentGeometry } from '../../scene/uv-sets.js';
import { degreesBetween, fractionOf } from '../numbers.js';
import { probeBeside } from './edges.js';
import {
  issueAt,
  readVector,
  selectTriangles,
  type MeshIssue,
  type Triangles,
} from './triangles.js';

/** Softer creases show no line. Sharper ones are the front and back of a double-sided surface. */
const HARD_DEGREES = { min: 30, max: 150 };
/** The fraction of the edges that the map must round off for them to be a fault. */
export const MOSTLY_BAKED = 0.5;
const MAX_PROBED_EDGES = 2000;

interface HardEdge {
  sides: [number, number];
  degrees: number;
}

function unseamedHardEdges(primitive: Primitive, { uvWindings }: Triangles): HardEdge[] {
  const { normals, indices } = primitive;
  const { positions, uvs } = tangentGeometry(primitive);
  const remap = weldEqual(uvs, 2, weldEqual(positions));
  const a = new Float64Array(3);
  const b = new Float64Array(3);
  const between = (first: number, second: number) =>
    degreesBetween(readVector(normals, first * 3, a), readVector(normals, second * 3, b));

  const edges: HardEdge[] = [];
  pairHalfEdges(gather(remap, indices), remap.length).forEach((other, corner) => {
    // An edge is smooth if its two sides share a vertex.
    if (other < 0 || other > corner || indices[corner] === indices[nextCorner(other)]) return;
    const winding = uvWindings[triangleOf(corner)];
    // At a mirror fold both sides read the same texels, so there is nothing to mix.
    if (winding === 0 || uvWindings[triangleOf(other)] !== winding) return;
    const degrees = Math.min(
      between(indices[corner], indices[nextCorner(other)]),
      between(indices[nextCorner(corner)], indices[other]),
    );
    if (degrees > HARD_DEGREES.min && degrees < HARD_DEGREES.max)
      edges.push({ sides: [corner, other], degrees });
  });
  return edges;
}

/**
 * The fraction of the edges across which the mapped normal is smooth, which shows that the map was
 * baked for this mesh.
 */
function bakedFraction(primitive: Primitive, edges: HardEdge[]): number {
  const map = primitive.material.normalMap?.image;
  if (!map) return 0;
  const surface = mapSurface([primitive]);
  const space = tangentSpace([primitive], true);
  const normals = new NormalTexels(map);
  const normalBeside = (corner: number): Float64Array => {
    const { triangle, b, c, texel } = probeBeside(map, surface, corner);
    const normal = normals.read(texel, new Float64Array(3));
    space.toObject(normal, triangle, b, c);
    return normal;
  };
  const stride = Math.ceil(edges.length / MAX_PROBED_EDGES);
  return fractionOf(
    edges.filter((_, i) => i % stride === 0),
    ({ sides, degrees }) =>
      degreesBetween(normalBeside(sides[0]), normalBeside(sides[1])) < degrees / 2,
  );
}

/** @param reference The same primitive with MikkTSpace tangents. */
export function hardEdgeIssues(
  primitive: Primitive,
  reference: Primitive,
  mesh: Triangles,
): MeshIssue[] {
  const edges = unseamedHardEdges(primitive, mesh);
  if (edges.length === 0) return [];
  const touched = new Set(edges.flatMap(({ sides }) => sides.map(triangleOf)));
  const selection = selectTriangles(mesh, (triangle) => touched.has(triangle));
  const baked = bakedFraction(primitive.tangents ? primitive : reference, edges);
  return issueAt('hard-edge-without-seam', selection, baked >= MOSTLY_BAKED, { baked });
}
