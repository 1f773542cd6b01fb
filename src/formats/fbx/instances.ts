// Places the meshes of an FBX's models in the world.
import { mat4, mat4d, vec3d } from 'wgpu-matrix';
import type { Skin } from '../../scene/animation/skin.js';
import { getOrAdd } from '../../scene/cache.js';
import type { Instance, Material, Primitive } from '../../scene/scene.js';
import { lostOffset, primitiveShifter } from '../far-instances.js';
import type { LoadContext } from '../load-context.js';
import { NEGLIGIBLE_ERROR } from '../polygons/origin.js';
import type { Advance } from '../polygons/steps.js';
import { readMesh, uvSetNames, type FbxMesh } from './geometry.js';
import { toFloatMatrix, type Hierarchy } from './hierarchy.js';
import { MaterialReader, type FbxMaterial } from './material.js';
import { inputsOf, type FbxDocument, type FbxObject } from './objects.js';
import { readSkin, skinPrimitive } from './skin.js';
import { geometricTransform, product } from './transforms.js';

/** The mesh's `lostOffset`, if that would show. */
function visibleOffset(transform: Float64Array, { detail }: FbxMesh): Float64Array | undefined {
  const offset = lostOffset(transform, Float32Array.from(transform));
  const length = vec3d.length(offset);
  // An offset that dwarfs the mesh would cost it its own detail.
  const isWorthIt = length > detail * NEGLIGIBLE_ERROR && length < detail / NEGLIGIBLE_ERROR;
  return isWorthIt ? offset : undefined;
}

export class InstanceBuilder {
  readonly instances: Instance[] = [];
  readonly skins: Skin[] = [];
  readonly #hierarchy: Hierarchy;
  readonly #context: LoadContext;
  readonly #materials: MaterialReader;
  readonly #meshes = new Map<FbxObject, Map<string, Promise<FbxMesh>>>();
  /** Models that have the same mesh and material share a primitive. */
  readonly #primitives = new Map<object, Map<Material, Primitive>>();
  readonly #tiles = new Map<Primitive, Promise<Primitive[]>>();
  readonly #shift: ReturnType<typeof primitiveShifter>;

  constructor(document: FbxDocument, hierarchy: Hierarchy, context: LoadContext) {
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
    const skin = readSkin(geometry, node, meshToNode, mesh.positionCount, this.#hierarchy);
    if (skin) nodes[node].skin = this.skins.push(skin.skin) - 1;
    const offset = visibleOffset(meshToWorld, mesh);
    const hasLocalTransform = !skin && !mat4d.equals(meshToNode, mat4d.identity());

    for (const [i, part] of mesh.parts.entries()) {
      if (part.geometry.indices.length === 0) continue;
      const { material, split } = materials.at(mesh.materialIndices[i]) ?? this.#materials.fallback;
      const byMaterial = getOrAdd(this.#primitives, part, () => new Map<Material, Primitive>());
      const { name, place } = model;
      let whole = getOrAdd(byMaterial, material, () => ({ name, ...part.geometry, material }));
      if (skin) whole = skinPrimitive(whole, part.vertices, skin, context);
      else if (offset) whole = this.#shift(whole, offset);
      const pieces = split ? await getOrAdd(this.#tiles, whole, () => split(whole)) : [whole];
      context.spend('instances', pieces.length - 1);
      for (const primitive of pieces) {
        const transform = skin ? mat4.identity() : toFloatMatrix(meshToWorld, place);
        const instance: Instance = { name, primitive, transform, node };
        if (hasLocalTransform) instance.localTransform = toFloatMatrix(meshToNode, place);
        this.instances.push(instance);
      }
    }
  }
}
