import type { Bitmap } from '../formats/bitmap.js';
import { backgroundTest } from '../maps/background.js';
import type { MapRepairs } from '../maps/conversion.js';
import { repairMap } from '../maps/repairs.js';
import { blankLike, NormalTexels } from '../maps/texels.js';
import { DEGREES, degreesBetween, scattered } from './numbers.js';
import type { WornMap } from './worn-map.js';

/** Enough to measure a share to within 1%. */
const SAMPLE_SIZE = 4096;
const MAX_TRIES = 200_000;

/** Texels from all over a map's islands. Repairs are tried on these, not on the whole map. */
export interface Sample {
  /** Their numbers in the map. */
  texels: number[];
  /** Their colours, as one row. */
  row: Bitmap;
  /** How far the direction changes beside each, in radians. */
  roughness: number[];
}

function roughnessAt(map: Bitmap, normals: NormalTexels, texel: number): number {
  const { width, height } = map;
  const [x, y] = [texel % width, Math.floor(texel / width)];
  const here = normals.read(texel, new Float64Array(3));
  let degrees = 0;
  for (const step of [-2, -1, 1, 2]) {
    const beside = y * width + Math.max(0, Math.min(width - 1, x + step));
    const below = Math.max(0, Math.min(height - 1, y + step)) * width + x;
    degrees = Math.max(degrees, degreesBetween(here, normals.read(beside)));
    degrees = Math.max(degrees, degreesBetween(here, normals.read(below)));
  }
  return degrees / DEGREES;
}

export function sampleMap(map: Bitmap, worn?: WornMap): Sample {
  const isBackground = backgroundTest(map);
  const texels: number[] = [];
  let tries = 0;
  for (const texel of scattered(map.width * map.height)) {
    if (worn?.covers(texel) !== false && !isBackground(texel)) texels.push(texel);
    if (texels.length === SAMPLE_SIZE || ++tries === MAX_TRIES) break;
  }
  const row = blankLike({ ...map, width: texels.length, height: 1 });
  texels.forEach((texel, i) => row.data.set(map.data.subarray(texel * 4, texel * 4 + 4), i * 4));
  const normals = new NormalTexels(map);
  return { texels, row, roughness: texels.map((texel) => roughnessAt(map, normals, texel)) };
}

/** The sample's vectors, as they would be after `repairs`. */
export function sampleVectors({ row }: Sample, repairs: MapRepairs = {}): Float64Array[] {
  const normals = new NormalTexels(repairMap(row, repairs));
  return Array.from({ length: row.width }, (_, i) => normals.read(i, new Float64Array(3)));
}

const MAX_MARKED_TEXELS = 200;

/** `Finding.texels`, from texel numbers that are in no special order. */
export function markTexels({ width }: Bitmap, texels: number[]): Uint32Array {
  const marked = texels.slice(0, MAX_MARKED_TEXELS);
  return Uint32Array.from(marked.flatMap((texel) => [texel % width, Math.floor(texel / width)]));
}
