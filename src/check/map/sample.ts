import { backgroundTest } from '../../maps/background.js';
import type { MapRepairs } from '../../maps/convert/conversion.js';
import { repairMap } from '../../maps/convert/repairs.js';
import { blankLike, NormalTexels, scattered } from '../../maps/texels.js';
import type { Bitmap } from '../../scene/images/bitmap.js';
import { DEGREES, degreesBetween } from '../numbers.js';
import type { SurfaceLookup } from './surface-lookup.js';

/** Enough to estimate a fraction to within 1%. */
const SAMPLE_SIZE = 4096;
const MAX_TRIES = 200_000;

/**
 * An even sample of the texels on a map's islands. Repairs are tried on it, not on the whole map.
 */
export interface TexelSample {
  /** Their indices in the map. */
  texels: number[];
  /** Their colours, as a bitmap one texel high. */
  row: Bitmap;
  /** The colours of a texel near each, likewise. */
  beside: Bitmap;
  /** The largest angle between each texel and its neighbours, in radians. */
  variation: number[];
}

/** The texels up to two away along each axis. */
function neighbours({ width, height }: Bitmap, texel: number): number[] {
  const x = texel % width;
  const y = Math.floor(texel / width);
  return [-2, -1, 1, 2].flatMap((step) => [
    y * width + Math.max(0, Math.min(width - 1, x + step)),
    Math.max(0, Math.min(height - 1, y + step)) * width + x,
  ]);
}

function variationAt(map: Bitmap, normals: NormalTexels, texel: number): number {
  const here = normals.read(texel, new Float64Array(3));
  const angles = neighbours(map, texel).map((other) => degreesBetween(here, normals.read(other)));
  return Math.max(...angles) / DEGREES;
}

function gather(map: Bitmap, texels: number[]): Bitmap {
  const row = { ...blankLike({ ...map, width: texels.length, height: 1 }), lossy: map.lossy };
  texels.forEach((texel, i) => row.data.set(map.data.subarray(texel * 4, texel * 4 + 4), i * 4));
  return row;
}

export function sampleMap(map: Bitmap, lookup?: SurfaceLookup): TexelSample {
  const isBackground = backgroundTest(map);
  const found: number[] = [];
  let tries = 0;
  for (const texel of scattered(map.width * map.height)) {
    if (lookup?.covers(texel) !== false && !isBackground(texel)) found.push(texel);
    if (found.length === SAMPLE_SIZE || ++tries === MAX_TRIES) break;
  }
  // Prefer texels away from the background, which antialiasing and compression blend into its
  // neighbours.
  const inner = found.filter((texel) => !neighbours(map, texel).some(isBackground));
  const texels = inner.length > found.length / 4 ? inner : found;
  const normals = new NormalTexels(map);
  const nearby = texels.map((texel, i) => neighbours(map, texel)[i % 2]);
  return {
    texels,
    row: gather(map, texels),
    beside: gather(map, nearby),
    variation: texels.map((texel) => variationAt(map, normals, texel)),
  };
}

/** The sample's vectors, as they would be after `repairs`. */
export function sampleVectors({ row }: TexelSample, repairs: MapRepairs = {}): Float64Array[] {
  const normals = new NormalTexels(repairMap(row, repairs));
  return Array.from({ length: row.width }, (_, i) => normals.read(i, new Float64Array(3)));
}

const MAX_MARKED_TEXELS = 200;

/** `Finding.texels`, from unordered texel indices. */
export function markTexels({ width }: Bitmap, texels: number[]): Uint32Array {
  const marked = texels.slice(0, MAX_MARKED_TEXELS);
  return Uint32Array.from(marked.flatMap((texel) => [texel % width, Math.floor(texel / width)]));
}
