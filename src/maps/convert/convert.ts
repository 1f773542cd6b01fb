import type { Bitmap } from '../../scene/images/bitmap.js';
import { InputError } from '../../scene/input-error.js';
import { createScene, scenePrimitives, type Primitive } from '../../scene/scene.js';
import { withTangents } from '../../tangents/scene-tangents.js';
import type { TangentGenerator } from '../../tangents/types.js';
import { islandMask } from '../background.js';
import { assertBitmapSize } from '../texels.js';
import { hasMapUvs, mapSurface } from '../uv/map-surface.js';
import { padBitmap } from '../uv/padding.js';
import { MODEL_AXES, parseAxes } from './axes.js';
import { assertConversion, type MapConversion, type MapSpace } from './conversion.js';
import { sourceAxes, trianglesByAgreement } from './object-source.js';
import { repairMap } from './repairs.js';
import { changeSpace, objectSpace, tangentSpace } from './spaces.js';
import { visitIslands } from './visit-islands.js';

/** The mesh that a map belongs to. */
export interface MapMesh {
  /** The primitives that use the map, such as `scenePrimitives(scene)`. */
  primitives: readonly Primitive[];
  /** Required if the conversion needs tangents that the primitives lack. */
  generator?: Pick<TangentGenerator, 'generateBatch'>;
  onWarning?: (message: string) => void;
}

/**
 * Conflicts below this fraction of the triangles come from slivers and folded UVs, and get no
 * warning.
 */
const CONFLICT_WARNING_FRACTION = 0.01;

/**
 * A converted copy of a normal map. A change of space needs the mesh, and always pads its result.
 * Padding follows the mesh's UVs if there is one, and else the map's alpha or background colour.
 *
 * @example
 * const openGl = await convertMap(directX, { flipGreen: true });
 * const mesh = { primitives: scenePrimitives(scene), generator };
 * const tangentMap = await convertMap(objectMap, { from: 'object' }, mesh);
 */
export async function convertMap(
  map: Bitmap,
  conversion: MapConversion,
  mesh?: MapMesh,
): Promise<Bitmap> {
  assertBitmapSize(map);
  assertConversion(conversion);
  const { from = 'tangent', to = 'tangent', pad, bits } = conversion;
  // The result has three channels, so it needs the Z that a two-channel file implies.
  const repairs = { ...conversion, rebuildZ: conversion.rebuildZ || map.twoChannel };
  if (from === to) {
    const result = repairMap(map, repairs, bits);
    if (!pad) return result;
    const surface = mesh && mapSurface(primitivesWithUvs(map, mesh));
    return padded(result, surface ? visitIslands(result, surface).covered : islandMask(result));
  }
  if (!mesh) throw new TypeError(`converting from ${from} to ${to} needs the mesh`);
  if (from !== 'object') return inNewSpace(repairMap(map, repairs, bits), conversion, mesh);
  const { flipRed, flipGreen, flipGreenMask, flipDetailMask, ...others } = repairs;
  const result = await inNewSpace(repairMap(map, others, bits), conversion, mesh);
  const flips = { flipRed, flipGreen, flipGreenMask, flipDetailMask };
  return Object.values(flips).some(Boolean) ? repairMap(result, flips) : result;
}

function primitivesWithUvs(map: Bitmap, mesh: MapMesh): Primitive[] {
  const primitives = mesh.primitives.filter(hasMapUvs);
  if (primitives.length === 0) throw new InputError(map.name, 'its mesh has no UVs');
  return primitives;
}

function padded(map: Bitmap, covered: Uint8Array): Bitmap {
  if (covered.every((flag) => flag === 0)) {
    throw new InputError(map.name, 'no UV island holds any normals');
  }
  padBitmap(map, covered);
  return map;
}

async function inNewSpace(map: Bitmap, conversion: MapConversion, mesh: MapMesh): Promise<Bitmap> {
  const { from = 'tangent', to = 'tangent' } = conversion;
  const primitives = primitivesWithUvs(map, mesh);
  const surface = mapSurface(primitives);
  const fitted = from === 'object' ? sourceAxes(map, surface, conversion.axes) : undefined;
  if (fitted?.warning) mesh.onWarning?.(`${map.name}: ${fitted.warning}`);
  const axes = fitted?.axes ?? conversion.axes ?? MODEL_AXES;
  // Between two tangent bases the material keeps its `normalScale`, so the conversion must preserve
  // the scaled normal.
  const scaled = from !== 'object' && to !== 'object';
  const space = async (name: MapSpace) => {
    if (name === 'object') return objectSpace(parseAxes(axes));
    if (name === 'tangent' && primitives.every(({ tangents }) => tangents))
      return tangentSpace(primitives, scaled);
    if (!mesh.generator)
      throw new TypeError(`${name} space needs a tangent generator for this mesh`);
    const options = name === 'tangent' ? {} : { method: name, overwrite: true };
    const scene = await withTangents(mesh.generator, createScene(map.name, primitives), options);
    return tangentSpace(scenePrimitives(scene), scaled);
  };
  const source = await space(from);
  const order = fitted && trianglesByAgreement(map, surface, source);
  const change = { surface, from: source, to: await space(to), order };
  const { result, covered, conflicts } = changeSpace(map, change);
  if (conflicts > CONFLICT_WARNING_FRACTION) {
    mesh.onWarning?.(
      `${map.name}: ${Math.round(conflicts * 100)}% of the triangles will look wrong. They share ` +
        'their texels with others, by mirrored, stacked or tiled UVs, and need different values there',
    );
  }
  return padded(result, covered);
}
