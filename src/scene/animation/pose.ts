// Posing on the CPU: morph, then skin, then place. Loaders make the default pose with this too.
//
// The rest pose is a mesh as it was modelled, before any morph or skin. The default pose is the one
// that the nodes give with no clip playing. A primitive's own attributes are always posed, so code
// that knows nothing of animation can draw or bake them; `restPrimitive` undoes the pose.
import { mat4 } from 'wgpu-matrix';
import { getOrAdd } from '../cache.js';
import { normalizeAll, surfaceNormals } from '../normals.js';
import type { Instance, Primitive, Scene } from '../scene.js';
import { applyMorph, type MorphTarget } from './morph.js';
import { worldMatrices, type SceneNode } from './nodes.js';
import { applySkin, jointMatrices } from './skin.js';

export interface Pose {
  /** One for each morph target. */
  weights?: readonly number[];
  /** The skin's `jointMatrices`. */
  joints?: readonly Float32Array[];
}

/** Whether flattening the scene would lose a skin, a morph target or a clip. */
export const hasRig = ({ skins, clips, instances }: Scene): boolean =>
  !!skins?.length || !!clips?.length || instances.some(({ primitive }) => primitive.morphTargets);

/** The primitive in its rest pose, which is itself unless it is posed. */
export function restPrimitive(primitive: Primitive): Primitive {
  const { rest, ...posed } = primitive;
  if (!rest) return primitive;
  return {
    ...posed,
    positions: rest.positions,
    normals: rest.normals,
    tangents: posed.tangents && rest.tangents,
    uvSets: rest.uvSets ?? posed.uvSets,
    colors: rest.colors ?? posed.colors,
  };
}

/**
 * The primitive in another pose. Skinning leaves it in world space.
 *
 * @param targetAt Gives each morph target that has a weight, for a loader that cannot hold them all.
 */
export function posePrimitive(
  primitive: Primitive,
  { weights = [], joints }: Pose,
  targetAt = (index: number): MorphTarget | undefined => primitive.morphTargets?.[index],
): Primitive {
  const rest = restPrimitive(primitive);
  const { positions, normals, tangents, influences } = rest;
  const isSkinned = joints && influences;
  if (!isSkinned && !weights.some(Boolean)) return rest;

  let posed: Primitive = {
    ...rest,
    positions: positions.slice(),
    normals: normals.slice(),
    tangents: tangents?.slice(),
  };
  weights.forEach((weight, i) => {
    const target = weight ? targetAt(i) : undefined;
    if (target) posed = applyMorph(posed, target, weight);
  });
  if (isSkinned) applySkin(posed, influences, joints);
  if (posed.generatedNormals) posed.normals = surfaceNormals(posed.positions, posed.indices);
  else normalizeAll(posed.normals, 3);
  if (posed.tangents) normalizeAll(posed.tangents, 4);

  posed.rest = { positions, normals, tangents };
  if (posed.uvSets !== rest.uvSets) posed.rest.uvSets = rest.uvSets;
  if (posed.colors !== rest.colors) posed.rest.colors = rest.colors;
  return posed;
}

/** An instance's `transform`, given its node and that node's world matrix. */
export function instanceTransform(
  node: SceneNode,
  world: Float32Array,
  localTransform: Float32Array = mat4.identity(),
): Float32Array {
  // Skinned vertices are in world space already, and glTF says to ignore the node's own transform.
  return mat4.multiply(node.skin === undefined ? world : mat4.identity(), localTransform);
}

/**
 * A copy of the scene posed by other values of its nodes. Instances with no node stay as they are.
 *
 * @example
 * const posed = poseScene(scene, sampleClip(scene.nodes, scene.clips[0], 1.5));
 */
export function poseScene(scene: Scene, nodes: SceneNode[]): Scene {
  const world = worldMatrices(nodes);
  const palettes = scene.skins?.map((skin) => jointMatrices(skin, world));
  const posed = new Map<Primitive, Map<string, Primitive>>();
  const instances = scene.instances.map((instance): Instance => {
    if (instance.node === undefined) return instance;
    const node = nodes[instance.node];
    const { skin, weights } = node;
    const poses = getOrAdd(posed, instance.primitive, () => new Map<string, Primitive>());
    const primitive = getOrAdd(poses, JSON.stringify([skin, weights]), () =>
      posePrimitive(instance.primitive, { weights, joints: palettes?.[skin ?? -1] }),
    );
    const transform = instanceTransform(node, world[instance.node], instance.localTransform);
    return { ...instance, primitive, transform };
  });
  return { ...scene, nodes, instances };
}
