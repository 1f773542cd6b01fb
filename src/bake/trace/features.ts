// What one bake needs of the kernels. The rest is skipped or compiled out, and its data is not uploaded.
import type { SlotName } from '../../scene/materials/material-slots.js';
import type { Scene } from '../../scene/scene.js';
import { alphaCutoffOf } from '../../trace/parts.js';
import { sampledSlots } from './baked-slots.js';
import { hasLocalCage, type BakeSettings } from '../options.js';
import { needsOf, type Need } from '../outputs/map-table.js';

export interface Features {
  needs: Set<Need>;
  /** Whether the cage is automatic, so that rays choose among surfaces and misses have a fallback. */
  isLocal: boolean;
  /** Whether the high mesh has several parts, which may be paired. */
  groups: boolean;
  slots: SlotName[];
  normalMaps: boolean;
  cutOuts: boolean;
  /** Whether the high mesh's UVs, tangents and vertex colours are read. */
  attributes: boolean;
  idBy: BakeSettings['idBy'];
}

export function featuresOf(high: Scene, settings: BakeSettings): Features {
  const { idBy } = settings;
  const needs = needsOf(settings.maps);
  const materials = high.instances.map(({ primitive }) => primitive.material);
  const normalMaps = settings.highNormalMap && materials.some((material) => material.normalMap);
  const cutOuts = materials.some((material) => alphaCutoffOf(material) > 0);
  const colors = needs.has('materials') || (needs.has('id') && idBy === 'vertex-color');
  const attributes = normalMaps || cutOuts || colors;
  const slots = sampledSlots(settings);
  return {
    needs,
    isLocal: hasLocalCage(settings),
    groups: high.instances.length > 1 || !!settings.pairs,
    slots,
    normalMaps,
    cutOuts,
    attributes,
    idBy,
  };
}
