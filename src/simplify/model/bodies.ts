// Sorts a scene's instances into bodies. A body is a set of parts that never move relative to each
// other, such as all static meshes or all meshes on one skin, and becomes one mesh of the result.
import { mat4, mat4d } from 'wgpu-matrix';
import { fileStem } from '../../formats/files/paths.js';
import { ancestry, composeMatrix, worldMatrices } from '../../scene/animation/nodes.js';
import { restPrimitive } from '../../scene/animation/pose.js';
import { jointMatrices } from '../../scene/animation/skin.js';
import { getOrAdd } from '../../scene/cache.js';
import { mapMaterials } from '../../scene/edit.js';
import { allMaterials } from '../../scene/materials/variants.js';
import {
  createScene,
  triangleCount,
  type Instance,
  type Primitive,
  type Material,
  type Scene,
  type Vector3,
} from '../../scene/scene.js';
import { determinant } from '../../scene/transform.js';
import { testPoses } from './motion.js';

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
  /** From `testPoses`, if it has a skin. */
  poses?: Float32Array[][];
}

/** A mesh stays instanced if it has this many copies, and its share of the budget is this much a copy. */
const INSTANCING = { copies: 4, triangles: 64 };
/** GPU instances are one draw call already, so they are merged only if too few triangles are left. */
const GPU_INSTANCING = { copies: 2, triangles: 1 };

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

function placementOf({ name, transform, node, localTransform, color }: Instance): Placement {
  return { name, transform, node, localTransform, color };
}

/** Whether one node draws several of the copies, as EXT_mesh_gpu_instancing does. */
function isGpuInstanced(copies: Instance[][]): boolean {
  const nodes = copies.flatMap(([{ node }]) => node ?? []);
  return new Set(nodes).size < nodes.length;
}

/** The primitive with an instance's colour in its vertex colours. */
function tinted(primitive: Primitive, color?: Vector3): Primitive {
  if (!color) return primitive;
  const colors = primitive.colors ?? new Float32Array((primitive.positions.length / 3) * 4).fill(1);
  return { ...primitive, colors: colors.map((value, i) => value * (color.at(i % 4) ?? 1)) };
}

class BodyFinder {
  readonly #scene: Scene;
  readonly #world: Float32Array[];
  readonly #animated: Set<number>;
  readonly #rests = new Map<Primitive, Primitive>();
  readonly #scaledMaterials = new Map<Material, Map<string, Material>>();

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
    const untinted = parts.map((part) => ({ ...part, color: undefined }));
    const body = this.#body(untinted, () => mat4.identity(), copies.map(placementOf), toWorld);
    const { nodes = [] } = this.#scene;
    return { ...body, poses: skin && testPoses(nodes, skin, mat4.inverse(body.toWorld)) };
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

  /** A volume's thickness is in the mesh's units, so it follows a scale that moves into the vertices. */
  #withScaledThickness(primitive: Primitive, transform: Float32Array): Primitive {
    const scale = Math.cbrt(Math.abs(determinant(transform))).toPrecision(3);
    if (Number(scale) === 1 || !allMaterials(primitive).some(({ thickness }) => thickness))
      return primitive;
    const scaled = (material: Material) =>
      getOrAdd(
        getOrAdd(this.#scaledMaterials, material, () => new Map<string, Material>()),
        scale,
        () => ({
          ...material,
          thickness: material.thickness && material.thickness * Number(scale),
        }),
      );
    return mapMaterials(createScene('', [primitive]), scaled).instances[0].primitive;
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
      parts: parts.map((part) => {
        const rest = getOrAdd(this.#rests, part.primitive, () => restPrimitive(part.primitive));
        const transform = toBody(part);
        const primitive = this.#withScaledThickness(tinted(rest, part.color), transform);
        return { name: part.name, primitive, transform };
      }),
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
    const least = isGpuInstanced(copies) ? GPU_INSTANCING : INSTANCING;
    const isInstanced =
      copies.length >= least.copies && ratio * triangleCount(parts) >= least.triangles;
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
