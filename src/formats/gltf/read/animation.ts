// A glTF's skins and animations. The default pose needs no animation, so a broken one only warns.
import type { Accessor, GLTF } from '@gltf-transform/core';
import { mat4 } from 'wgpu-matrix';
import type { Channel, Clip } from '../../../scene/animation/clips.js';
import type { Skin } from '../../../scene/animation/skin.js';
import { getOrAdd } from '../../../scene/cache.js';
import { reasonOf } from '../../../scene/input-error.js';
import type { LoadContext } from '../../load-context.js';
import { floatsOf, type FloatCache } from '../accessors.js';
import { checkChannel } from './schema.js';

const INTERPOLATIONS = { STEP: 'step', LINEAR: 'linear', CUBICSPLINE: 'cubic' } as const;
const TRANSFORM_SIZES = { translation: 3, rotation: 4, scale: 3 };

const isProperty = (path: string): path is Channel['property'] =>
  path === 'weights' || Object.hasOwn(TRANSFORM_SIZES, path);

export class AnimationReader {
  readonly #json: GLTF.IGLTF;
  readonly #accessors: Accessor[];
  readonly #context: LoadContext;
  // Channels share accessors, so each is converted and checked only once.
  readonly #floats: FloatCache = new Map();
  readonly #isFinite = new Map<Float32Array, boolean>();
  readonly #isSorted = new Map<Float32Array, boolean>();

  constructor(json: GLTF.IGLTF, accessors: Accessor[], context: LoadContext) {
    this.#json = json;
    this.#accessors = accessors;
    this.#context = context;
  }

  /** Throws if the skin cannot pose a mesh. */
  skin(index: number): Skin {
    const { name, joints, inverseBindMatrices } = (this.#json.skins ?? [])[index];
    const skin = { name: name || `skin ${index}`, joints };
    if (inverseBindMatrices === undefined) return skin;
    const matrices = this.#read(inverseBindMatrices);
    if (matrices.length < joints.length * 16)
      throw new Error('its skin has fewer inverse bind matrices than joints');
    return { ...skin, inverseBindMatrices: matrices.subarray(0, joints.length * 16) };
  }

  /** Every skin. A fault that did not stop the default pose gets a warning and a stand-in. */
  skins(): Skin[] | undefined {
    return this.#json.skins?.map(({ name, joints }, index) => {
      const warn = (problem: string) =>
        this.#context.warn('skin-invalid', `${problem}, so identities were used instead`, {
          place: `${this.#context.path}: skins[${index}]`,
        });
      let skin: Skin;
      try {
        skin = this.skin(index);
      } catch {
        warn('it has fewer inverse bind matrices than joints');
        return { name: name || `skin ${index}`, joints };
      }
      if (skin.inverseBindMatrices?.every(Number.isFinite) ?? true) return skin;
      warn('some inverse bind matrices are not numbers');
      const matrices = (skin.inverseBindMatrices as Float32Array).slice();
      for (let at = 0; at < matrices.length; at += 16) {
        const matrix = matrices.subarray(at, at + 16);
        if (!matrix.every(Number.isFinite)) matrix.set(mat4.identity());
      }
      return { ...skin, inverseBindMatrices: matrices };
    });
  }

  /** Every animation, even one with no channel left, so that each keeps its index. */
  clips(): Clip[] | undefined {
    return this.#json.animations?.map((animation, index) => {
      const place = `${this.#context.path}: animations[${index}]`;
      const warn = (message: string) => this.#context.warn('animation-skipped', message, { place });
      const sources = Array.isArray(animation.channels) ? animation.channels : [];
      if (sources.length === 0) warn('it has no channels');
      const channels = sources.flatMap((source, i) => {
        try {
          const channel = this.#channel(source, animation);
          if (!channel)
            warn('its channels that use an extension, such as KHR_animation_pointer, were skipped');
          return channel ?? [];
        } catch (error) {
          warn(`channel ${i} was skipped: ${reasonOf(error)}`);
          return [];
        }
      });
      const duration = channels.reduce((end, { times }) => Math.max(end, times.at(-1) ?? 0), 0);
      return { name: animation.name || `animation ${index}`, duration, channels };
    });
  }

  /** Undefined for a target that an extension defines, such as an animation pointer. */
  #channel(source: GLTF.IAnimationChannel, animation: GLTF.IAnimation): Channel | undefined {
    checkChannel(source, animation, this.#json);
    const { node, path: property } = source.target;
    if (node === undefined || !isProperty(property)) return undefined;
    const sampler = animation.samplers[source.sampler];
    const interpolation = INTERPOLATIONS[sampler.interpolation ?? 'LINEAR'];
    const times = this.#read(sampler.input);
    const values = this.#read(sampler.output);

    const size = property === 'weights' ? this.#targetCount(node) : TRANSFORM_SIZES[property];
    const expected = times.length * size * (interpolation === 'cubic' ? 3 : 1);
    if (times.length === 0) throw new Error('it has no keyframes');
    if (size === 0) throw new Error(`nodes[${node}] has no morph targets`);
    if (values.length !== expected)
      throw new Error(`its keyframes need ${expected} numbers, but it has ${values.length}`);
    for (const array of [times, values]) {
      if (!getOrAdd(this.#isFinite, array, () => array.every(Number.isFinite)))
        throw new Error('some of its keyframes are not numbers');
    }
    const isSorted = () => times.every((time, i) => i === 0 || time >= times[i - 1]);
    if (!getOrAdd(this.#isSorted, times, isSorted)) throw new Error('its times are out of order');
    return { node, property, interpolation, times, values };
  }

  #targetCount(node: number): number {
    const { primitives = [] } = this.#json.meshes?.[this.#json.nodes?.[node].mesh ?? -1] ?? {};
    return primitives.reduce((most, { targets = [] }) => Math.max(most, targets.length), 0);
  }

  #read(index: number): Float32Array {
    const accessor = this.#accessors[index];
    return getOrAdd(this.#floats, accessor, () => floatsOf(accessor));
  }
}
