// Keeps images from travelling to the page, and back, where a job does not need them there.
import { getOrAdd } from '../../scene/cache.js';
import { mapMaterials } from '../../scene/edit.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { SLOT_NAMES, type SlotName } from '../../scene/materials/material-slots.js';
import type { Material, Scene } from '../../scene/scene.js';

/** An image of an input file, with its index in the list that the command keeps. */
type NumberedImage = Bitmap & { number?: number };

function mapImages(
  scene: Scene,
  change: (image: NumberedImage, slot: SlotName, material: Material) => NumberedImage,
): Scene {
  return mapMaterials(scene, (material) => {
    const copy = { ...material };
    for (const name of SLOT_NAMES)
      copy[name] &&= { ...copy[name], image: change(copy[name].image, name, material) };
    return copy;
  });
}

const emptied = ({ name, number }: NumberedImage): NumberedImage => ({
  name,
  number,
  width: 0,
  height: 0,
  data: new Uint8Array(),
});

/**
 * A copy of the scene whose images are numbered, and empty unless `isRead`. `restore` puts the
 * originals back, which keep their encoded bytes in a GLB.
 */
export function detachImages(
  scene: Scene,
  isRead: (slot: SlotName, material: Material) => boolean,
) {
  const originals: Bitmap[] = [];
  const copies = new Map<Bitmap, NumberedImage>();
  return {
    scene: mapImages(scene, (image, slot, material) => {
      const copy = getOrAdd(copies, image, () => ({ ...image, number: originals.push(image) - 1 }));
      return isRead(slot, material) ? copy : emptied(copy);
    }),
    restore: (result: Scene) =>
      mapImages(result, (image) => originals[image.number ?? -1] ?? image),
  };
}

/** For the way back from the page: only new images keep their texels. */
export const withoutInputImages = (scene: Scene): Scene =>
  mapImages(scene, (image) => (image.number === undefined ? image : emptied(image)));
