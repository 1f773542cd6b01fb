import { writeBuffer } from '../../gpu/buffers.js';
import { Resources } from '../../gpu/resources.js';
import { instanceTransform } from '../../scene/animation/pose.js';
import { boundingSphere, type Bounds } from '../../scene/bounds.js';
import { withVariant } from '../../scene/materials/variants.js';
import type { Scene } from '../../scene/scene.js';
import { animatedParts, momentOf, separateMorphs, type Moment } from '../animation/moment.js';
import { forgetShots, shotOf } from '../camera/shot.js';
import type { RenderContext } from '../context.js';
import { materialUploader, type UploadMaterial } from '../materials/materials.js';
import { chosenIndex } from '../settings/named-parts.js';
import type { ResolvedSettings } from '../settings/settings.js';
import { createMeshes, meshOptions, showsTangents } from './meshes.js';
import { arrangeInstances, createParts, type Part } from './parts.js';
import type { Space } from './placement.js';
import { isDense } from './still-meshes.js';
import type { Mesh } from './types.js';

/** One for each pane of a split view. */
const KEPT_MESH_SETS = 2;

/** The scene in one material variant, either still or ready for clips. */
interface Version {
  scene: Scene;
  parts: Part[];
  /** The parts with an instance that some clip moves. */
  moving: Set<Part>;
}

/** A scene on the GPU. Its calls must not overlap. */
export class Model {
  readonly scene: Scene;
  readonly bounds: Bounds;
  readonly space: Space;
  readonly #context: RenderContext;
  readonly #resources = new Resources();
  readonly #uploadMaterial: UploadMaterial;
  readonly #versions = new Map<string, Version>();
  /** The most recently used comes last. */
  readonly #meshSets = new Map<string, { meshes: Mesh[]; owner: Resources }>();
  /** True while the scene has dense meshes whose tangents nothing has asked for. */
  #deferTangents: boolean;

  /** Nothing is uploaded until `meshes` is called. */
  constructor(context: RenderContext, scene: Scene) {
    this.#context = context;
    this.scene = scene;
    forgetShots(scene);
    this.bounds = shotOf(scene).bounds;
    this.space = boundingSphere(this.bounds);
    this.#deferTangents = scene.instances.some(({ primitive }) => isDense(primitive));
    this.#uploadMaterial = materialUploader(context, scene.name, this.#resources);
  }

  /** The meshes for these settings. A clip or a variant that the scene lacks is ignored. */
  async meshes(
    settings: ResolvedSettings,
    needsTangents = showsTangents(settings),
  ): Promise<Mesh[]> {
    if (needsTangents) this.#deferTangents = false;
    const clip = chosenIndex(this.scene, settings, 'animation');
    const variant = chosenIndex(this.scene, settings, 'variant');
    const version = await this.#version(variant, clip >= 0);
    const options = meshOptions(clip >= 0 ? settings : { ...settings, animation: undefined });
    options.deferTangents = this.#deferTangents;
    const subject = { ...version, bounds: this.bounds, space: this.space };
    const meshes = await this.#meshSet(JSON.stringify([variant, options]), (owner) =>
      createMeshes(this.#context, subject, options, owner),
    );
    if (clip < 0) return meshes;
    const moment = momentOf(this.scene, clip, settings.time);
    return meshes.map((mesh) => this.#atMoment(mesh, moment, version.moving.has(mesh.part)));
  }

  destroy(): void {
    this.#resources.destroy();
  }

  async #version(variant: number, isAnimated: boolean): Promise<Version> {
    const key = String([variant, isAnimated]);
    const known = this.#versions.get(key);
    if (known) return known;
    const chosen = variant < 0 ? this.scene : withVariant(this.scene, variant);
    const scene = isAnimated ? separateMorphs(chosen) : chosen;
    const parts = await createParts(
      this.#context,
      scene,
      this.space,
      this.#resources,
      this.#uploadMaterial,
    );
    const { moves } = animatedParts(scene);
    const moving = new Set(parts.filter(({ instances }) => isAnimated && instances.some(moves)));
    this.#versions.set(key, { scene, parts, moving });
    return { scene, parts, moving };
  }

  /** An LRU cache. */
  async #meshSet(key: string, create: (owner: Resources) => Promise<Mesh[]>): Promise<Mesh[]> {
    let set = this.#meshSets.get(key);
    if (!set) {
      const owner = this.#resources.add(new Resources());
      try {
        set = { meshes: await create(owner), owner };
      } catch (error) {
        this.#resources.release(owner);
        throw error;
      }
    }
    this.#meshSets.delete(key);
    this.#meshSets.set(key, set);
    for (const [oldKey, old] of [...this.#meshSets].slice(0, -KEPT_MESH_SETS)) {
      this.#meshSets.delete(oldKey);
      this.#resources.release(old.owner);
    }
    return set.meshes;
  }

  /** The mesh with that moment's draws, and a `pose` that puts its buffers in that state. */
  #atMoment(mesh: Mesh, moment: Moment, moves: boolean): Mesh {
    const { part } = mesh;
    const place = ({ id, node, transform, localTransform }: Part['instances'][number]) => ({
      id,
      transform:
        node === undefined
          ? transform
          : instanceTransform(moment.nodes[node], moment.world[node], localTransform),
    });
    const placed = moves
      ? arrangeInstances(this.space, part, part.instances.map(place))
      : undefined;
    return {
      ...mesh,
      part: { ...part, ranges: placed?.ranges ?? part.ranges },
      pose: (encoder, settings) => {
        if (placed) writeBuffer(this.#context.device, part.placement, 0, placed.data);
        mesh.pose?.(encoder, settings, moment);
      },
    };
  }
}
