// Places the meshes of an FBX's models in the world.
import { mat4, mat4d, vec3d } from 'wgpu-matrix';
import type { MorphTarget } from '../../scene/animation/morph.js';
import { posePrimitive, type Pose } from '../../scene/animation/pose.js';
import { mirrorX } from '../../scene/animation/skin.js';
import { getOrAdd } from '../../scene/cache.js';
import { InputError } from '../../scene/input-error.js';
import type { Instance, Material, Primitive } from '../../scene/scene.js';
import { lostOffset, primitiveShifter } from '../far-instances.js';
import { LIMITS } from '../limits.js';
import type { LoadContext } from '../load-context.js';
import { NOT_FINITE } from '../polygons/mesh.js';
import { NEGLIGIBLE_ERROR } from '../polygons/origin.js';
import type { Advance } from '../polygons/steps.js';
import { addShape, readBlendChannels, weightTrack, type BlendChannel } from './blend-shapes.js';
import { readMesh, uvSetNames, type FbxMesh } from './geometry.js';
import { toFloatMatrix, type Hierarchy } from './hierarchy.js';
import { MaterialReader, type FbxMaterial } from './materials/material.js';
import { inputsOf, type FbxDocument, type FbxObject } from './objects.js';
import { influencesOf, SkinReader } from './skin.js';
import { geometricTransform, product } from './transforms.js';

/** The mesh's `lostOffset`, if that would show. */
function visibleOffset(transform: Float64Array, { detail }: FbxMesh): Float64Array | undefined {
  const offset = lostOffset(transform, Float32Array.from(transform));
  const length = vec3d.length(offset);
  // An offset that dwarfs the mesh would cost it its own detail.
  const isWorthIt = length > detail * NEGLIGIBLE_ERROR && length < detail / NEGLIGIBLE_ERROR;
  return isWorthIt ? offset : undefined;
}

/** A mesh's blend shapes. */
interface Morph {
  channels: BlendChannel[];
  /** In the default pose. */
  weights: number[];
  /** For each part of the mesh. Without channels, it is one target that holds the default pose. */
  targets: MorphTarget[][];
}

function posed(
  { generatedNormals, ...primitive }: Primitive,
  pose: Pose,
  place: string,
): Primitive {
  // Generated normals are posed like any others: making them again would lose the file's smoothing.
  const result = posePrimitive(primitive, pose);
  if (!result.positions.every(Number.isFinite) || !result.normals.every(Number.isFinite))
    throw new InputError(place, `a vertex that it moves ${NOT_FINITE}`);
  return generatedNormals ? { ...result, generatedNormals } : result;
}

export class InstanceBuilder {
  readonly instances: Instance[] = [];
  readonly skins: SkinReader;
  /** The blend shapes of each node that has some. */
  readonly morphs = new Map<number, BlendChannel[]>();
  readonly #isFromBlender: boolean;
  readonly #morphs = new Map<FbxMesh, Morph | undefined>();
  #targetBytes = 0;
  readonly #hierarchy: Hierarchy;
  readonly #context: LoadContext;
  readonly #materials: MaterialReader;
  readonly #meshes = new Map<FbxObject, Map<string, Promise<FbxMesh>>>();
  /** Models that have the same mesh and material share a primitive. */
  readonly #primitives = new Map<object, Map<Material, Primitive>>();
  readonly #tiles = new Map<Primitive, Promise<Primitive[]>>();
  readonly #shift: ReturnType<typeof primitiveShifter>;

  constructor(document: FbxDocument, hierarchy: Hierarchy, context: LoadContext) {
    this.skins = new SkinReader(hierarchy, context);
    this.#isFromBlender = document.isFromBlender;
    this.#hierarchy = hierarchy;
    this.#context = context;
    this.#materials = new MaterialReader(document, context);
    this.#shift = primitiveShifter(context);
  }

