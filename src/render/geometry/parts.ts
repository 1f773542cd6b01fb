// A part is a primitive's material and instances on the GPU: what does not depend on the settings.
import { createBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import type { Resources } from '../../gpu/resources.js';
import { boundingSphere, sceneBounds } from '../../scene/bounds.js';
import { getOrAdd } from '../../scene/cache.js';
import { mapWidth } from '../../scene/map-scale.js';
import type { Instance, Primitive, Scene, Vector3 } from '../../scene/scene.js';
import { isMirrored } from '../../scene/transform.js';
import { tangentGeometry, slotUvs } from '../../scene/uv-sets.js';
import { validateGeometry } from '../../tangents/validate.js';
import type { RenderContext } from '../context.js';
import type { GpuMaterial, UploadMaterial } from '../materials/materials.js';
import {
  IDENTITY,
  placedPoint,
  placementData,
  type PlacedInstance,
  type Space,
} from './placement.js';

/** A range of instances for one draw call. */
export interface InstanceRange {
  first: number;
  count: number;
  mirrored: boolean;
  /** Of the first instance, in shader space. */
  center: Vector3;
}

export type PartInstance = Instance & PlacedInstance;

export interface Part {
  primitive: Primitive;
  material: GpuMaterial;
  placement: GPUBuffer;
  placementGroup: GPUBindGroup;
  instances: PartInstance[];
  instanceCount: number;
  /** A point near its vertices, in object space. */
  origin: Vector3;
  ranges: InstanceRange[];
  /** The distance from height 0 to height 1 at a `depth` of 1, in object space. */
  heightUnit: number;
}

export function heightUnitOf(primitive: Primitive): number {
  const { heightMap, heightScale } = primitive.material;
  if (!heightMap) return 0;
  const aspect = heightMap.image.width / heightMap.image.height;
  return (
    heightScale *
    mapWidth(primitive.positions, slotUvs(primitive, heightMap), primitive.indices, aspect)
  );
}

function instancesByPrimitive(scene: Scene): Map<Primitive, PartInstance[]> {
  const groups = new Map<Primitive, PartInstance[]>();
  scene.instances.forEach((instance, id) => {
    if (instance.primitive.indices.length > 0)
      getOrAdd(groups, instance.primitive, () => []).push({ ...instance, id });
  });
  return groups;
}

/** With `apart`, each instance is its own draw, so that blended ones can be sorted by distance. */
function rangesOf(
  space: Space,
  origin: Vector3,
  instances: PlacedInstance[],
  apart: boolean,
): InstanceRange[] {
  const ranges: InstanceRange[] = [];
  instances.forEach((instance, first) => {
    const last = ranges.at(-1);
    const mirrored = isMirrored(instance.transform);
    if (!apart && last?.mirrored === mirrored) last.count++;
    else
      ranges.push({
        first,
        count: 1,
        mirrored,
        center: placedPoint(space, instance.transform, origin),
      });
  });
  return ranges;
}

/** The contents of a part's placement buffer, and its draws, for instances with these transforms. */
export function arrangeInstances(
  space: Space,
  { primitive, origin, heightUnit }: Pick<Part, 'primitive' | 'origin' | 'heightUnit'>,
  instances: PlacedInstance[],
): { data: Float32Array; ranges: InstanceRange[] } {
  // Mirrored ones come last, since they wind the other way.
  const sorted = [false, true].flatMap((mirrored) =>
    instances.filter(({ transform }) => isMirrored(transform) === mirrored),
  );
  return {
    data: placementData(space, origin, heightUnit, sorted),
    ranges: rangesOf(space, origin, sorted, primitive.material.alphaMode === 'blend'),
  };
}

export async function createParts(
  context: RenderContext,
  scene: Scene,
  space: Space,
  owner: Resources,
  uploadMaterial: UploadMaterial,
): Promise<Part[]> {
  const { device } = context;
  const pending: { primitive: Primitive; instances: PartInstance[]; material: GpuMaterial }[] = [];
  for (const [primitive, instances] of instancesByPrimitive(scene)) {
    validateGeometry(tangentGeometry(primitive), `${scene.name}: ${primitive.name}`);
    pending.push({ primitive, instances, material: await uploadMaterial(primitive.material) });
  }

  return checked(device, `placing ${scene.name}`, () =>
    pending.map(({ primitive, instances, material }) => {
      const { name } = primitive;
      const origin = boundingSphere(
        sceneBounds({ instances: [{ name, primitive, transform: IDENTITY }] }),
      ).center;
      const heightUnit = heightUnitOf(primitive);
      const { data, ranges } = arrangeInstances(
        space,
        { primitive, origin, heightUnit },
        instances,
      );
      const placement = owner.add(
        createBuffer(device, `${name}: placement`, GPUBufferUsage.STORAGE, data),
      );
      return {
        primitive,
        material,
        placement,
        placementGroup: context.placement.bind([placement], placement.label),
        instances,
        instanceCount: instances.length,
        origin,
        ranges,
        heightUnit,
      };
    }),
  );
}
