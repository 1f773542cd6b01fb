// Turns normal detail that is finer than a texel into roughness, so that it still dulls a highlight.
import type { BakedMaps } from '../../bake/types.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import type { Material } from '../../scene/scene.js';

/** A model of one roughness gets a map only if this share of its texels would be rougher by this many codes. */
const WORTH_A_MAP = { share: 0.005, codes: 16 };

/** An ORM map of one finish, with the baked occlusion if there is any. */
function uniformOrm(
  { width, height, name }: Bitmap,
  { roughness, metallic }: Material,
  ao?: Bitmap,
): Bitmap {
  const data = new Uint8Array(width * height * 4).fill(255);
  for (let at = 0; at < data.length; at += 4) {
    if (ao) data[at] = ao.data[at];
    data[at + 1] = 255 * roughness + 0.5;
    data[at + 2] = 255 * metallic + 0.5;
  }
  return { name: name.replace(/spread$/, 'orm'), width, height, data };
}

/**
 * The ORM map, with each texel's GGX lobe widened by the variance of the normals that were averaged in it
 * (Toksvig 2005, "Mipmapping Normal Maps"). That is twice what their mean lacks of unit length.
 *
 * @param material One of the atlas's. If no ORM map was baked, all have its factors.
 */
export function withSpread(
  maps: BakedMaps & { spread?: Bitmap },
  material?: Material,
): Bitmap | undefined {
  const { orm, ao, spread } = maps;
  if (!spread || !material) return orm;
  const result = orm ?? uniformOrm(spread, material, ao);
  const { data } = result;
  let rougher = 0;
  for (let green = 1; green < data.length; green += 4) {
    const alpha = (data[green] / 255) ** 2;
    const variance = 2 * (spread.data[green] / 255) ** 2;
    const code = Math.round(255 * Math.sqrt(Math.sqrt(Math.min(1, alpha * alpha + variance))));
    if (code - data[green] >= WORTH_A_MAP.codes) rougher++;
    data[green] = code;
  }
  return orm ?? (rougher > WORTH_A_MAP.share * result.width * result.height ? result : undefined);
}
