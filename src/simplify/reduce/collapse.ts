// Collapses edges, cheapest first, across all shells and bodies at once. The order does not depend on
// the budget, so it is found once and recorded, and further budgets continue it or replay it.
import { DisjointSets } from '../../mesh/disjoint-sets.js';
import { nextCorner } from '../../scene/geometry.js';
import type { Progress } from '../progress.js';
import { CollapsibleMesh, type CollapseInput } from './collapsible-mesh.js';

/** Costs are sorted by their float32 exponent and three more bits: eight buckets to a doubling. */
const BUCKET_SHIFT = 20;
const BUCKETS = 2 ** (31 - BUCKET_SHIFT);
/** An edge that would do damage is tried again within this many buckets, as its neighbours change. */
const MAX_DELAY = 16;
/** Edges between checks of the abort signal. */
const BATCH = 2 ** 16;

const cost = new Float32Array(1);
const costBits = new Uint32Array(cost.buffer);

function bucketOf(value: number): number {
  cost[0] = value;
  return (costBits[0] >>> BUCKET_SHIFT) & (BUCKETS - 1);
}

export class CollapseSequence {
  readonly #input: CollapseInput;
  readonly #mesh: CollapsibleMesh;
  /** The two points of each collapse so far. */
  readonly #history: number[] = [];
  /** Half-edges that lie on one edge. Its entry in the queue is its lowest. */
  readonly #edges: DisjointSets;
  /** A bucket queue of edges, as linked lists. A cost in it may be out of date, and is checked. */
  readonly #heads = new Int32Array(BUCKETS).fill(-1);
  readonly #next: Int32Array;
  #bucket = 0;

  constructor(input: CollapseInput) {
    const { indices, twins } = input.mesh;
    this.#input = input;
    this.#mesh = new CollapsibleMesh(input);
    this.#edges = new DisjointSets(indices.length);
    this.#next = new Int32Array(indices.length);
    for (let edge = 0; edge < indices.length; edge++) {
      if (twins[edge] >= 0) this.#edges.join(twins[edge], edge);
      if (twins[edge] >= 0 && twins[edge] < edge) continue;
      const error = this.#mesh.evaluate(indices[edge], indices[nextCorner(edge)]);
      if (error >= 0) this.#push(edge, bucketOf(error));
    }
  }

  #push(edge: number, bucket: number): void {
    this.#next[edge] = this.#heads[bucket];
    this.#heads[bucket] = edge;
  }

  /** Takes the cheapest edge, and collapses it or puts it back at its present cost. */
  #step(): void {
    const mesh = this.#mesh;
    const edge = this.#heads[this.#bucket];
    if (edge < 0) return void this.#bucket++;
    this.#heads[this.#bucket] = this.#next[edge];
    if (this.#edges.find(edge) !== edge) return;
    const { indices } = this.#input.mesh;
    const from = mesh.survivorOf(indices[edge]);
    const to = mesh.survivorOf(indices[nextCorner(edge)]);
    const error = mesh.evaluate(from, to);
    if (error < 0) return;
    if (bucketOf(error) > this.#bucket) return this.#push(edge, bucketOf(error));
    const bucket = Math.min(bucketOf(error + mesh.damage()), this.#bucket + MAX_DELAY);
    if (bucket > this.#bucket + 1) return this.#push(edge, bucket);

    // The other two edges of each triangle on this one become one.
    for (let i = 0; i < mesh.sharedLength; i += 2) {
      const isForward = nextCorner(mesh.shared[i]) === mesh.shared[i + 1];
      const after = nextCorner(mesh.shared[isForward ? i : i + 1]);
      this.#edges.join(after, nextCorner(after));
    }
    mesh.collapse();
    this.#history.push(from, to);
  }

  /** The mesh as it first draws at most `budget` triangles. It is valid until the next call. */
  async meshAt(budget: number, progress: Progress): Promise<CollapsibleMesh> {
    const history = this.#history;
    if (this.#mesh.drawn <= budget && history.length > 0) {
      const mesh = new CollapsibleMesh(this.#input);
      for (let i = 0; mesh.drawn > budget; i += 2) {
        mesh.evaluate(history[i], history[i + 1]);
        mesh.collapse();
      }
      return mesh;
    }
    const start = this.#mesh.drawn;
    const goesOn = () => this.#mesh.drawn > budget && this.#bucket < BUCKETS;
    while (goesOn()) {
      await progress.reach(Math.max(0, (start - this.#mesh.drawn) / (start - budget)));
      for (let i = 0; i < BATCH && goesOn(); i++) this.#step();
    }
    return this.#mesh;
  }
}
