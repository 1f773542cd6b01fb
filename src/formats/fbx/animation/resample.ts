// Turns a track into a glTF channel: samples it finely enough to see its shape, then fits step, linear
// and cubic keys to the samples, and keeps whichever takes the fewest numbers.
import { quatn } from 'wgpu-matrix';
import type { Channel } from '../../../scene/animation/clips.js';
import type { Track } from './track.js';

/** The shares of the tolerance for what may hide between samples, and for the fit at the samples. */
const SHARE = { sampling: 0.25, fit: 0.75 };
/** Sampling starts with spans this long, in seconds, and halves them down to the other length. */
const SPAN = { longest: 1 / 16, shortest: 1 / 1024 };
/** The step of a finite difference, in seconds. */
const SLOPE_STEP = 1e-7;

export interface Sampling {
  /** In seconds. The channel's times count from `start`. */
  start: number;
  end: number;
  /**
   * Keys this close are baked frames. What an FBX does between those is an accident of its Euler
   * angles, which may flip from one frame to the next, so it is not followed.
   */
  frame: number;
  /** The greatest distance between the channel and the track. For a rotation it is in radians. */
  tolerance: number;
  isRotation: boolean;
  /** Called for each sample. It throws if there are too many. */
  spend: () => void;
}

export type Keys = Pick<Channel, 'interpolation' | 'times' | 'values'>;

interface Sample {
  time: number;
  value: number[];
  /** Set if the value jumps between the sample before and this one. */
  endsJump?: boolean;
}

const dot = (a: number[], b: number[]) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2] + a[3] * b[3];

/** For unit quaternions, it is about the angle between the rotations. */
export function distance(a: number[], b: number[], isRotation: boolean): number {
  const sign = isRotation && dot(a, b) < 0 ? -1 : 1;
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += (a[i] - sign * b[i]) ** 2;
  return Math.sqrt(sum) * (isRotation ? 2 : 1);
}

class Resampler {
  readonly #track: Track;
  readonly #options: Sampling;
  readonly #samples: Sample[] = [];
  /** How long a jump takes. It is several steps of a 32-bit time. */
  readonly #jumpTime: number;
  #hasSparseKeys = false;

  constructor(track: Track, options: Sampling) {
    this.#track = track;
    this.#options = options;
    this.#jumpTime = Math.max(2e-5, (options.end - options.start) * 2 ** -22);
    const jumps = track.curves.some((curve) => curve.jumps);
    for (const time of this.#keyTimes()) {
      if (jumps) this.#addAroundJumps(time);
      else this.#reach(this.#sample(time));
    }
  }

  keys(): Keys {
    const samples = this.#samples;
    if (samples.every(({ value }) => this.#fits(value, samples[0].value)))
      return this.#pack('step', [0]);
    const fits = [
      this.#stepped(),
      this.#pack(
        'linear',
        this.#choose((a, b) => this.#line(a, b)),
      ),
    ];
    if (this.#hasSparseKeys) fits.push(this.#cubic());
    const size = ({ times, values }: Keys) => times.length + values.length;
    return fits
      .filter((fit) => fit !== undefined)
      .reduce((best, fit) => (size(fit) < size(best) ? fit : best));
  }

  /** In order, from the start to the end, with room for a jump on each side of each. */
  #keyTimes(): number[] {
    const { start, end, spend } = this.#options;
    const gap = 5 * this.#jumpTime;
    const all = new Map<number, number>();
    for (const curve of this.#track.curves) {
      for (const time of curve.keyTimes(start, end)) {
        spend();
        if (time > start && time < end - gap) all.set(Math.round(time / gap), time);
      }
    }
    const times = [start];
    for (const time of Float64Array.from(all.values()).sort())
      if (time > times[times.length - 1] + gap) times.push(time);
    return end > start + gap ? [...times, end] : times;
  }

  #sample(time: number): Sample {
    this.#options.spend();
    return { time, value: this.#track.at(time) };
  }

  /** A jump goes just beside its key, so that the key's own time has its value however it is rounded. */
  #addAroundJumps(time: number): void {
    const { start, end } = this.#options;
    const step = this.#jumpTime;
    const key = this.#sample(time);
    const jumps = (side: number) =>
      !this.#fits(this.#track.at(time + side * SLOPE_STEP), key.value);
    if (time > start && jumps(-1)) {
      this.#reach(this.#sample(time - 2 * step));
      this.#push({ ...key, time: time === end ? time : time - step, endsJump: true });
    } else this.#reach(key);
    if (time < end && jumps(1)) {
      this.#push({ ...key, time: time + step });
      this.#push({ ...this.#sample(time + 2 * step), endsJump: true });
    }
  }

  /** Adds a sample, and those that it takes to get there from the last. */
  #reach(to: Sample): void {
    const from = this.#samples.at(-1);
    if (!from || to.time - from.time <= this.#options.frame) return this.#push(to);
    this.#hasSparseKeys = true;
    // With fewer pieces, an S-shaped span could pass for straight at each midpoint.
    const pieces = Math.max(Math.ceil((to.time - from.time) / SPAN.longest), 4);
    for (let i = 1; i < pieces; i++)
      this.#subdivide(this.#sample(from.time + ((to.time - from.time) * i) / pieces));
    this.#subdivide(to);
  }

