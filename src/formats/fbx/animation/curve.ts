// One animation curve: keys, with a constant, linear or cubic span after each. Autodesk does not
// document the flags or the automatic tangents; their meanings are those that ufbx found by experiment.
import { InputError } from '../../../scene/input-error.js';
import type { FbxDocument, FbxObject } from '../objects.js';
import { arrayOf, asNumber, child, type FbxRecord, type NumberArray } from '../records.js';

/** Bits of `KeyAttrFlags`. */
const FLAG = {
  constant: 0x2,
  cubic: 0x8,
  /** On a constant key: its span has the next key's value. */
  holdsNext: 0x100,
  tcb: 0x200,
  userTangents: 0x400,
  flatIfLevel: 0x1000,
  timeIndependent: 0x2000,
  neverOvershoots: 0x4000,
  weightedOut: 0x1000000,
  weightedNextIn: 0x2000000,
};

/** A Bézier handle. Its weight is the share of its span's time that it covers. */
interface Handle {
  slope: number;
  weight: number;
}

interface Key {
  time: number;
  value: number;
  flags: number;
  in: Handle;
  out: Handle;
}

/** How a curve goes on past an end: Constant, Keep the slope, Repeat, Mirror, or Add up its cycles. */
interface Extrapolation {
  mode: string;
  cycles: number;
}

const EVEN = 1 / 3;
const FLAT: Handle = { slope: 0, weight: EVEN };

const chord = (from?: Key, to?: Key) =>
  from && to && to.time > from.time ? (to.value - from.value) / (to.time - from.time) : undefined;

/** @param bias In percent: how far the slope leans to the following span's. */
function automaticSlope(before: Key | undefined, key: Key, after: Key | undefined, bias: number) {
  const { flags } = key;
  const left = chord(before, key);
  const right = chord(key, after);
  if (flags & FLAG.flatIfLevel && (left === 0 || right === 0)) return 0;
  if (!before || !after || left === undefined || right === undefined)
    return flags & FLAG.neverOvershoots ? 0 : (left ?? right ?? 0);

  let slope = chord(before, after) ?? 0;
  if (!(flags & FLAG.timeIndependent)) {
    const share = (key.time - before.time) / (after.time - before.time);
    slope = (slope + left + share * (right - left)) / 2;
    slope += (Math.abs(bias) / 100) * ((bias > 0 ? right : left) - slope);
  }
  if (!(flags & FLAG.neverOvershoots)) return slope;
  // Neither handle may pass its neighbour's value.
  const sign = Math.sign(slope);
  const most = Math.min((sign * left) / key.in.weight, (sign * right) / key.out.weight);
  return most > 0 ? sign * Math.min(sign * slope, most) : 0;
}

/** The slopes into and out of a Kochanek-Bartels key. */
function tcbSlopes(left: number | undefined, right: number | undefined, data: Float32Array) {
  const [tension, continuity, bias] = data;
  const scale = (1 - tension) / (left === undefined || right === undefined ? 1 : 2);
  const early = scale * (1 + bias) * (left ?? 0);
  const late = scale * (1 - bias) * (right ?? 0);
  return [-continuity, continuity].map((corner) => early * (1 + corner) + late * (1 - corner));
}

/** Four numbers for each run of keys. Two of them are packed integers, so text has them all as bits. */
function attributeData(values: NumberArray, { hasFloatBits }: FbxDocument): Float32Array {
  return hasFloatBits
    ? new Float32Array(Int32Array.from(values).buffer)
    : Float32Array.from(values);
}

function readKeys({ record, place }: FbxObject, document: FbxDocument): Key[] {
  const read = (...names: string[]) => arrayOf(record, ...names) ?? new Float64Array();
  const times = read('KeyTime');
  const values = read('KeyValueFloat', 'KeyValueDouble');
  if (times.length !== values.length)
    throw new InputError(place, `it has ${times.length} times, but ${values.length} values`);
  const keys = Array.from(times, (ticks, i): Key => {
    const time = ticks / document.ticksPerSecond;
    if (!Number.isFinite(time + Math.fround(values[i])) || ticks < times[i - 1])
      throw new InputError(place, `its key ${i} is out of order, or not a number`);
    return { time, value: values[i], flags: 0, in: FLAT, out: FLAT };
  });

  const flags = read('KeyAttrFlags');
  const data = attributeData(read('KeyAttrDataFloat'), document);
  const bits = new Uint32Array(data.buffer);
  let i = 0;
  read('KeyAttrRefCount').forEach((count, run) => {
    const own = data.subarray(run * 4, run * 4 + 4);
    const weight = (flag: number, shift: number) =>
      flags[run] & flag ? Math.min(((bits[run * 4 + 2] >>> shift) & 0xffff) / 10000, 1) : EVEN;
    for (const end = Math.min(i + count, keys.length); i < end; i++) {
      const key = keys[i];
      const after = keys.at(i + 1);
      key.flags = flags[run];
      if (!(key.flags & FLAG.cubic) || key.flags & FLAG.constant) {
        const slope = key.flags & FLAG.constant ? 0 : (chord(key, after) ?? 0);
        key.out = { slope, weight: EVEN };
        if (after) after.in = key.out;
        continue;
      }
      key.out = { slope: own[0] || 0, weight: weight(FLAG.weightedOut, 0) };
      if (after) after.in = { slope: own[1] || 0, weight: weight(FLAG.weightedNextIn, 16) };
      if (key.flags & FLAG.userTangents && !(key.flags & FLAG.tcb)) continue;
      // For an automatic key, the stored slopes are biases.
      const [into, outOf] =
        key.flags & FLAG.tcb
          ? tcbSlopes(chord(keys[i - 1], key), chord(key, after), own)
          : [-key.in.slope, key.out.slope].map((bias) =>
              automaticSlope(keys[i - 1], key, after, bias),
            );
      key.in = { ...key.in, slope: into };
      key.out = { ...key.out, slope: outOf };
      if (after && key.flags & FLAG.tcb) after.in = FLAT;
    }
  });
  return keys;
}

