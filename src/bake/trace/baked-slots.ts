// Which of the high mesh's textures a bake reads.
import type { SlotName } from '../../scene/materials/material-slots.js';
import type { Material } from '../../scene/scene.js';
import { alphaCutoffOf, TRACED_SLOTS } from '../../trace/parts.js';
import type { BakeSettings } from '../options.js';
import { needsOf } from '../outputs/map-table.js';

/** The slots that the surface pass samples. */
export const sampledSlots = ({ highNormalMap, maps }: BakeSettings): SlotName[] =>
  TRACED_SLOTS.filter((name) =>
    name === 'normalMap' ? highNormalMap : needsOf(maps).has('materials'),
  );

/** Whether a bake reads a slot's image: to sample it, or for its cut-outs. */
export const readsSlot = (slot: SlotName, material: Material, settings: BakeSettings): boolean =>
  sampledSlots(settings).includes(slot) || (slot === 'diffuseMap' && alphaCutoffOf(material) > 0);
