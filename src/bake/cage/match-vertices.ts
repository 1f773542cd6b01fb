// Finds the vertex correspondence between a mesh and a displaced copy whose triangles are
// reordered, or whose quads are split along other diagonals. The first guess is by position, which
// fails in creases and where parts intersect. It is refined by connectivity: each vertex takes the
// match that is adjacent to most of its neighbours' matches.
import { vec3d } from 'wgpu-matrix';
import { getOrAdd } from '../../scene/cache.js';
import { vectorAt } from '../bake-space.js';
import { NearestPoint } from '../../mesh/bvh/nearest-point.js';
import { averagedDirections, ownDirections } from './ray-directions.js';

/** `vertices` maps each corner to its welded vertex, whose id is the index of its first corner. */
interface WeldedMesh {
  positions: Float32Array;
  vertices: Uint32Array;
}

interface InflatedMesh extends WeldedMesh {
  /** The unit vector along which each corner was pushed out. */
  directions: Float32Array;
}

type Neighbours = Map<number, Set<number>>;
/** Maps the mesh's welded vertices to the copy's. */
type Matches = Map<number, number>;

interface Candidate {
  vertex: number;
  match: number;
  votes: number;
}

/** Each round corrects one more ring of a mismatched region. */
const MAX_ROUNDS = 8;
const FEW_CHANGES = 16;
/**
 * The fraction of an offset along the normal that the cost ignores, as a cage's thickness varies.
 */
const ALONG_NORMAL_DISCOUNT = 0.75;

const isAbout = (count: number, expected: number) => Math.abs(count - expected) <= 0.01 * expected;

function neighboursOf({ vertices }: WeldedMesh): Neighbours {
  const neighbours: Neighbours = new Map();
  vertices.forEach((vertex, corner) => {
    const around = getOrAdd(neighbours, vertex, () => new Set<number>());
    for (const step of [1, 2]) around.add(vertices[corner - (corner % 3) + ((corner + step) % 3)]);
  });
  return neighbours;
}

/** The mesh, extruded by its median distance from the copy. Most cages are made by extrusion. */
function inflate({ positions, vertices }: WeldedMesh, copy: WeldedMesh): InflatedMesh {
  const nearest = new NearestPoint(positions);
  const distances = Float64Array.from(new Set(copy.vertices), (vertex) => {
    nearest.find(Float64Array.from(vectorAt(copy.positions, vertex)), Infinity);
    return vec3d.length(nearest.offset);
  });
  const median = distances.sort()[distances.length >> 1];
  const faceNormals = ownDirections(positions, new Float32Array(positions.length));
  const directions = averagedDirections(positions, faceNormals, vertices);
  return {
    positions: positions.map((value, i) => value + median * directions[i]),
    vertices,
    directions,
  };
}

function candidatesByPosition(mesh: WeldedMesh, copy: WeldedMesh): Candidate[] {
  const nearest = new NearestPoint(mesh.positions);
  return [...new Set(copy.vertices)].map((match) => {
    nearest.find(Float64Array.from(vectorAt(copy.positions, match)), Infinity);
    const weights = [1 - nearest.b - nearest.c, nearest.b, nearest.c];
    const vertex = mesh.vertices[nearest.triangle * 3 + weights.indexOf(Math.max(...weights))];
    return { vertex, match, votes: 0 };
  });
}

function candidatesByNeighbours(inMesh: Neighbours, inCopy: Neighbours, matches: Matches) {
  return [...inMesh].flatMap(([vertex, around]): Candidate[] => {
    const voteCounts = new Map<number, number>();
    for (const neighbour of around) {
      for (const match of inCopy.get(matches.get(neighbour) ?? -1) ?? [])
        voteCounts.set(match, (voteCounts.get(match) ?? 0) + 1);
    }
    return [...voteCounts].flatMap(([match, votes]) => (votes > 1 ? { vertex, match, votes } : []));
  });
}

/**
 * Greedy matching, lowest cost first. The cost rises with distance and falls with votes. Votes
 * alone would mislead where diagonals differ, since the right match and its neighbour can then tie.
 */
function matchGreedily(candidates: Candidate[], mesh: InflatedMesh, copy: WeldedMesh) {
  const costOf = ({ vertex, match, votes }: Candidate) => {
    const offset = vec3d.subtract(
      vectorAt(copy.positions, match),
      vectorAt(mesh.positions, vertex),
    );
    const normal = vectorAt(mesh.directions, vertex);
    vec3d.addScaled(offset, normal, -ALONG_NORMAL_DISCOUNT * vec3d.dot(offset, normal), offset);
    return vec3d.length(offset) / (votes + 1) ** 2;
  };
  const ranked = candidates
    .map((candidate) => ({ ...candidate, cost: costOf(candidate) }))
    .sort((a, b) => a.cost - b.cost);
  const matches: Matches = new Map();
  const taken = new Set<number>();
  for (const { vertex, match } of ranked) {
    if (matches.has(vertex) || taken.has(match)) continue;
    matches.set(vertex, match);
    taken.add(match);
  }
  // Allow many-to-one matches for the rest: distinct vertices of the mesh may coincide in the copy.
  for (const { vertex, match } of ranked) getOrAdd(matches, vertex, () => match);
  return matches;
}

/** True if every vertex keeps at least two of its edges, as it does under any retriangulation. */
function keepsEdges(inMesh: Neighbours, inCopy: Neighbours, matches: Matches): boolean {
  return [...inMesh].every(([vertex, around]) => {
    const adjacent = inCopy.get(matches.get(vertex) ?? -1);
    const kept = [...around].filter((neighbour) => adjacent?.has(matches.get(neighbour) ?? -1));
    return kept.length >= Math.min(2, around.size);
  });
}

/** The copy's vertex for each vertex of the mesh, or undefined if their connectivity differs. */
export function matchVertices(original: WeldedMesh, copy: WeldedMesh): Matches | undefined {
  const inMesh = neighboursOf(original);
  const inCopy = neighboursOf(copy);
  // Vertices that merely touched may move apart, and an exporter may drop triangles with no area.
  if (
    !isAbout(inCopy.size, inMesh.size) &&
    !isAbout(copy.vertices.length, original.vertices.length)
  )
    return undefined;
  const mesh = inflate(original, copy);
  let matches = matchGreedily(candidatesByPosition(mesh, copy), mesh, copy);
  const isOneToOne = matches.size === inCopy.size && inMesh.size === inCopy.size;
  if (isOneToOne && keepsEdges(inMesh, inCopy, matches)) return matches;

  // A true copy converges quickly, so stop once the number of changes no longer falls.
  for (let round = 0, lastChanges = Infinity; round < MAX_ROUNDS; round++) {
    const before = matches;
    matches = matchGreedily(candidatesByNeighbours(inMesh, inCopy, before), mesh, copy);
    const changes = [...matches].filter(([vertex, match]) => before.get(vertex) !== match).length;
    if (changes === 0 || changes > FEW_CHANGES + 0.75 * lastChanges) break;
    lastChanges = changes;
  }
  return keepsEdges(inMesh, inCopy, matches) ? matches : undefined;
}
