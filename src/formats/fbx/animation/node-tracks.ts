// An animated FBX's models as nodes that have only a translation, a rotation and a scale, as glTF needs.
import { mat4d, quatn, vec3n } from 'wgpu-matrix';
import { decomposeMatrix, type SceneNode } from '../../../scene/animation/nodes.js';
import { isMirrored } from '../../../scene/transform.js';
import type { Hierarchy } from '../hierarchy.js';
import { inheritanceOf, localTracks, product, type TransformTracks } from '../transforms.js';
import type { Take } from './takes.js';
import { combine, constant, type Track } from './track.js';

const NO_MOVE = constant([0, 0, 0]);
const NO_TURN = constant([0, 0, 0, 1]);
const NO_SCALE = constant([1, 1, 1]);

/** A scale of zero has no inverse, and leaves nothing to undo. */
const reciprocal = (scale: number[]) => scale.map((value) => 1 / (value || 1));
const times = (a: Track, b: Track) =>
  a === NO_SCALE ? b : combine([a, b], (x, y) => vec3n.multiply(x, y));

/** Whether a scale differs between its axes, by more than an exporter's rounding, at any key. */
function isUneven(scale: Track, take?: Take): boolean {
  const keys = scale.curves.flatMap((curve) => [...curve.keyTimes(curve.start, curve.end)]);
  return [take?.start ?? 0, ...keys].some((time) => {
    const [x, y, z] = scale.at(time);
    return Math.abs(x - y) + Math.abs(x - z) > 1e-5 * Math.abs(x);
  });
}

export class NodeTracks {
  readonly #hierarchy: Hierarchy;
  /**
   * Two of FBX's inheritance types undo the parent's scale before the child turns. If that scale is
   * uneven, no single node can do so. The child then gets a parent of its own that does, listed here.
   */
  readonly #compensators = new Map<number, number>();

  /** Changes the hierarchy's nodes, so that those and every take's channels are in the same terms. */
  constructor(hierarchy: Hierarchy, takes: Take[]) {
    this.#hierarchy = hierarchy;
    const { nodes, models, parents } = hierarchy;
    for (const take of [undefined, ...takes]) {
      const stacks = this.#stacks(take);
      models.forEach(({ name, properties }, index) => {
        const parent = parents[index];
        if (parent === undefined || inheritanceOf(properties) === 'RSrs') return;
        if (this.#compensators.has(index) || !isUneven(stacks[parent].fullScale, take)) return;
        const compensator =
          nodes.push({ ...nodes[parent], name: `${name} scale compensation`, parent }) - 1;
        this.#compensators.set(index, (nodes[index].parent = compensator));
      });
    }
    for (const [index, { translation, rotation, scale }] of this.of()) {
      const { name, parent } = nodes[index];
      // Vertices that are far from the origin already make up for a 32-bit translation.
      const pose = {
        translation: translation.at(0).map(Math.fround),
        rotation: rotation.at(0),
        scale: scale.at(0),
      };
      nodes[index] = {
        name,
        ...(parent !== undefined && { parent }),
        ...structuredClone(pose),
      } as SceneNode;
    }
  }

  /** Each node's transform in a take, or else in the default pose. */
  of(take?: Take): Map<number, TransformTracks> {
    const { models, parents } = this.#hierarchy;
    const stacks = this.#stacks(take);
    const tracks = new Map<number, TransformTracks>();
    stacks.forEach(({ local, fullScale }, index) => {
      const parent = parents[index];
      if (parent === undefined) return void tracks.set(index, this.#inSceneSpace(local));
      const undo = () => combine([stacks[parent].fullScale], reciprocal);
      const compensator = this.#compensators.get(index);
      if (compensator !== undefined) {
        tracks.set(compensator, {
          translation: local.translation,
          rotation: NO_TURN,
          scale: undo(),
        });
        tracks.set(index, { translation: NO_MOVE, rotation: local.rotation, scale: fullScale });
      } else if (inheritanceOf(models[index].properties) === 'Rrs')
        tracks.set(index, { ...local, scale: times(fullScale, undo()) });
      else tracks.set(index, local);
    });
    return tracks;
  }

  /** Each model's own transform, and its scales as `WorldTransform` defines them. */
  #stacks(take?: Take) {
    const { models, parents, order } = this.#hierarchy;
    const stacks = new Array<{ local: TransformTracks; inherited: Track; fullScale: Track }>(
      models.length,
    );
    for (const index of order) {
      const model = models[index];
      const local = localTracks(
        model.properties,
        take && ((name, saved) => take.track(model, name, saved)),
      );
      const above = stacks[parents[index] ?? -1];
      const handedDown = { RSrs: NO_SCALE, RrSs: above?.fullScale, Rrs: above?.inherited };
      const inherited = handedDown[inheritanceOf(model.properties)] ?? NO_SCALE;
      stacks[index] = { local, inherited, fullScale: times(inherited, local.scale) };
    }
    return stacks;
  }

  /** The change of units and axes is a rotation and an even scale, which is negative if it mirrors. */
  #inSceneSpace({ translation, rotation, scale }: TransformTracks): TransformTracks {
    const { toScene } = this.#hierarchy;
    const sign = isMirrored(toScene) ? -1 : 1;
    const change = decomposeMatrix(product(toScene, mat4d.uniformScaling(sign)));
    return {
      translation: combine([translation], (value) => vec3n.transformMat4(value, toScene)),
      rotation: combine([rotation], (value) => quatn.multiply(change.rotation, value)),
      scale: combine([scale], (value) => vec3n.scale(value, sign * change.scale[0])),
    };
  }
}
