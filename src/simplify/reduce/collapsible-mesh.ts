// A mesh on which edges can be collapsed one at a time. It need not be manifold, and its topology may
// change: holes close, tubes flatten into ribbons, and small shells vanish.
import { distanceAt } from '../../mesh/triangles.js';
import { nextCorner, sequence, triangleOf } from '../../scene/geometry.js';
import type { PlacedMesh } from './placed-mesh.js';
import { createWedges, minimize, planeQuadrics, QUADRIC, type Wedges } from './quadrics.js';
import type { Weights } from './weights.js';

/** A triangle that turns by over 78° in one collapse is taken to fold over. */
const FOLD_COSINE = 0.2;
/**
 * Costs for each half pixel of area, in the units of weights.ts. A strip between two borders, as in a
 * net or a ladder, costs more than its pixels do, because a gap in a line is plain to see.
 */
const DAMAGE = { lost: 1, strip: 5, folded: 4 };
/** Far below any real cost. */
const TIE_BREAK = 1e-6;

export interface CollapseInput {
  mesh: PlacedMesh;
  weights: Weights;
  /** For each triangle: how many times it is drawn, or 0 to leave it out, and whether from both sides. */
  copies: Uint32Array;
  isDoubleSided: Uint8Array;
  /** For each point. A triangle is drawn only while one of its points has absorbed a seen one. */
  isSeen: Uint8Array;
}

export class CollapsibleMesh {
  readonly positions: Float32Array;
  readonly indices: Uint32Array;
  readonly wedges: Wedges[];
  /** The number of triangles that it would draw. */
  drawn = 0;
  /** A running mean of the errors that the latest collapses added. */
  recentCost = 0;
  /** For each triangle, how many times it is drawn. It is 0 once it is gone. */
  readonly #copies: Uint32Array;
  readonly #isDoubleSided: Uint8Array;
  readonly #isSeen: Uint8Array;
  readonly #isOnBorder: Uint8Array;
  /** For each point: the one that absorbed it, its quadric, and that quadric's value at it. */
  readonly #parents: Uint32Array;
  readonly #quadrics: Float64Array;
  readonly #errors: Float64Array;
  /** For each point, the area that it stands for, and that area times its exposure. */
  readonly #areas: Float32Array;
  readonly #exposedAreas: Float32Array;
  /** Each point's corners, as a linked list that may hold corners of triangles that are gone. */
  readonly #firstCorners: Int32Array;
  readonly #nextCorners: Int32Array;
  readonly #valences: Uint32Array;
  /** For each point, a corner that last had it as its next vertex. It is checked before use. */
  readonly #marks: Uint32Array;

  // The collapse that was last evaluated, of point b into point a.
  #a = 0;
  #b = 0;
  #error = 0;
  readonly #quadric = new Float64Array(QUADRIC);
  readonly #target = new Float64Array(3);
  /** The corners at b and at a of each triangle on the edge. */
  readonly shared: number[] = [];
  sharedLength = 0;

  constructor({ mesh, weights, copies, isDoubleSided, isSeen }: CollapseInput) {
    const count = mesh.positions.length / 3;
    this.positions = mesh.positions.slice();
    this.indices = mesh.indices.slice();
    this.#copies = copies.slice();
    this.#isDoubleSided = isDoubleSided;
    this.#isSeen = isSeen.slice();
    this.#isOnBorder = new Uint8Array(count);
    this.#parents = sequence(count);
    this.#quadrics = planeQuadrics(mesh, weights);
    this.wedges = weights.channels.map((channel) => createWedges(mesh, channel, this.#quadrics));
    this.#errors = new Float64Array(count);
    this.#areas = new Float32Array(count);
    this.#exposedAreas = new Float32Array(count);
    this.#firstCorners = new Int32Array(count).fill(-1);
    this.#nextCorners = new Int32Array(mesh.indices.length);
    this.#valences = new Uint32Array(count);
    this.#marks = new Uint32Array(count);
    for (let corner = 0; corner < mesh.indices.length; corner++) {
      const triangle = triangleOf(corner);
      const point = mesh.indices[corner];
      if (copies[triangle] === 0) continue;
      this.#link(point, corner);
      if (mesh.twins[corner] < 0) this.#isOnBorder[point] = 1;
      this.#areas[point] += mesh.areas[triangle];
      this.#exposedAreas[point] += mesh.areas[triangle] * weights.exposure[triangle];
      if (corner % 3 === 0) this.drawn += this.drawnCopies(triangle);
    }
  }

  #link(point: number, corner: number): void {
    this.#nextCorners[corner] = this.#firstCorners[point];
    this.#firstCorners[point] = corner;
    this.#valences[point]++;
  }

  drawnCopies(triangle: number): number {
    const { indices } = this;
    const isSeen = this.#isSeen;
    const at = triangle * 3;
    return isSeen[indices[at]] | isSeen[indices[at + 1]] | isSeen[indices[at + 2]]
      ? this.#copies[triangle]
      : 0;
  }

  /** The point that has absorbed one of the original points. */
  survivorOf(point: number): number {
    const parents = this.#parents;
    while (parents[point] !== point) point = parents[point] = parents[parents[point]];
    return point;
  }

  /** Lists the triangles on the edge in `shared`, by a walk around a. */
  #findShared(a: number, b: number): void {
    const { indices, shared } = this;
    let length = 0;
    for (let corner = this.#firstCorners[a]; corner >= 0; corner = this.#nextCorners[corner]) {
      const next = nextCorner(corner);
      const other = indices[next] === b ? next : nextCorner(next);
      if (indices[other] !== b || this.#copies[triangleOf(corner)] === 0) continue;
      shared[length++] = corner;
      shared[length++] = other;
    }
    this.sharedLength = length;
  }

  /** Whether the edge's second triangle has wedges of its own at both ends, as along a seam. */
  #isSeam({ ofCorner }: Wedges): boolean {
    const { shared } = this;
    return (
      this.sharedLength > 2 &&
      ofCorner[shared[0]] !== ofCorner[shared[2]] &&
      ofCorner[shared[1]] !== ofCorner[shared[3]]
    );
  }

