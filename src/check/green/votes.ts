// What a cell of 4×4 loops says about green. A loop's curl has two parts, ∂p/∂y and ∂q/∂x. They are
// equal on a height field, and opposite if its green is flipped, so their correlation is a vote.

/** The side of a cell, in loops. */
export const CELL = 4;

/** The layout of a loop: the two parts of its curl, and then ∂p/∂x and ∂q/∂y. */
export const REST = 0;
export const GREEN = 1;
export const P_X = 2;
export const Q_Y = 3;
export const PER_LOOP = 4;

/** One step of an 8-bit channel. Fainter relief is not visible, whatever the map's bit depth. */
const CODE_STEP = 2 / 255;
/** The fraction of ∂p/∂x and ∂q/∂y that resampling and compression may leak into the curl. */
const LEAK = 0.1;
/** How many loops' worth of residual signal a partial correlation needs for half a vote. */
const HALF_VOTE = 0.8;
/** A weight below this is reduced further, since what is left of a straight edge may be biased. */
const FAINT = 0.4;
/** A loop with less than this much of its cell's mean signal counts for less. */
const FLOOR = 0.1;

/** One vote for each cell. */
export interface Votes {
  /** From −`weights`, if the curl vanishes only with green down, to `weights`, if only with green up. */
  values: Float32Array;
  /** The strength of the signal against the noise, from 0 to 1. */
  weights: Float32Array;
}

export const noVotes = (count: number): Votes => ({
  values: new Float32Array(count),
  weights: new Float32Array(count),
});

/** The votes of a whole map, tested with loops of one size. */
export class VoteGrid {
  /** The size, in cells. */
  readonly columns: number;
  readonly rows: number;
  /** The plain correlation. It is exact if the slope model is, but padding and shear mislead it. */
  readonly plain: Votes;
  /**
   * The partial correlation, given ∂p/∂x. Stretched and sheared UVs make ∂q/∂x = α ∂p/∂y + β ∂p/∂x,
   * where α is positive whatever the distortion, so this needs no mesh. It is zero where the slopes
   * vary in one direction only: in padding, on an island's border, and on straight ribs.
   */
  readonly partial: Votes;
  /** The signal in ∂p/∂x and ∂q/∂y, which casts no vote, in the units of the partial weights. */
  readonly ribs: Float32Array;
  /** The typical change of slope across one of the cell's loops. */
  readonly amplitudes: Float32Array;
  /** The mean product of the curl's two parts, in the squared units of `amplitudes`. */
  readonly #products: Float32Array;

  /** The size is in loops, and `loopSize` in texels. */
  constructor(
    width: number,
    height: number,
    readonly loopSize: number,
  ) {
    this.columns = Math.ceil(width / CELL);
    this.rows = Math.ceil(height / CELL);
    const count = this.columns * this.rows;
    this.plain = noVotes(count);
    this.partial = noVotes(count);
    this.ribs = new Float32Array(count);
    this.amplitudes = new Float32Array(count);
    this.#products = new Float32Array(count);
  }

