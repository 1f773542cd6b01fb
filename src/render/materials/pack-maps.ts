// Fits a material with very many maps within the device's textures, by packing those of one channel.
import { combineChannels } from '../../scene/images/channels.js';
import { MATERIAL_SLOTS, SLOT_NAMES, type SlotName } from '../../scene/materials/material-slots.js';
import type { Material } from '../../scene/scene.js';

/** Slots that can share an image, by the channel that each reads. Packed, 18 maps become 13. */
const PACKS: (SlotName | undefined)[][] = [
  ['clearcoatMap', 'clearcoatRoughnessMap', undefined, 'sheenRoughnessMap'],
  ['transmissionMap', 'thicknessMap', undefined, 'specularWeightMap'],
  ['iridescenceMap', 'iridescenceThicknessMap'],
];

/** An image is uploaded once for each kind of slot that it fills. */
function textureCount(material: Material): number {
  const filled = SLOT_NAMES.filter((name) => material[name]);
  const isSame = (a: SlotName, b: SlotName) =>
    material[a]?.image === material[b]?.image && MATERIAL_SLOTS[a].kind === MATERIAL_SLOTS[b].kind;
  return filled.filter((name) => filled.find((other) => isSame(name, other)) === name).length;
}

/** The material, with as few maps packed as it takes. Each slot keeps its UVs and sampler. */
export function fitTextures(material: Material, budget: number): Material {
  const result = { ...material };
  for (const pack of PACKS) {
    if (textureCount(result) <= budget) break;
    const sources = pack.map((name, channel) => {
      const image = name && material[name]?.image;
      return image && { image, channel };
    });
    if (sources.filter(Boolean).length < 2) continue;
    const image = combineChannels(sources);
    for (const name of pack) if (name) result[name] &&= { ...result[name], image };
  }
  return result;
}
