// Puts a model in a workspace, with what `compare` needs of its materials beyond what a bake does.
import { mat4d } from 'wgpu-matrix';
import type { Workspace } from '../mesh/tracer/workspace.js';
import { getOrAdd } from '../scene/cache.js';
import { mapMaterials } from '../scene/edit.js';
import type { Bitmap } from '../scene/images/bitmap.js';
import { heightChannel, heightRange, readHeights } from '../scene/images/heights.js';
import { HEIGHT_DEPTH, mapWidth } from '../scene/map-scale.js';
import { extensionFactors, isSpecularGlossiness } from '../scene/materials/material-extensions.js';
import { slotsOf } from '../scene/materials/material-slots.js';
import type { Instance, Material, Scene } from '../scene/scene.js';
import { slotUvs } from '../scene/uv-sets.js';
import type { TextureStore } from '../trace/textures.js';
import { storeScene } from '../trace/traced-scene.js';
import type { Space } from '../trace/vertices.js';

/** The size of `Look` in wasm/compare/view.ts, which has the order of its values. */
const LOOK_FLOATS = 16;

const heightImages = new WeakMap<Bitmap, { image: Bitmap; range: number }>();

/** An image's heights, stretched over the 16 bits of red. */
function stretchedHeights(source: Bitmap) {
  const heights = readHeights(source, heightChannel(source));
  const [lowest, highest] = heightRange(heights);
  const range = highest - lowest;
  const data = new Uint16Array(heights.length * 4);
  heights.forEach((height, i) => (data[i * 4] = ((height - lowest) / range) * 65535 + 0.5));
  return {
    image: { name: source.name, width: source.width, height: source.height, data },
    range,
  };
}

const heightsOf = (source: Bitmap) =>
  getOrAdd(heightImages, source, () => stretchedHeights(source));

export const bumpMapOf = ({ normalMap, heightMap }: Material) =>
  normalMap ? undefined : heightMap;

/** The tracer has five slots. Height and specular-glossiness maps take those that their materials rarely use. */
function inTracedSlots(material: Material): Material {
  const bumps = bumpMapOf(material);
  return {
    ...material,
    ...(isSpecularGlossiness(material) && {
      metallic: 0,
      metallicRoughnessMap: material.specularMap,
    }),
    ...(bumps && {
      occlusionMap: { ...bumps, image: heightsOf(bumps.image).image },
      occlusionStrength: 0,
    }),
  };
}

/** From the lowest to the highest of its height map, in the primitive's own units. */
function bumpDepth({ primitive }: Instance): number {
  const { material, positions, indices } = primitive;
  const slot = bumpMapOf(material);
  if (!slot) return 0;
  const aspect = slot.image.width / slot.image.height;
  const width = mapWidth(positions, slotUvs(primitive, slot), indices, aspect);
  return HEIGHT_DEPTH.default * material.heightScale * width * heightsOf(slot.image).range;
}

function lookOf(instance: Instance, { unit }: Space): number[] {
  const { material } = instance.primitive;
  const factors = extensionFactors(material);
  const { ior, specularColor, specularWeight, thickness, attenuationDistance } = factors;
  const scale = Math.cbrt(Math.abs(mat4d.determinant(instance.transform)));
  const isGlossiness = isSpecularGlossiness(material);
  const reflectance = ((ior - 1) / (ior + 1)) ** 2;
  const f0 = specularColor.map((tint) => Math.min(1, reflectance * tint) * specularWeight);
  const depths = (thickness * scale) / attenuationDistance;
  return [
    ...(isGlossiness ? [...material.specular, 1] : [...f0, specularWeight]),
    ...factors.attenuationColor.map((channel) => channel ** (depths || 0)),
    factors.transmission,
    factors.clearcoat,
    factors.clearcoatRoughness,
    isGlossiness ? (material.glossiness as number) : -1,
    (bumpDepth(instance) * scale) / unit,
    Number(!!material.unlit),
    Number(material.doubleSided),
  ];
}

export interface StoredModel {
  /** What `useModel` in wasm/compare/view.ts takes. */
  address: number;
  hasBumps: boolean;
}

/** @param isLit Whether it will be shaded. If not, only its normal and base colour maps are read. */
export function storeModel(
  workspace: Workspace,
  textures: TextureStore,
  scene: Scene,
  { space, isLit }: { space: Space; isLit: boolean },
): StoredModel {
  const { instances } = scene;
  const looks = new Float32Array(instances.length * LOOK_FLOATS);
  instances.forEach((instance, i) => looks.set(lookOf(instance, space), i * LOOK_FLOATS));
  const attributes = instances.some(
    ({ primitive: { colors, material } }) =>
      colors || material.alphaMode !== 'opaque' || slotsOf(material).length > 0,
  );
  const { address } = storeScene(workspace, mapMaterials(scene, inTracedSlots), {
    space,
    attributes,
    textures,
    readsSlot: (slot, material) =>
      isLit || ['diffuseMap', bumpMapOf(material) ? 'occlusionMap' : 'normalMap'].includes(slot),
  });
  return {
    address: workspace.upload(Uint32Array.of(address, workspace.upload(looks))),
    hasBumps: instances.some(({ primitive }) => bumpMapOf(primitive.material)),
  };
}
