// The animations of a new glTF.
import type * as gltf from '@gltf-transform/core';
import type { Channel, Clip } from '../../../../scene/animation/clips.js';
import { getOrAdd } from '../../../../scene/cache.js';
import { createAccessor } from './meshes.js';

const INTERPOLATIONS = { step: 'STEP', linear: 'LINEAR', cubic: 'CUBICSPLINE' } as const;
const TYPES = { translation: 'VEC3', rotation: 'VEC4', scale: 'VEC3', weights: 'SCALAR' } as const;

/** Channels that share an array, in one clip or several, share its accessor. */
const accessorsOf = new WeakMap<gltf.Document, Map<Float32Array, gltf.Accessor>>();

const hasTargets = (node: gltf.Node) => !!node.getMesh()?.listPrimitives()[0].listTargets().length;

/**
 * glTF forbids morph weights on a node with no targets, and a clip with no channels. Both are left out.
 *
 * @param holders The nodes that hold the meshes of each of `nodes`.
 */
export function writeClip(
  document: gltf.Document,
  clip: Clip,
  nodes: gltf.Node[],
  holders: Map<number, gltf.Node[]>,
): void {
  const targetsOf = ({ node, property }: Channel) =>
    property === 'weights' ? (holders.get(node) ?? []).filter(hasTargets) : [nodes[node]];
  const channels = clip.channels.filter((channel) => targetsOf(channel).length > 0);
  if (channels.length === 0) return;

  const accessors = accessorsOf.get(document) ?? new Map<Float32Array, gltf.Accessor>();
  accessorsOf.set(document, accessors);
  const animation = document.createAnimation(clip.name);
  const accessorOf = (type: gltf.GLTF.AccessorType, array: Float32Array) =>
    getOrAdd(accessors, array, () => createAccessor(document, type, array));
  for (const channel of channels) {
    const { property, interpolation, times, values } = channel;
    const sampler = document
      .createAnimationSampler()
      .setInterpolation(INTERPOLATIONS[interpolation])
      .setInput(accessorOf('SCALAR', times))
      .setOutput(accessorOf(TYPES[property], values));
    animation.addSampler(sampler);
    for (const node of targetsOf(channel)) {
      const written = document.createAnimationChannel().setSampler(sampler);
      animation.addChannel(written.setTargetNode(node).setTargetPath(property));
    }
  }
}