  /** A cell's root-mean-square curl, as a slope. `green` is 1 if that points up, or −1. */
  curlAt(cell: number, green: number): number {
    return Math.sqrt(Math.max(0, this.amplitudes[cell] ** 2 - green * this.#products[cell]));
  }

  /** Takes the `CELL` rows of loops of one row of cells. A loop that leaves the islands is NaN. */
  setRow(row: number, loopRows: Float32Array[]): void {
    for (let column = 0; column < this.columns; column++)
      this.#setCell(row * this.columns + column, loopRows, column * CELL * PER_LOOP);
  }

  #setCell(cell: number, loopRows: Float32Array[], first: number): void {
    const end = Math.min(loopRows[0].length, first + CELL * PER_LOOP);
    let energy = 0;
    let product = 0;
    for (const loops of loopRows) {
      for (let at = first; at < end; at += PER_LOOP) {
        energy += loops[at + REST] ** 2 + loops[at + GREEN] ** 2 || 0;
        product += loops[at + REST] * loops[at + GREEN] || 0;
      }
    }
    if (energy === 0) return;
    const noise = CODE_STEP ** 2 * this.loopSize;
    const floor = noise + (FLOOR * energy) / CELL ** 2;
    // The second moments of a (rest), b (green) and c (∂p/∂x).
    let aa = 0,
      ab = 0,
      ac = 0,
      bb = 0,
      bc = 0,
      cc = 0;
    let vote = 0,
      weight = 0,
      noises = 0,
      ribs = 0;
    for (const loops of loopRows) {
      for (let at = first; at < end; at += PER_LOOP) {
        const a = loops[at + REST];
        const b = loops[at + GREEN];
        const c = loops[at + P_X];
        const signal = a * a + b * b;
        const others = c * c + loops[at + Q_Y] ** 2;
        if (!(signal + others > 0)) continue;
        // Each loop is normalised, so that a few steep ones cannot outvote the rest.
        const plainScale = 1 / (signal + floor + LEAK * LEAK * others);
        vote += 2 * a * b * plainScale;
        weight += signal * plainScale;
        const scale = 1 / (signal + floor + others / 4);
        aa += scale * a * a;
        ab += scale * a * b;
        ac += scale * a * c;
        bb += scale * b * b;
        bc += scale * b * c;
        cc += scale * c * c;
        noises += scale * noise;
        ribs += scale * others;
      }
    }
    this.plain.values[cell] = vote / CELL ** 2;
    this.plain.weights[cell] = weight / CELL ** 2;
    this.amplitudes[cell] = Math.sqrt(energy / (2 * CELL ** 2)) / this.loopSize;
    this.#products[cell] = product / (CELL * this.loopSize) ** 2;
    const fit = 1 / (cc + 1e-4);
    const residual = Math.max(0, aa + bb - (ac * ac + bc * bc) * fit);
    const power = residual + noises / 2 + HALF_VOTE;
    const scale = Math.min(1, residual / power / FAINT) / power;
    this.partial.values[cell] = 2 * (ab - ac * bc * fit) * scale;
    this.partial.weights[cell] = residual * scale;
    this.ribs[cell] = ribs * scale;
  }
}

/** How well a slope model fits, whichever way green points: 1 if every cell's curl can vanish. */
export function modelFit(grids: VoteGrid[]): number {
  let votes = 0;
  let weight = 0;
  for (const { values, weights } of grids.map(({ plain }) => plain)) {
    for (let cell = 0; cell < values.length; cell++) {
      votes += Math.abs(values[cell]);
      weight += weights[cell];
    }
  }
  return votes / (weight || 1);
}

/** The agreement, as a vote over its weight, from which a cell's curl counts as zero. */
const EXACT = 0.85;

/** The partial votes, but the plain ones where those are exact, which lets slanted ribs vote too. */
export function withExactVotes({ plain, partial }: VoteGrid): Votes {
  const values = partial.values.slice();
  const weights = partial.weights.slice();
  plain.weights.forEach((weight, cell) => {
    if (weight <= weights[cell] || Math.abs(plain.values[cell]) < EXACT * weight) return;
    values[cell] = plain.values[cell];
    weights[cell] = weight;
  });
  return { values, weights };
}

/**
 * `agreement` runs from −1 to 1, if every vote is exact for green down or up. `unanimity` is 0 for a
 * tie. `significance` is the net vote in standard deviations of the same votes with random signs.
 */
export function tally({ values, weights }: Votes) {
  let net = 0;
  let total = 0;
  let squares = 0;
  let weight = 0;
  let patches = 0;
  values.forEach((value, cell) => {
    net += value;
    total += Math.abs(value);
    squares += value * value;
    weight += weights[cell];
    patches += Number(weights[cell] > 0.1);
  });
  return {
    net,
    agreement: net / (weight || 1),
    unanimity: Math.abs(net) / (total || 1),
    significance: Math.abs(net) / Math.sqrt(squares || 1),
    patches,
  };
}
