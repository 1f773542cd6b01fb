import type { Material, Primitive, Transform } from '@gltf-transform/core';
import type {
  Clearcoat,
  MappingList,
  Transform as TextureTransform,
} from '@gltf-transform/extensions';
import type { TangentGenerator } from '../tangents/types.js';
import {
  addTangents,
  type AddTangentsOptions,
  type PrimitiveReport,
} from './gltf/write/add-tangents.js';

export type { PrimitiveReport };

export interface TangentsOptions extends AddTangentsOptions {
  /** Called with the outcome for each primitive. By default that goes to the document's logger. */
  onReport?: (report: PrimitiveReport) => void;
}

const normalMapOf = (material: Material | null) =>
  material?.getNormalTextureInfo() ??
  material?.getExtension<Clearcoat>('KHR_materials_clearcoat')?.getClearcoatNormalTextureInfo();

function uvSetOf(primitive: Primitive): number {
  const mappings = primitive.getExtension<MappingList>('KHR_materials_variants')?.listMappings();
  const info = [primitive, ...(mappings ?? [])]
    .map((user) => normalMapOf(user.getMaterial()))
    .find(Boolean);
  const transform = info?.getExtension<TextureTransform>('KHR_texture_transform');
  return transform?.getTexCoord() ?? info?.getTexCoord() ?? 0;
}

/**
 * A glTF-Transform transform that adds MikkTSpace tangents. Meshes stay indexed: a vertex is split
 * only where it needs two tangents, in every attribute and morph target. A faulty primitive
 * rejects before any tangents are added.
 *
 * @example
 * const generator = await createTangentGenerator(device);
 * await document.transform(tangents(generator, { overwrite: true }));
 */
export function tangents(
  generator: Pick<TangentGenerator, 'generateBatch'>,
  { onReport, ...options }: TangentsOptions = {},
): Transform {
  // glTF-Transform tells transforms apart by their functions' names.
  // eslint-disable-next-line @typescript-eslint/no-misused-promises -- it awaits them, too
  return async function tangents(document) {
    const reports = await addTangents(document, generator, {
      ...options,
      uvSetOf,
      name: 'tangents',
    });
    for (const { mesh, primitive, status, detail } of reports) {
      if (onReport) onReport({ mesh, primitive, status, detail });
      else
        document
          .getLogger()
          .info(`tangents: mesh ${mesh}, primitive ${primitive}: ${status}: ${detail}`);
    }
  };
}
