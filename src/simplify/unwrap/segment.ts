// Splits a mesh into charts by merging neighbouring regions, starting from single triangles (after
// Garland, Willmott and Heckbert 2001, "Hierarchical Face Clustering"). The merges that come first are
// those that lose the least flatness for the length of seam that they remove.
import { DisjointSets, type Labels } from '../../mesh/disjoint-sets.js';
import { groupBy } from '../../mesh/group-by.js';
import { distanceAt, dotAt, sum, type Faces, type Mesh } from '../../mesh/triangles.js';
import { nextCorner, sequence, triangleOf } from '../../scene/geometry.js';

/** Every face is within 80° of its chart's mean normal, so a projection along that never folds. */
const MAX_ANGLE = 1.4;
/** The least share of a chart's area that its projection keeps. A spherical cap of 64° has that. */
const MIN_FLATNESS = 0.72;
/** Keeps the tests of a chart's normals and overlaps short. */
const MAX_TRIANGLES = 4000;

class Regions {
  readonly sets: DisjointSets;
  readonly #normals: Float32Array;
  /** At each region's root: its area-weighted sum of normals, area, and number of triangles. */
  readonly #sums: Float64Array;
  readonly #areas: Float64Array;
  readonly #counts: Uint32Array;
  /** An upper bound on the angle between the region's mean normal and its faces. */
  readonly #cones: Float64Array;
  /** Each region's triangles, as a circular list. */
  readonly #next: Uint32Array;
  readonly #axis = new Float64Array(3);

  constructor({ normals, areas }: Faces) {
    this.sets = new DisjointSets(areas.length);
    this.#normals = normals;
    this.#sums = new Float64Array(normals).map((value, i) => value * areas[triangleOf(i)]);
    this.#areas = new Float64Array(areas);
    this.#counts = new Uint32Array(areas.length).fill(1);
    this.#cones = new Float64Array(areas.length);
    this.#next = sequence(areas.length);
  }

  #length(region: number): number {
    return Math.sqrt(dotAt(this.#sums, region, this.#sums, region));
  }

  /** Sets the axis to the unit mean normal of two regions, and returns their area along it. */
  #projectedArea(a: number, b: number): number {
    const axis = this.#axis;
    for (let i = 0; i < 3; i++) axis[i] = this.#sums[a * 3 + i] + this.#sums[b * 3 + i];
    const area = Math.sqrt(dotAt(axis, 0, axis, 0));
    for (let i = 0; i < 3; i++) axis[i] /= area || 1;
    return area;
  }

  /** The projected area that two regions lose by sharing a plane. */
  loss(a: number, b: number): number {
    return this.#length(a) + this.#length(b) - this.#projectedArea(a, b);
  }

  /** A bound on the angle from the axis to a region's faces. It is exact if it decides a merge. */
  #coneAroundAxis(region: number): number {
    const length = this.#length(region);
    if (length === 0) return 0;
    const turn = Math.acos(Math.min(1, dotAt(this.#sums, region, this.#axis, 0) / length));
    if (this.#cones[region] + turn <= MAX_ANGLE) return this.#cones[region] + turn;
    const normals = this.#normals;
    const limit = Math.cos(MAX_ANGLE);
    let least = 1;
    let triangle = region;
    do {
      const cosine = dotAt(normals, triangle, this.#axis, 0);
      if (cosine < least && dotAt(normals, triangle, normals, triangle) > 0) least = cosine;
      triangle = this.#next[triangle];
    } while (triangle !== region && least >= limit);
    return Math.acos(Math.max(-1, least));
  }

  tryMerge(a: number, b: number): boolean {
    const area = this.#areas[a] + this.#areas[b];
    const count = this.#counts[a] + this.#counts[b];
    if (count > MAX_TRIANGLES || this.#projectedArea(a, b) < MIN_FLATNESS * area) return false;
    const cone = Math.max(this.#coneAroundAxis(a), this.#coneAroundAxis(b));
    if (cone > MAX_ANGLE) return false;
    const root = Math.min(a, b);
    this.sets.join(a, b);
    for (let i = 0; i < 3; i++)
      this.#sums[root * 3 + i] = this.#sums[a * 3 + i] + this.#sums[b * 3 + i];
    this.#areas[root] = area;
    this.#counts[root] = count;
    this.#cones[root] = cone;
    [this.#next[a], this.#next[b]] = [this.#next[b], this.#next[a]];
    return true;
  }
}

/** Where two regions meet. `isSeam` is set if that includes an edge that must be cut. */
interface Border {
  a: number;
  b: number;
  length: number;
  isSeam: boolean;
  cost: number;
}

/** One border for each pair of regions that are still apart. */
function mergeBorders(borders: Border[], regions: Regions, count: number): Border[] {
  for (const border of borders) {
    const a = regions.sets.find(border.a);
    const b = regions.sets.find(border.b);
    border.a = Math.min(a, b);
    border.b = Math.max(a, b);
  }
  const merged: Border[] = [];
  const latest = new Int32Array(count).fill(-1);
  for (const i of groupBy(borders.length, count, (each) => borders[each].a).items) {
    const border = borders[i];
    if (border.a === border.b) continue;
    const same = latest[border.b] < 0 ? undefined : merged[latest[border.b]];
    if (same?.a === border.a) {
      same.length += border.length;
      same.isSeam ||= border.isSeam;
    } else latest[border.b] = merged.push(border) - 1;
  }
  for (const border of merged) border.cost = regions.loss(border.a, border.b) / border.length || 0;
  return merged;
}

/**
 * Labels each triangle with its chart.
 *
 * @param isSeam Whether a half-edge and its twin must be in different charts.
 */
export function segment(
  { positions, indices }: Mesh,
  faces: Faces,
  twins: Int32Array,
  isSeam?: (edge: number, twin: number) => boolean,
): Labels {
  const count = faces.areas.length;
  const regions = new Regions(faces);
  let borders: Border[] = [];
  twins.forEach((twin, edge) => {
    if (twin < edge) return;
    borders.push({
      a: triangleOf(edge),
      b: triangleOf(twin),
      length: distanceAt(positions, indices[edge], indices[nextCorner(edge)]),
      isSeam: isSeam?.(edge, twin) ?? false,
      cost: 0,
    });
  });

  // A cost is a length. The limit on it starts well under an edge's, and grows past the model's.
  const size = Math.sqrt(sum(faces.areas));
  let limit = (0.01 * size) / Math.sqrt(count) || Infinity;
  for (let hasMerged = true; hasMerged || limit < size; limit *= 2) {
    borders = mergeBorders(borders, regions, count);
    // A region's borders are out of date once it has merged, so it waits for the next round.
    const isWaiting = new Uint8Array(count);
    const cheap = borders.filter(({ cost, isSeam }) => cost <= limit && !isSeam);
    let merges = 0;
    for (const { a, b } of cheap.sort((x, y) => x.cost - y.cost)) {
      if (isWaiting[a] || isWaiting[b] || !regions.tryMerge(a, b)) continue;
      isWaiting[a] = isWaiting[b] = 1;
      merges++;
    }
    hasMerged = merges > 0;
    if (merges > borders.length / 10) limit /= 2;
  }
  return regions.sets.label();
}