  #subdivide(to: Sample): void {
    const from = this.#samples[this.#samples.length - 1];
    if (to.time - from.time < 2 * Math.max(SPAN.shortest, this.#jumpTime)) return this.#push(to);
    const middle = this.#sample((from.time + to.time) / 2);
    if (this.#fits(this.#mix(from.value, to.value, 0.5), middle.value, SHARE.sampling)) {
      this.#push(middle);
      return this.#push(to);
    }
    this.#subdivide(middle);
    this.#subdivide(to);
  }

  #push(sample: Sample): void {
    const last = this.#samples.at(-1);
    this.#samples.push(
      last ? { ...sample, value: this.#aligned(sample.value, last.value) } : sample,
    );
  }

  /** Of the two quaternions of a rotation, the one that is nearer to `other`. */
  #aligned(value: number[], other: number[]): number[] {
    return this.#options.isRotation && dot(value, other) < 0 ? value.map((part) => -part) : value;
  }

  #mix(a: number[], b: number[], t: number): number[] {
    return this.#options.isRotation
      ? quatn.slerp(a, b, t)
      : a.map((part, i) => part + t * (b[i] - part));
  }

  #fits(a: number[], b: number[], share = SHARE.fit): boolean {
    return distance(a, b, this.#options.isRotation) <= share * this.#options.tolerance;
  }

  /**
   * The samples to keep as keys. Each span is made as long as it can be, by doubling and then bisection.
   *
   * @param spanOf The curve between two samples, over 0 to 1.
   */
  #choose(spanOf: (from: number, to: number) => (t: number) => number[]): number[] {
    const samples = this.#samples;
    const holds = (from: number, to: number) => {
      const first = samples[from];
      const last = samples[to];
      // Near half a turn, viewers may disagree on which way is the short one.
      if (this.#options.isRotation && dot(first.value, last.value) < 0.1) return false;
      const at = spanOf(from, to);
      for (let i = from + 1; i < to; i++)
        if (
          !this.#fits(
            at((samples[i].time - first.time) / (last.time - first.time)),
            samples[i].value,
          )
        )
          return false;
      return true;
    };
    const kept = [0];
    for (let from = 0; from < samples.length - 1; kept.push(from)) {
      let good = from + 1;
      let bad = samples.length;
      while (bad - good > 1) {
        const next = Math.min(
          2 * good - from,
          bad === samples.length ? bad - 1 : (good + bad) >> 1,
        );
        if (holds(from, next)) good = next;
        else bad = next;
      }
      from = good;
    }
    return kept;
  }

  #line(from: number, to: number) {
    return (t: number) => this.#mix(this.#samples[from].value, this.#samples[to].value, t);
  }

  /** Undefined unless the track changes only by jumps. */
  #stepped(): Keys | undefined {
    const kept = [0];
    for (const [i, { value, endsJump }] of this.#samples.entries()) {
      const holds = this.#fits(value, this.#samples[kept[kept.length - 1]].value);
      if (!holds && !endsJump) return undefined;
      if (!holds) kept.push(i);
    }
    return this.#pack('step', kept);
  }

  /** The slopes at the two ends of a span. One with no sample inside to check it by is straight. */
  #slopes(from: number, to: number): number[][] {
    const ends = [this.#samples[from], this.#samples[to]];
    return ends.map(({ time, value }, isEnd) => {
      if (to === from + 1)
        return value.map(
          (_, i) => (ends[1].value[i] - ends[0].value[i]) / (ends[1].time - ends[0].time),
        );
      // Both points lie inside the span, clear of a jump at its end.
      const step = isEnd ? -SLOPE_STEP : SLOPE_STEP;
      const [near, far] = [1, 2].map((steps) =>
        this.#aligned(this.#track.at(time + steps * step), value),
      );
      return near.map((part, i) => (far[i] - part) / step);
    });
  }

  #cubic(): Keys {
    const samples = this.#samples;
    const kept = this.#choose((from, to) => {
      const [out, into] = this.#slopes(from, to);
      const span = samples[to].time - samples[from].time;
      const end = samples[to].value;
      return (t) => {
        const value = samples[from].value.map(
          (part, i) =>
            part +
            t * t * (3 - 2 * t) * (end[i] - part) +
            span * t * (1 - t) * ((1 - t) * out[i] - t * into[i]),
        );
        return this.#options.isRotation ? quatn.normalize(value) : value;
      };
    });
    const none = samples[0].value.map(() => 0);
    const slopes = kept.slice(1).map((to, i) => this.#slopes(kept[i], to));
    return this.#pack('cubic', kept, (value, i) => [
      ...(slopes[i - 1]?.[1] ?? none),
      ...value,
      ...(slopes[i]?.[0] ?? none),
    ]);
  }

  #pack(
    interpolation: Keys['interpolation'],
    kept: number[],
    numbersOf: (value: number[], key: number) => number[] = (value) => value,
  ): Keys {
    const keys = kept.map((index) => this.#samples[index]);
    return {
      interpolation,
      times: Float32Array.from(keys, ({ time }) => time - this.#options.start),
      values: Float32Array.from(keys.flatMap(({ value }, i) => numbersOf(value, i))),
    };
  }
}

export function resample(track: Track, options: Sampling): Keys {
  if (track.curves.length > 0) return new Resampler(track, options).keys();
  return {
    interpolation: 'step',
    times: Float32Array.of(0),
    values: Float32Array.from(track.at(0)),
  };
}
