// Puts a scene in a workspace, as wasm/trace/surface.ts reads it.
import { buildBvh, storeMesh } from '../mesh/bvh/bvh.js';
import type { Workspace } from '../mesh/tracer/workspace.js';
import { getOrAdd } from '../scene/cache.js';
import { formatCount } from '../scene/format-number.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { InputError } from '../scene/input-error.js';
import { MATERIAL_SLOTS, type SlotName } from '../scene/materials/material-slots.js';
import { triangleCount, type Material, type Scene } from '../scene/scene.js';
import { chunksOf, type GeometryOptions } from './geometry.js';
import { packParts, TRACED_SLOTS, type PartsOptions } from './parts.js';
import { textureBytes, type TextureStore } from './textures.js';

/** A triangle takes about 125 bytes, or 150 with UVs, of the 4 GiB that WebAssembly can address. */
export const MAX_TRACED_TRIANGLES = 20_000_000;
/** Room for fourteen maps of 4096². */
const MAX_TEXTURE_BYTES = 1.5 * 2 ** 30;

export interface StoreOptions extends GeometryOptions, PartsOptions {
  textures: TextureStore;
  /** By default, all of `TRACED_SLOTS` are read. */
  readsSlot?: (slot: SlotName, material: Material) => boolean;
}

export interface StoredScene {
  /** What `useScene` takes. */
  address: number;
  warnings: string[];
}

function largestSideThatFits(images: Bitmap[]): number {
  let side = 2 ** 15;
  while (images.reduce((sum, image) => sum + textureBytes(image, side), 0) > MAX_TEXTURE_BYTES)
    side /= 2;
  return side;
}

export function storeScene(
  workspace: Workspace,
  { name, instances }: Pick<Scene, 'name' | 'instances'>,
  options: StoreOptions,
): StoredScene {
  const count = triangleCount(instances);
  if (count > MAX_TRACED_TRIANGLES)
    throw new InputError(
      name,
      `it has ${formatCount(count)} triangles, and the CPU engine's limit is ${formatCount(MAX_TRACED_TRIANGLES)}`,
    );
  const { textures, readsSlot = () => true } = options;
  const slotsOf = (material: Material) =>
    TRACED_SLOTS.map((slot) => (readsSlot(slot, material) ? material[slot] : undefined));
  const materials = instances.map(({ primitive }) => primitive.material);
  const images = [
    ...new Set(materials.flatMap((material) => slotsOf(material).flatMap((s) => s?.image ?? []))),
  ];
  const maxSide = largestSideThatFits(images);
  const warnings = images.some(({ width, height }) => Math.max(width, height) > maxSide)
    ? [`${name}: its textures are read at up to ${maxSide} texels a side, to fit in memory`]
    : [];
  const stored = new Map<Material, number[]>();
  const slots = materials.flatMap((material) =>
    getOrAdd(stored, material, () =>
      slotsOf(material).map((slot, i) =>
        slot ? textures.add(slot, MATERIAL_SLOTS[TRACED_SLOTS[i]].kind, maxSide) : 0,
      ),
    ),
  );

  const [chunk] = chunksOf(instances, options);
  const mesh = storeMesh(workspace, chunk.positions, chunk.indices);
  const addresses = Uint32Array.of(
    mesh.indices,
    mesh.positions,
    workspace.upload(chunk.normals),
    options.attributes ? workspace.upload(chunk.attributes) : 0,
    workspace.upload(chunk.partOfTriangle),
    workspace.upload(packParts(instances, options)),
    workspace.upload(Uint32Array.from(slots)),
    buildBvh(workspace, mesh),
  );
  return { address: workspace.upload(addresses), warnings };
}
