// A scene's nodes at one time of a clip, and which of its instances any clip can change.
import { sampleClip, type Clip } from '../../scene/animation/clips.js';
import { ancestry, worldMatrices, type SceneNode } from '../../scene/animation/nodes.js';
import { jointMatrices } from '../../scene/animation/skin.js';
import { cached, getOrAdd } from '../../scene/cache.js';
import type { Instance, Primitive, Scene } from '../../scene/scene.js';

export interface Moment {
  /** Equal for equal moments. */
  key: string;
  nodes: SceneNode[];
  world: Float32Array[];
  /** A skin's joint matrices. */
  joints: (skin: number) => Float32Array[];
}

/** A clip repeats, but its duration itself is its end. */
export function clipTime({ duration }: Clip, time: number): number {
  // Durations are 32-bit floats, so 0.7 s is a little less than a time of 0.7.
  if (duration === 0 || (time >= 0 && Math.fround(time) <= duration)) return time;
  return time - duration * Math.floor(time / duration);
}

export function momentOf(scene: Scene, clipIndex: number, time: number): Moment {
  const { clips = [], skins = [] } = scene;
  const clip = clips[clipIndex];
  const nodes = sampleClip(scene.nodes ?? [], clip, clipTime(clip, time));
  const world = worldMatrices(nodes);
  const joints = cached((skin: number) => jointMatrices(skins[skin], world));
  return { key: `${clipIndex} ${time}`, nodes, world, joints };
}

/** What the scene's clips, taken together, can do to an instance. */
export function animatedParts({ nodes = [], clips = [] }: Scene) {
  const moved = new Set<number>();
  const morphed = new Set<number>();
  for (const { node, property } of clips.flatMap(({ channels }) => channels))
    (property === 'weights' ? morphed : moved).add(node);
  const isSkinned = ({ node = -1, primitive }: Instance) =>
    nodes[node]?.skin !== undefined && primitive.influences !== undefined;
  const morphs = ({ node = -1, primitive }: Instance) =>
    morphed.has(node) && primitive.morphTargets !== undefined;
  return {
    morphs,
    /** Whether its vertices change. */
    deforms: (instance: Instance) => isSkinned(instance) || morphs(instance),
    /** Whether its transform changes. */
    moves: ({ node }: Instance) => [...ancestry(nodes, node)].some((index) => moved.has(index)),
  };
}

/** Gives each node whose morph weights are animated its own primitives, and so its own vertices. */
export function separateMorphs(scene: Scene): Scene {
  const { morphs } = animatedParts(scene);
  const copies = new Map<Primitive, Map<number | undefined, Primitive>>();
  const instances = scene.instances.map((instance) => {
    if (!morphs(instance)) return instance;
    const { primitive, node } = instance;
    const byNode = getOrAdd(copies, primitive, () => new Map<number, Primitive>());
    return { ...instance, primitive: getOrAdd(byNode, node, () => ({ ...primitive })) };
  });
  return { ...scene, instances };
}
