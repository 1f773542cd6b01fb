import { writeBuffer } from '../../gpu/buffers.js';
import { Resources } from '../../gpu/resources.js';
import { instanceTransform } from '../../scene/animation/pose.js';
import { boundingSphere, type Bounds } from '../../scene/bounds.js';
import { withVariant } from '../../scene/materials/variants.js';
import type { Primitive, Scene } from '../../scene/scene.js';
import { animatedParts, momentOf, separateMorphs, type Moment } from '../animation/moment.js';
import { forgetShots, shotOf } from '../camera/shot.js';
import type { RenderContext } from '../context.js';
import { materialUploader, type UploadMaterial } from '../materials/materials.js';
import { chosenIndex } from '../settings/named-parts.js';
import type { ResolvedSettings } from '../settings/settings.js';
import { createMeshes, meshOptions, showsTangents } from './meshes.js';
import { arrangeInstances, createParts, type InstanceRange, type Part } from './parts.js';
import type { Space } from './placement.js';
import { isDense } from './still-meshes.js';
import type { Mesh, Pose } from './types.js';

/** One for each pane of a split view. */
const KEPT_MESH_SETS = 2;

/** The scene in one material variant, either still or ready for clips. */
interface Version {
  scene: Scene;
  parts: Part[];
  /** The primitives with an instance that some clip moves. */
  moving: Set<Primitive>;
}

interface MeshSet {
  meshes: Mesh[];
  poses: Pose[];
  owner: Resources;
}

export interface PosedMeshes {
  /** The same array from one call to the next, for as long as it takes the same draws. */
  meshes: Mesh[];
  /**
   * Puts their buffers in the state that was asked for. It has its own submit, so that a draw which
   * fails cannot leave a pose cached but not applied.
   */
  pose: () => void;
}

const drawsAlike = (a: InstanceRange[], b: InstanceRange[]) =>
  a.length === b.length &&
  a.every(({ count, mirrored }, i) => count === b[i].count && mirrored === b[i].mirrored);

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
  readonly #meshSets = new Map<string, MeshSet>();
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
  ): Promise<PosedMeshes> {
    if (needsTangents) this.#deferTangents = false;
    const clip = chosenIndex(this.scene, settings, 'animation');
    const variant = chosenIndex(this.scene, settings, 'variant');
    const version = await this.#version(variant, clip >= 0);
    const options = meshOptions(clip >= 0 ? settings : { ...settings, animation: undefined });
    options.deferTangents = this.#deferTangents;
    const subject = { ...version, bounds: this.bounds, space: this.space };
    const set = await this.#meshSet(JSON.stringify([variant, options]), (owner) =>
      createMeshes(this.#context, subject, options, owner),
    );
    const moment = clip < 0 ? undefined : momentOf(this.scene, clip, settings.time);
    const placements = moment ? this.#place(set, version.moving, moment) : [];
    const { device } = this.#context;
    function pose(): void {
      for (const { buffer, data } of placements) writeBuffer(device, buffer, 0, data);
      if (set.poses.length === 0) return;
      const encoder = device.createCommandEncoder({ label: 'pose' });
      for (const record of set.poses) record(encoder, settings, moment);
      device.queue.submit([encoder.finish()]);
    }
    return { meshes: set.meshes, pose };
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
    const movers = isAnimated ? scene.instances.filter(moves) : [];
    const moving = new Set(movers.map(({ primitive }) => primitive));
    this.#versions.set(key, { scene, parts, moving });
    return { scene, parts, moving };
  }

  /** An LRU cache. */
  async #meshSet(key: string, create: (owner: Resources) => Promise<Mesh[]>): Promise<MeshSet> {
    let set = this.#meshSets.get(key);
    if (!set) {
      const owner = this.#resources.add(new Resources());
      try {
        const meshes = await create(owner);
        set = { meshes, poses: [...new Set(meshes.flatMap(({ pose }) => pose ?? []))], owner };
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
    return set;
  }

  /** Updates the set's draws for that moment, and returns what its placement buffers should hold. */
  #place(set: MeshSet, moving: Set<Primitive>, moment: Moment) {
    const place = ({ id, node, color, transform, localTransform }: Part['instances'][number]) => ({
      id,
      color,
      transform:
        node === undefined
          ? transform
          : instanceTransform(moment.nodes[node], moment.world[node], localTransform),
    });
    const placements: { buffer: GPUBuffer; data: Float32Array }[] = [];
    const meshes = set.meshes.map((mesh) => {
      const { part } = mesh;
      if (!moving.has(part.primitive)) return mesh;
      const { data, ranges } = arrangeInstances(this.space, part, part.instances.map(place));
      placements.push({ buffer: part.placement, data });
      // An instance has turned into its mirror image, or back.
      if (!drawsAlike(part.ranges, ranges)) return { ...mesh, part: { ...part, ranges } };
      part.ranges.forEach((range, i) => (range.center = ranges[i].center));
      return mesh;
    });
    if (meshes.some((mesh, i) => mesh !== set.meshes[i])) set.meshes = meshes;
    return placements;
  }
}
