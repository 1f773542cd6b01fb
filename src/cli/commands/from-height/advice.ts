// What a user should know about how an image's heights were read.
import { findNoData } from '../../../maps/heights/no-data.js';
import type { FromHeightOptions } from '../../../maps/index.js';
import { formatCount } from '../../../scene/format-number.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { heightChannel, heightRange, readHeights } from '../../../scene/images/heights.js';
import { imageContent } from '../../../scene/images/normal-maps.js';
import { note, warn } from '../../io/report.js';

/** Heights that span more than this are probably in a unit such as metres. */
const WIDE_SPAN = 4;

const rounded = (value: number) => Number(value.toPrecision(4));

/** What a height map's range stands for, since the image cannot say. */
export const describeDepth = (depth: number): string =>
  `Black to white is ${rounded(depth)} of the width: use it with --depth ${rounded(depth)}`;

export function adviseOnHeights(image: Bitmap, { channel = 'auto', fit }: FromHeightOptions): void {
  const { name, float } = image;
  const source = channel === 'auto' ? heightChannel(image) : channel;
  if (channel === 'auto' && source !== 'luma') note(`${name}: the heights are in ${source}.`);
  else if (channel === 'auto' && imageContent(image) === 'normals')
    warn(`${name} looks like a normal map already`);
  if (float?.missing)
    warn(
      `${name}: ${formatCount(float.missing)} samples have no data, and took a neighbour's value`,
    );
  if (!float && channel === 'auto') return;

  const heights = readHeights(image, source);
  const noData = float && findNoData(heights);
  if (noData) {
    const values = noData.markers.map((value) => Number(value.toPrecision(6))).join(' and ');
    note(
      `${name}: ${formatCount(noData.count)} texels hold ${values}, far from all the other ` +
        'heights. They are taken to have no data, and are left out and flat.',
    );
  }
  const [lowest, highest] = heightRange(
    noData ? heights.filter((_, texel) => noData.hasHeight[texel]) : heights,
  );
  if (lowest === highest) warn(`${name}: its ${source} is constant, so the normal map is flat`);
  else if (!fit && (lowest < 0 || highest > 1)) {
    (highest - lowest > WIDE_SPAN ? warn : note)(
      `${name}: its heights run from ${rounded(lowest)} to ${rounded(highest)}, and --depth is ` +
        'the height from 0 to 1. Add --fit to apply it to the whole range.',
    );
  }
}