  async add(model: FbxObject, node: number, geometry: FbxObject, advance: Advance): Promise<void> {
    const context = this.#context;
    const { nodes, world } = this.#hierarchy;
    const materials: FbxMaterial[] = [];
    for (const source of inputsOf(model, 'Material'))
      materials.push(await this.#materials.read(source, uvSetNames(geometry)));
    const tangentSets = materials.length > 0 ? materials.map(({ tangentSet }) => tangentSet) : [0];
    const versions = getOrAdd(this.#meshes, geometry, () => new Map<string, Promise<FbxMesh>>());
    const mesh = await getOrAdd(versions, tangentSets.join(), () =>
      readMesh(geometry, tangentSets, context, advance),
    );
    context.spend('instances', mesh.parts.length);

    const meshToNode = mat4d.translate(geometricTransform(model.properties), mesh.origin);
    const meshToWorld = product(world[node], meshToNode);
    const skin = this.skins.bind(geometry, node, meshToNode, mesh.positionCount);
    if (skin) nodes[node].skin = skin.skin;
    const morph = getOrAdd(this.#morphs, mesh, () => this.#morph(geometry, mesh));
    if (morph?.channels.length) {
      nodes[node].weights = morph.weights;
      this.morphs.set(node, morph.channels);
    }
    const offset = visibleOffset(meshToWorld, mesh);
    const hasLocalTransform = !skin && !mat4d.equals(meshToNode, mat4d.identity());

    for (const [i, part] of mesh.parts.entries()) {
      if (part.geometry.indices.length === 0) continue;
      const { material, split } = materials.at(mesh.materialIndices[i]) ?? this.#materials.fallback;
      const byMaterial = getOrAdd(this.#primitives, part, () => new Map<Material, Primitive>());
      const { name, place } = model;
      let whole = getOrAdd(byMaterial, material, () => {
        const primitive = { name, ...part.geometry, material };
        if (!morph) return primitive;
        const morphed = posed(
          { ...primitive, morphTargets: morph.targets[i] },
          morph,
          geometry.place,
        );
        return morph.channels.length > 0
          ? morphed
          : { ...morphed, morphTargets: undefined, rest: undefined };
      });
      if (skin) {
        const influences = influencesOf(skin, part.vertices, context);
        whole = posed(
          { ...whole, influences },
          { weights: nodes[node].weights, joints: skin.matrices },
          skin.place,
        );
      } else if (offset) whole = this.#shift(whole, offset);
      const pieces = split ? await getOrAdd(this.#tiles, whole, () => split(whole)) : [whole];
      context.spend('instances', pieces.length - 1);
      for (const primitive of pieces) {
        const transform = skin ? mat4.identity() : toFloatMatrix(meshToWorld, place);
        const instance: Instance = { name, primitive, transform, node };
        if (hasLocalTransform) instance.localTransform = toFloatMatrix(meshToNode, place);
        if (skin?.mirrored) instance.localTransform = instance.transform = mirrorX();
        this.instances.push(instance);
      }
    }
  }

  #morph(geometry: FbxObject, { parts, positionCount, targetMaker }: FbxMesh): Morph | undefined {
    const channels = readBlendChannels(geometry, this.#isFromBlender);
    if (channels.length === 0 || !targetMaker) return undefined;
    const shapes = channels.flatMap((channel) => channel.shapes);
    const weights = weightTrack(channels).at(0);
    const zeros = () => new Float32Array(positionCount * 3);
    const byPart = (byShape: MorphTarget[][]) =>
      parts.map((_, i) => byShape.map((targets) => targets[i]));
    // A target has a position and a normal for each vertex.
    const bytes = parts.reduce(
      (sum, { geometry }) => sum + shapes.length * 2 * geometry.positions.byteLength,
      0,
    );
    if (this.#targetBytes + bytes <= LIMITS.morphTargetBytes) {
      this.#targetBytes += bytes;
      const targets = byPart(
        shapes.map((shape) => targetMaker()(shape.name, addShape(zeros(), shape))),
      );
      return { channels, weights, targets };
    }
    const message = `its blend shapes pass the limit of ${LIMITS.morphTargetBytes / 2 ** 30} GiB, and only shape the default pose`;
    this.#context.warn('animation-skipped', message, { place: geometry.place });
    const offsets = zeros();
    shapes.forEach((shape, i) => weights[i] && addShape(offsets, shape, weights[i]));
    return { channels: [], weights: [1], targets: byPart([targetMaker()('', offsets)]) };
  }
}
