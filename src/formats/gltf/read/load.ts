// Reads a glTF or GLB as a scene: nodes and geometry first, then animation, then materials.
import type { Accessor, GLTF, Mesh } from '@gltf-transform/core';
import { mat4 } from 'wgpu-matrix';
import { worldMatrices, type SceneNode } from '../../../scene/animation/nodes.js';
import { instanceTransform, type Pose } from '../../../scene/animation/pose.js';
import { areMirrored, jointMatrices, mirrorX, type Skin } from '../../../scene/animation/skin.js';
import { getOrAdd } from '../../../scene/cache.js';
import { InputError, locate, quote } from '../../../scene/input-error.js';
import type { Instance, Primitive } from '../../../scene/scene.js';
import { isMirrored } from '../../../scene/transform.js';
import type { LoadContext, SceneContent } from '../../load-context.js';
import { hasTriangles, triangleCountOf } from '../accessors.js';
import { checkDrawable } from '../extensions.js';
import { AnimationReader } from './animation.js';
import { keepFarNodesInPlace } from './far-nodes.js';
import { MaterialReader, variantNames } from './material.js';
import { instancing, readNodes, visibleNodes } from './nodes.js';
import { openGltf, type GltfFile } from './open.js';
import { PrimitiveReader } from './primitive.js';
import { unreadParts } from './unread.js';

/** Turns the nodes of one file into instances. Nodes with one mesh in one pose share primitives. */
class InstanceReader {
  /** Each primitive's JSON, which names its materials. */
  readonly sources = new Map<Primitive, GLTF.IMeshPrimitive>();
  readonly nodes: SceneNode[];
  readonly animation: AnimationReader;
  readonly #json: GLTF.IGLTF;
  readonly #context: LoadContext;
  readonly #accessors: Accessor[];
  readonly #meshes: Mesh[];
  readonly #world: Float32Array[];
  readonly #posed = new Map<string, Primitive[]>();
  readonly #skins = new Map<number, Skin>();
  readonly #primitiveReader = new PrimitiveReader();

  constructor({ json, document }: GltfFile, context: LoadContext) {
    this.#json = json;
    this.#context = context;
    this.#accessors = document.getRoot().listAccessors();
    this.#meshes = document.getRoot().listMeshes();
    this.nodes = readNodes(json);
    this.animation = new AnimationReader(json, this.#accessors, context);
    this.#world = worldMatrices(this.nodes);
  }

  read(index: number): Instance[] {
    const node = this.#json.nodes?.[index];
    if (node?.mesh === undefined) return [];
    const primitives = this.#primitives(this.nodes[index], node.mesh);
    if (primitives.length === 0) return [];
    const name = node.name || this.#meshes[node.mesh].getName() || `node ${index}`;
    const { count, localTransform, color } = instancing(node, this.#accessors);
    this.#context.spend('instances', count * primitives.length);
    const { skin } = this.nodes[index];
    const mirror = skin !== undefined && this.#skin(skin).mirrored ? mirrorX() : undefined;
    if (mirror && !isMirrored(this.#world[index])) {
      const message = `the joints of ${quote(name)} mirror it but its node does not, so other viewers may draw it inside out`;
      this.#context.warn('skin-invalid', message);
    }
    return Array.from({ length: count }).flatMap((_, i) => {
      const own = localTransform(i);
      const local = own && mirror ? mat4.multiply(own, mirror) : (own ?? mirror);
      const transform = instanceTransform(this.nodes[index], this.#world[index], local);
      if (!transform.every(Number.isFinite)) throw new Error('its transform is not finite');
      const tint = color(i);
      const placement = {
        transform,
        node: index,
        ...(local && { localTransform: local }),
        ...(tint && { color: tint }),
      };
      return primitives.map((primitive) => ({ name, primitive, ...placement }));
    });
  }

  skins(): Skin[] | undefined {
    return this.animation.skins()?.map((skin) => this.#withMirror(skin));
  }

  #skin(index: number): Skin {
    return getOrAdd(this.#skins, index, () => this.#withMirror(this.animation.skin(index)));
  }

  #withMirror(skin: Skin): Skin {
    return areMirrored(jointMatrices(skin, this.#world)) ? { ...skin, mirrored: true } : skin;
  }

  #primitives({ skin, weights = [] }: SceneNode, mesh: number): Primitive[] {
    return getOrAdd(this.#posed, JSON.stringify([mesh, skin, weights]), () => {
      const joints = skin === undefined ? undefined : jointMatrices(this.#skin(skin), this.#world);
      return this.#readMesh(mesh, { weights, joints });
    });
  }

  #readMesh(index: number, pose: Pose): Primitive[] {
    const context = this.#context;
    const meshName = this.#meshes[index].getName() || `mesh ${index}`;
    return this.#meshes[index].listPrimitives().flatMap((source, i, all) => {
      if (!hasTriangles(source)) context.warn('geometry-skipped', 'points and lines were skipped');
      const triangles = hasTriangles(source) ? triangleCountOf(source) : 0;
      if (triangles === 0 || !source.getAttribute('POSITION')) return [];
      context.spend('triangles', triangles);
      const place = `${context.path}: meshes[${index}].primitives[${i}]`;
      const name = all.length > 1 ? `${meshName} (primitive ${i})` : meshName;
      const primitive = locate(place, () =>
        this.#primitiveReader.read(source, name, pose, (code, message) =>
          context.warn(code, message, { place }),
        ),
      );
      this.sources.set(primitive, (this.#json.meshes as GLTF.IMesh[])[index].primitives[i]);
      return primitive;
    });
  }
}

/** A file may be a library of meshes that no node places. Each then gets a node at the origin. */
function placeLooseMeshes(json: GLTF.IGLTF): GLTF.IGLTF {
  if (json.nodes?.some((node) => node.mesh !== undefined)) return json;
  const nodes = json.meshes?.map((_, mesh) => ({ mesh }));
  // Skins and animations refer to the nodes that these replace.
  return { ...json, scenes: [], nodes, skins: undefined, animations: undefined };
}

export async function loadContent(bytes: Uint8Array, context: LoadContext): Promise<SceneContent> {
  const file = await openGltf(bytes, context, ({ json }) => checkDrawable(json, context));
  const json = placeLooseMeshes(file.json);
  const reader = new InstanceReader({ ...file, json }, context);
  const nodes = visibleNodes(json);
  const groups: Instance[][] = [];
  for (const node of nodes) {
    await context.advance(0.1 + (0.2 * groups.length) / nodes.length);
    groups.push(locate(`${context.path}: nodes[${node}]`, () => reader.read(node)));
  }
  const instances = groups.flat();
  if (instances.length === 0) throw new InputError(context.path, 'its scene has no triangles');
  keepFarNodesInPlace(json, { nodes: reader.nodes, instances }, context, (copy, original) =>
    reader.sources.set(copy, reader.sources.get(original) as GLTF.IMeshPrimitive),
  );
  const skins = reader.skins();
  const clips = reader.animation.clips();

  // Images come last, so that a fault in the geometry is found without waiting for them.
  const materials = new MaterialReader(file, context);
  for (const [primitive, source] of reader.sources) {
    primitive.material = await materials.read(source.material);
    const variants = await materials.readVariants(source);
    if (variants) primitive.variants = variants;
  }
  const variants = variantNames(json);
  const unread = unreadParts(json, nodes);
  return {
    instances,
    nodes: reader.nodes,
    ...(skins && { skins }),
    ...(clips && { clips }),
    ...(variants.length > 0 && { variants }),
    ...(unread.length > 0 && { unread }),
  };
}
