// An FBX's takes. A take (`AnimationStack`) is a stack of layers. Each layer has a curve node for each
// property that it animates, and a curve node has a curve for each component.
import { quatn } from 'wgpu-matrix';
import { getOrAdd } from '../../../scene/cache.js';
import { saturate } from '../../../scene/clamp.js';
import { InputError, quote } from '../../../scene/input-error.js';
import type { LoadContext } from '../../load-context.js';
import { fromEuler, toEuler } from '../euler.js';
import { inputsOf, type FbxDocument, type FbxObject } from '../objects.js';
import { asNumber, asText, child, children } from '../records.js';
import { rotationOrderOf } from '../transforms.js';
import { Curve } from './curve.js';
import { combine, constant, type Track } from './track.js';

/** Values of a layer's `BlendMode`. Any other replaces the layers below, whatever its weight. */
const ADDITIVE = 0;
const PASSTHROUGH = 2;

/** Past this many seconds, a 32-bit time no longer tells milliseconds apart. */
const MAX_DURATION = 2 ** 13;

/** The property of an object that a curve node drives. */
interface Target {
  object: FbxObject;
  property: string;
}

interface Binding {
  layer: FbxObject;
  curveNode: FbxObject;
  /** By the component's name, such as `d|X`. */
  curves: Map<string, Curve>;
}

/** A power that keeps the sign of a mirroring scale. */
const power = (value: number, exponent: number) =>
  exponent > 0 ? Math.sign(value) * Math.abs(value) ** exponent : 1;

/** How a layer's value goes on top of those below it. */
function blender({ properties }: FbxObject, { object, property }: Target) {
  const mode = properties.number('BlendMode') ?? ADDITIVE;
  // By default rotations and scales multiply. Otherwise they blend by component, as all else does.
  const composes = (name: string, switchName: string) =>
    property === name && !properties.number(switchName);
  const isRotation = composes('Lcl Rotation', 'RotationAccumulationMode');
  const isScale = composes('Lcl Scaling', 'ScaleAccumulationMode');
  const order = rotationOrderOf(object.properties);
  return (below: number[], own: number[], [percent]: number[]): number[] => {
    if (mode !== ADDITIVE && mode !== PASSTHROUGH) return own;
    const weight = saturate(percent / 100);
    const kept = mode === ADDITIVE ? 1 : 1 - weight;
    if (isScale) return below.map((value, i) => power(value, kept) * power(own[i], weight));
    if (!isRotation) return below.map((value, i) => kept * value + weight * own[i]);
    const base = fromEuler(below, order);
    const turn = fromEuler(own, order);
    const blended =
      mode === ADDITIVE
        ? quatn.multiply(base, quatn.slerp([0, 0, 0, 1], turn, weight))
        : quatn.slerp(base, turn, weight);
    return toEuler(blended, order);
  };
}

function trackOf({ curveNode, curves }: Binding, fallback: number[], property: string): Track {
  const names =
    fallback.length === 3 ? ['d|X', 'd|Y', 'd|Z'] : [[...curves.keys()][0] ?? `d|${property}`];
  const own = names.map((name) => curves.get(name));
  const fixed = names.map(
    (name, i) => own[i]?.at(0) ?? curveNode.properties.number(name) ?? fallback[i],
  );
  const moving = own.map((curve) => (curve?.isConstant ? undefined : curve));
  return {
    curves: moving.filter((curve) => curve !== undefined),
    at: (time) => fixed.map((value, i) => moving[i]?.at(time) ?? value),
  };
}

export class Take {
  readonly name: string;
  readonly place: string;
  /** In seconds, on the file's time line. */
  readonly start: number;
  readonly end: number;
  /** What it animates. Each property has a binding for each layer that drives it, lowest first. */
  readonly bindings = new Map<FbxObject, Map<string, Binding[]>>();
  readonly #baseLayer: FbxObject | undefined;

  /** @param targets What each curve node of the file drives. */
  constructor(stack: FbxObject, targets: Map<FbxObject, Target[]>, document: FbxDocument) {
    this.name = stack.name;
    this.place = stack.place;
    const layers = inputsOf(stack, 'AnimationLayer');
    this.#baseLayer = layers.at(0);
    const isSolo = ({ properties }: FbxObject) => properties.number('Solo');
    const hasSolo = layers.some(isSolo);
    let first = Infinity;
    let last = -Infinity;
    for (const layer of layers) {
      if (layer.properties.number('Mute') || (hasSolo && !isSolo(layer) && layer !== layers[0]))
        continue;
      for (const curveNode of inputsOf(layer, 'AnimationCurveNode')) {
        const curves = new Map<string, Curve>();
        for (const { object, property } of curveNode.inputs) {
          const curve = object.kind === 'AnimationCurve' && Curve.read(object, document);
          if (!curve) continue;
          curves.set(property, curve);
          first = Math.min(first, curve.start);
          last = Math.max(last, curve.end);
        }
        for (const { object, property } of targets.get(curveNode) ?? []) {
          const byProperty = getOrAdd(this.bindings, object, () => new Map<string, Binding[]>());
          getOrAdd(byProperty, property, () => []).push({ layer, curveNode, curves });
        }
      }
    }
    if (first > last) this.bindings.clear();
    [this.start, this.end] = statedRange(stack, document) ?? [first, last];
  }

  /** A property through all the layers. `saved` is its value where none of them drives it. */
  track(object: FbxObject, property: string, saved: number[]): Track {
    let result = constant(saved);
    for (const binding of this.bindings.get(object)?.get(property) ?? []) {
      const { layer } = binding;
      const own = trackOf(binding, saved, property);
      if (layer === this.#baseLayer || property === 'Weight') result = own;
      else {
        const weight = this.track(layer, 'Weight', [layer.properties.number('Weight') ?? 100]);
        result = combine([result, own, weight], blender(layer, { object, property }));
      }
    }
    return result;
  }
}

/** Curves may run past it: Maya's game exporter cuts its clips from one time line. */
function statedRange({ name, properties }: FbxObject, { takes, ticksPerSecond }: FbxDocument) {
  const listed = children(takes, 'Take').find(({ values }) => asText(values[0]) === name);
  const ranges = [
    ['LocalStart', 'LocalStop'].map((end) => properties.number(end) ?? 0),
    child(listed, 'LocalTime')?.values.map(asNumber) ?? [],
  ];
  return ranges.find(([start, stop]) => stop > start)?.map((ticks) => ticks / ticksPerSecond);
}

/** Runs `work`, and turns a fault that it finds into a warning: a model is of use without a take. */
export function unlessBroken<Result>(name: string, context: LoadContext, work: () => Result) {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof InputError)) throw error;
    context.warn('animation-skipped', `the take ${quote(name)} was left out: ${error.message}`);
    return undefined;
  }
}

/** The takes that have keys. Most exporters write an empty one into every file. */
export function readTakes(document: FbxDocument, context: LoadContext): Take[] {
  const targets = new Map<FbxObject, Target[]>();
  for (const object of document.objects)
    for (const { object: input, property } of object.inputs)
      if (property && input.kind === 'AnimationCurveNode')
        getOrAdd(targets, input, () => []).push({ object, property });

  const stacks = document.objects.filter(({ kind }) => kind === 'AnimationStack');
  return stacks.flatMap(
    (stack) =>
      unlessBroken(stack.name, context, () => {
        const take = new Take(stack, targets, document);
        if (take.bindings.size === 0) return [];
        if (take.end - take.start <= MAX_DURATION) return [take];
        throw new InputError(stack.place, `it lasts over ${MAX_DURATION} seconds`);
      }) ?? [],
  );
}