  /** Plans to collapse an edge, and returns the error that this adds, or −1 if there is no such edge. */
  evaluate(from: number, to: number): number {
    if (from === to) return -1;
    const b = this.#valences[from] < this.#valences[to] ? from : to;
    const a = b === from ? to : from;
    this.#findShared(b, a);
    if (this.sharedLength === 0) return -1;
    this.#a = a;
    this.#b = b;

    const { positions, shared } = this;
    const quadric = this.#quadric;
    const quadrics = this.#quadrics;
    for (let i = 0; i < QUADRIC; i++)
      quadric[i] = quadrics[a * QUADRIC + i] + quadrics[b * QUADRIC + i];
    for (let i = 0; i < this.wedges.length; i++) {
      const wedges = this.wedges[i];
      const { ofCorner } = wedges;
      wedges.addMergeError(ofCorner[shared[0]], ofCorner[shared[1]], quadric, 0);
      if (this.#isSeam(wedges))
        wedges.addMergeError(ofCorner[shared[2]], ofCorner[shared[3]], quadric, 0);
    }
    for (let i = 0; i < 3; i++) this.#target[i] = (positions[a * 3 + i] + positions[b * 3 + i]) / 2;
    this.#error = minimize(quadric, this.#target);
    const added = Math.max(0, this.#error - this.#errors[a] - this.#errors[b]);
    // Where all collapses are free, as on a plane, the short edges go first.
    return (
      added +
      TIE_BREAK * distanceAt(positions, a, b) * (this.#exposedAreas[a] + this.#exposedAreas[b])
    );
  }

  /**
   * What the quadrics miss of the planned collapse's error: triangles that fold over, and area that is
   * lost. The planes of a rope or a mast do not object to its being shortened or removed.
   */
  damage(): number {
    const { positions: p, indices } = this;
    const x = this.#target[0];
    const y = this.#target[1];
    const z = this.#target[2];
    let before = 0;
    let after = 0;
    let folded = 0;
    for (let end = 0; end < 2; end++) {
      const point = end ? this.#b : this.#a;
      const other = end ? this.#a : this.#b;
      for (
        let corner = this.#firstCorners[point];
        corner >= 0;
        corner = this.#nextCorners[corner]
      ) {
        if (this.#copies[triangleOf(corner)] === 0) continue;
        const i = indices[nextCorner(corner)] * 3;
        const j = indices[nextCorner(nextCorner(corner))] * 3;
        const isShared = i === other * 3 || j === other * 3;
        if (isShared && end) continue;
        const ex = p[j] - p[i];
        const ey = p[j + 1] - p[i + 1];
        const ez = p[j + 2] - p[i + 2];
        const ox = ey * (p[point * 3 + 2] - p[i + 2]) - ez * (p[point * 3 + 1] - p[i + 1]);
        const oy = ez * (p[point * 3] - p[i]) - ex * (p[point * 3 + 2] - p[i + 2]);
        const oz = ex * (p[point * 3 + 1] - p[i + 1]) - ey * (p[point * 3] - p[i]);
        const oldArea = Math.sqrt(ox * ox + oy * oy + oz * oz);
        before += oldArea;
        if (isShared) continue;
        const nx = ey * (z - p[i + 2]) - ez * (y - p[i + 1]);
        const ny = ez * (x - p[i]) - ex * (z - p[i + 2]);
        const nz = ex * (y - p[i + 1]) - ey * (x - p[i]);
        const newArea = Math.sqrt(nx * nx + ny * ny + nz * nz);
        after += newArea;
        if (ox * nx + oy * ny + oz * nz < FOLD_COSINE * oldArea * newArea)
          folded += newArea + oldArea;
      }
    }
    const exposure =
      (this.#exposedAreas[this.#a] + this.#exposedAreas[this.#b]) /
      (this.#areas[this.#a] + this.#areas[this.#b]);
    // Squaring the lost share spares the slight loss of area that smoothing a rough surface brings.
    const lost = (before - after) ** 2 / before;
    const isStrip = this.#isOnBorder[this.#a] & this.#isOnBorder[this.#b];
    return exposure * ((isStrip ? DAMAGE.strip : DAMAGE.lost) * lost + DAMAGE.folded * folded) || 0;
  }

  /** Carries out the planned collapse. */
  collapse(): void {
    const { indices, shared } = this;
    const a = this.#a;
    const b = this.#b;
    for (const wedges of this.wedges) {
      const isSeam = this.#isSeam(wedges);
      this.#mergeWedges(wedges, wedges.ofCorner[shared[1]], wedges.ofCorner[shared[0]]);
      if (isSeam) this.#mergeWedges(wedges, wedges.ofCorner[shared[3]], wedges.ofCorner[shared[2]]);
    }
    for (let i = 0; i < this.sharedLength; i += 2) this.#remove(triangleOf(shared[i]));

    const firstOfA = this.#firstCorners[a];
    const isSeen = this.#isSeen[a] | this.#isSeen[b];
    this.#firstCorners[a] = -1;
    this.#valences[a] = 0;
    for (let end = 0; end < 2; end++) {
      const wasSeen = this.#isSeen[end ? b : a];
      for (let corner = end ? this.#firstCorners[b] : firstOfA, next; corner >= 0; corner = next) {
        next = this.#nextCorners[corner];
        const triangle = triangleOf(corner);
        if (this.#copies[triangle] === 0) continue;
        if (isSeen > wasSeen && this.drawnCopies(triangle) === 0)
          this.drawn += this.#copies[triangle];
        if (end) indices[corner] = a;
        else this.#marks[indices[nextCorner(corner)]] = corner;
        this.#link(a, corner);
      }
    }
    this.#isSeen[a] = isSeen;
    this.#isOnBorder[a] |= this.#isOnBorder[b];
    this.#removeBackToBack(a);
    this.#parents[b] = a;
    for (let i = 0; i < QUADRIC; i++) this.#quadrics[a * QUADRIC + i] = this.#quadric[i];
    for (let i = 0; i < 3; i++) this.positions[a * 3 + i] = this.#target[i];
    this.recentCost += (this.#error - this.#errors[a] - this.#errors[b] - this.recentCost) / 64;
    this.#errors[a] = this.#error;
    this.#areas[a] += this.#areas[b];
    this.#exposedAreas[a] += this.#exposedAreas[b];
  }

  #mergeWedges(wedges: Wedges, ofA: number, ofB: number): void {
    wedges.merge(ofA, ofB);
    for (let corner = this.#firstCorners[this.#b]; corner >= 0; corner = this.#nextCorners[corner])
      if (wedges.ofCorner[corner] === ofB) wedges.ofCorner[corner] = ofA;
  }

  #remove(triangle: number): void {
    this.drawn -= this.drawnCopies(triangle);
    this.#copies[triangle] = 0;
  }

  /** Of two double-sided triangles that now lie back to back, one is enough, and two would z-fight. */
  #removeBackToBack(point: number): void {
    const { indices } = this;
    for (let corner = this.#firstCorners[point]; corner >= 0; corner = this.#nextCorners[corner]) {
      if (!this.#isDoubleSided[triangleOf(corner)]) continue;
      const previous = indices[nextCorner(nextCorner(corner))];
      const other = this.#marks[previous];
      const isOpposite =
        indices[other] === point &&
        indices[nextCorner(other)] === previous &&
        indices[nextCorner(nextCorner(other))] === indices[nextCorner(corner)];
      if (
        isOpposite &&
        this.#copies[triangleOf(other)] > 0 &&
        this.#isDoubleSided[triangleOf(other)]
      )
        this.#remove(triangleOf(corner));
    }
  }
}
