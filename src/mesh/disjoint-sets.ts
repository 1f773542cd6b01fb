import { sequence } from '../scene/geometry.js';

/** Union-find with path halving. A set's root is its lowest item. */
export class DisjointSets {
  readonly #parents: Uint32Array;

  constructor(count: number) {
    this.#parents = sequence(count);
  }

  find(item: number): number {
    const parents = this.#parents;
    while (parents[item] !== item) item = parents[item] = parents[parents[item]];
    return item;
  }

  join(a: number, b: number): void {
    const first = this.find(a);
    const second = this.find(b);
    this.#parents[Math.max(first, second)] = Math.min(first, second);
  }

  /** Numbers the sets from 0, in the order of their first items. This ends the structure's use. */
  label(): Labels {
    const labels = this.#parents;
    let count = 0;
    // A parent always comes before its child, so it has its label already.
    for (let item = 0; item < labels.length; item++)
      labels[item] = labels[item] === item ? count++ : labels[labels[item]];
    return { labels, count };
  }
}

/** A number below `count` for each item. */
export interface Labels {
  labels: Uint32Array;
  count: number;
}
