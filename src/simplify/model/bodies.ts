// Sorts a scene's instances into bodies: sets of parts that never move apart, and so can be merged.
import { mat4, mat4d } from 'wgpu-matrix';
import { fileStem } from '../../formats/files/paths.js';
import { ancestry, composeMatrix, worldMatrices } from '../../scene/animation/nodes.js';
import { restPrimitive } from '../../scene/animation/pose.js';
import { jointMatrices } from '../../scene/animation/skin.js';
import { getOrAdd } from '../../scene/cache.js';
import { triangleCount, type Instance, type Primitive, type Scene } from '../../scene/scene.js';
import { determinant } from '../../scene/transform.js';

export type Placement = Omit<Instance, 'primitive'>;

export interface Body {
  /** In their rest poses. Their transforms lead to the body's own space. */
  parts: Instance[];
  /** Where it is drawn: once, unless it is instanced. */
  placements: Placement[];
  /** From its own space to where it is baked. It is never singular. */
  toWorld: Float32Array;
  /** The world length of one of its units. */
  scale: number;
  /** Whether it has a skin or morph targets. */
  deforms: boolean;
}

/** A mesh stays instanced if it has this many copies, and its share of the budget is this much a copy. */
const INSTANCING = { copies: 4, triangles: 64 };

const deforms = ({ influences, morphTargets }: Primitive) => !!(influences ?? morphTargets?.length);

/** The instances of each placed mesh. */
function objectsOf({ instances }: Scene): Instance[][] {
  const objects = new Map<string, Instance[]>();
  for (const instance of instances) {
    const { node, name, transform, primitive } = instance;
    if (primitive.indices.length > 0)
      getOrAdd(objects, `${node} ${transform.join()} ${name}`, () => []).push(instance);
  }
  return [...objects.values()];
}

function placementOf({ name, transform, node, localTransform }: Instance): Placement {
  return { name, transform, node, localTransform };
}

class BodyFinder {
  readonly #scene: Scene;
  readonly #world: Float32Array[];
  readonly #animated: Set<number>;
  readonly #rests = new Map<Primitive, Primitive>();

  constructor(scene: Scene) {
    this.#scene = scene;
    this.#world = worldMatrices(scene.nodes ?? []);
    const channels = scene.clips?.flatMap((clip) => clip.channels) ?? [];
    // A program may pose joints that no clip moves.
    this.#animated = new Set([
      ...channels.filter(({ property }) => property !== 'weights').map(({ node }) => node),
      ...(scene.skins?.flatMap(({ joints }) => joints) ?? []),
    ]);
  }

  /** The nearest node that moves the instance. */
  anchorOf({ node }: Instance): number | undefined {
    for (const index of ancestry(this.#scene.nodes ?? [], node))
      if (this.#animated.has(index)) return index;
    return undefined;
  }

  skinOf = ({ node }: Instance) => this.#scene.nodes?.[node ?? -1]?.skin;

  /** A body in the space of its first part, which all its parts share. */
  inOwnSpace(parts: Instance[], copies: Instance[]): Body {
    const skin = this.#scene.skins?.[this.skinOf(parts[0]) ?? -1];
    const toWorld = skin ? jointMatrices(skin, this.#world)[0] : parts[0].transform;
    return this.#body(parts, () => mat4.identity(), copies.map(placementOf), toWorld);
  }

  /** A body of several objects, under the node that moves them all, or else at the root. */
  merged(parts: Instance[]): Body {
    const anchor = this.anchorOf(parts[0]);
    const { nodes = [], name } = this.#scene;
    if (anchor === undefined) {
      // World positions would lose the precision of a model that is far from the origin.
      const origin = mat4.getTranslation(parts[0].transform);
      const transform = mat4.translation(origin);
      const back = mat4d.translation(origin.map((value) => -value));
      const toBody = (part: Instance) => Float32Array.from(mat4d.multiply(back, part.transform));
      return this.#body(parts, toBody, [{ name: fileStem(name), transform }], transform);
    }
    const toBody = ({ node, localTransform }: Instance) => {
      const result = localTransform?.slice() ?? mat4.identity();
      for (const index of ancestry(nodes, node)) {
        if (index === anchor) break;
        const { matrix, translation, rotation, scale } = nodes[index];
        mat4.multiply(matrix ?? composeMatrix(translation, rotation, scale), result, result);
      }
      return result;
    };
    // The anchor may hold a mesh of its own, so the body gets a child node.
    const transform = this.#world[anchor];
    const placement = {
      name: parts[0].name,
      transform,
      node: anchor,
      localTransform: mat4.identity(),
    };
    return this.#body(parts, toBody, [placement], transform);
  }

  #body(
    parts: Instance[],
    toBody: (part: Instance) => Float32Array,
    placements: Placement[],
    placed: Float32Array,
  ): Body {
    // A clip may grow a part from a scale of zero.
    const toWorld = Math.abs(determinant(placed)) > 1e-30 ? placed : mat4.identity();
    return {
      parts: parts.map((part) => ({
        name: part.name,
        primitive: getOrAdd(this.#rests, part.primitive, () => restPrimitive(part.primitive)),
        transform: toBody(part),
      })),
      placements,
      toWorld,
      scale: Math.cbrt(Math.abs(determinant(toWorld))),
      deforms: parts.some(({ primitive }) => deforms(primitive)),
    };
  }
}

/** @param ratio The share of the triangles that will be kept. */
export function findBodies(scene: Scene, ratio: number, keepParts = false): Body[] {
  const finder = new BodyFinder(scene);
  const ids = new Map<Primitive, number>();
  const copiesOf = new Map<string, Instance[][]>();
  for (const parts of objectsOf(scene)) {
    const key = parts.map(({ primitive }) => getOrAdd(ids, primitive, () => ids.size)).join();
    getOrAdd(copiesOf, key, () => []).push(parts);
  }

  const bodies: Body[] = [];
  const merging = new Map<string, Instance[][]>();
  for (const copies of copiesOf.values()) {
    const [parts] = copies;
    const isMorphed = parts.some(({ primitive }) => primitive.morphTargets?.length);
    const isInstanced =
      copies.length >= INSTANCING.copies && ratio * triangleCount(parts) >= INSTANCING.triangles;
    if (keepParts || isMorphed || isInstanced) {
      bodies.push(
        finder.inOwnSpace(
          parts,
          copies.map(([first]) => first),
        ),
      );
      continue;
    }
    for (const object of copies) {
      const skin = finder.skinOf(object[0]);
      const key = skin === undefined ? `node ${finder.anchorOf(object[0])}` : `skin ${skin}`;
      getOrAdd(merging, key, () => []).push(object);
    }
  }
  for (const objects of merging.values()) {
    const parts = objects.flat();
    const sharesSpace = objects.length === 1 || finder.skinOf(parts[0]) !== undefined;
    bodies.push(sharesSpace ? finder.inOwnSpace(parts, [parts[0]]) : finder.merged(parts));
  }
  return bodies;
}