function readExtrapolation(record: FbxRecord | undefined): Extrapolation {
  const type = child(record, 'Type')?.values[0];
  const cycles = asNumber(child(record, 'Repetition')?.values[0]);
  const mode = typeof type === 'number' ? String.fromCharCode(type) : type;
  const isKnown =
    typeof mode === 'string' && /^[KRMA]$/.test(mode) && (cycles !== 0 || mode === 'K');
  return { mode: isKnown ? mode : 'C', cycles: cycles > 0 ? cycles : Infinity };
}

/** A cubic Bézier from 0 to `end`, with these inner control points. */
const bezier = (first: number, second: number, end: number, t: number) =>
  3 * (1 - t) * t * ((1 - t) * first + t * second) + t ** 3 * end;

function interpolate(from: Key, to: Key, time: number): number {
  if (time === from.time) return from.value;
  if (from.flags & FLAG.constant) return from.flags & FLAG.holdsNext ? to.value : from.value;
  const span = to.time - from.time;
  const rise = to.value - from.value;
  const share = (time - from.time) / span;
  if (!(from.flags & FLAG.cubic)) return from.value + share * rise;
  let t = share;
  if (from.out.weight !== EVEN || to.in.weight !== EVEN) {
    // Weights bend time too. It never runs backwards, so bisection finds the parameter.
    t = 0;
    for (let step = 0.5; step > 2 ** -44; step /= 2)
      if (bezier(from.out.weight, 1 - to.in.weight, 1, t + step) <= share) t += step;
  }
  const height = ({ slope, weight }: Handle) => slope * weight * span;
  return from.value + bezier(height(from.out), rise - height(to.in), rise, t);
}

/** Times are in seconds. */
export class Curve {
  readonly #keys: Key[];
  readonly #before: Extrapolation;
  readonly #after: Extrapolation;
  readonly start: number;
  readonly end: number;
  readonly isConstant: boolean;
  /** Whether its value may jump at a key. */
  readonly jumps: boolean;

  /** Undefined if the object has no keys. */
  static read(object: FbxObject, document: FbxDocument): Curve | undefined {
    const keys = readKeys(object, document);
    return keys.length > 0 ? new Curve(keys, object.record) : undefined;
  }

  private constructor(keys: Key[], record: FbxRecord) {
    this.#keys = keys;
    this.#before = readExtrapolation(child(record, 'Pre-Extrapolation'));
    this.#after = readExtrapolation(child(record, 'Post-Extrapolation'));
    this.start = keys[0].time;
    this.end = keys[keys.length - 1].time;
    this.isConstant = keys.every(
      (key) => key.value === keys[0].value && !key.in.slope && !key.out.slope,
    );
    this.jumps =
      [this.#before.mode, this.#after.mode].includes('R') ||
      keys.some((key, i) => key.flags & FLAG.constant || key.time === keys[i - 1]?.time);
  }

  at(time: number): number {
    const keys = this.#keys;
    if (time < this.start || time > this.end) return this.#extrapolate(time);
    let low = 0;
    for (let high = keys.length - 1; low < high;) {
      const middle = (low + high + 1) >> 1;
      if (keys[middle].time <= time) low = middle;
      else high = middle - 1;
    }
    return low === keys.length - 1 ? keys[low].value : interpolate(keys[low], keys[low + 1], time);
  }

  /** The times of its keys, and of their repeats between `from` and `to`, in no order. */
  *keyTimes(from: number, to: number): Generator<number> {
    const { start, end } = this;
    const period = end - start;
    const reach = ({ mode, cycles }: Extrapolation, distance: number) =>
      /[RMA]/.test(mode) && period > 0
        ? Math.min(Math.ceil(Math.max(distance, 0) / period), cycles)
        : 0;
    const last = reach(this.#after, to - end);
    for (let cycle = -reach(this.#before, start - from); cycle <= last; cycle++) {
      const isMirrored = cycle % 2 !== 0 && (cycle < 0 ? this.#before : this.#after).mode === 'M';
      for (const { time } of this.#keys)
        yield cycle * period + (isMirrored ? start + end - time : time);
    }
  }

  #extrapolate(time: number): number {
    const { start, end } = this;
    const first = this.#keys[0];
    const last = this.#keys[this.#keys.length - 1];
    const isEarly = time < start;
    const { mode, cycles } = isEarly ? this.#before : this.#after;
    const edge = isEarly ? first : last;
    if (mode === 'C' || end === start) return edge.value;
    if (mode === 'K')
      return edge.value + (isEarly ? first.out : last.in).slope * (time - edge.time);

    const periods = Math.min(Math.abs(time - edge.time) / (end - start), cycles);
    // A frame that starts a cycle may round to just before it.
    const cycle = Math.min(Math.floor(periods + 1e-9), cycles - 1);
    const runsBackwards = isEarly !== (mode === 'M' && cycle % 2 === 0);
    const phase = runsBackwards ? 1 - (periods - cycle) : periods - cycle;
    const gain = mode === 'A' ? (isEarly ? -1 : 1) * (cycle + 1) * (last.value - first.value) : 0;
    return gain + this.at(Math.min(Math.max(start + phase * (end - start), start), end));
  }
}
