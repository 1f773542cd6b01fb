import { padBitmap } from '../../maps/uv/padding.js';
import { maxValue, type Bitmap } from '../../scene/images/bitmap.js';
import { encodeComponent } from '../../scene/images/normal-encoding.js';
import type { BakeSpace } from '../bake-space.js';
import type { BakeSettings } from '../options.js';
import type { BakeTarget } from '../trace/targets.js';
import type { BakedMaps } from '../types.js';
import { denoise } from './denoise.js';
import { isWide, MAPS, tracedMaps, type TracedMap } from './map-table.js';

/** Ray counts, summed over all maps. */
export interface RayCounts {
  rays: number;
  misses: number;
  overlapping: number;
  /** Samples that found a surface. Unlike the other counts, this includes conservative ones. */
  hits: number;
}

/** The width of each count that `counts` in resolve.wgsl packs. */
const COUNT_BITS = 10;
const COUNT_MASK = 2 ** COUNT_BITS - 1;

// The states of a texel. Zero means that it lies outside the UV islands.
const HIT = 1;
/** Some of its rays missed, but it has a surface. */
const MISSED = 2;
const NO_SURFACE = 3;
const MISS_MAP_COLORS = [
  [0, 0, 0],
  [96, 96, 96],
  [255, 0, 0],
  [255, 0, 0],
];

type ImageName = Exclude<TracedMap, 'coverage' | 'height'>;

/** Darkens the occlusion channel of `orm` to `ao`. Multiplying would count the same shadows twice. */
function addOcclusion(orm: Bitmap, ao: Bitmap): void {
  const scale = maxValue(orm) / maxValue(ao);
  for (let red = 0; red < orm.data.length; red += 4)
    orm.data[red] = Math.min(orm.data[red], Math.round(ao.data[red] * scale));
}

/** Assembles one target's maps from the tiles that the GPU returns. */
export class MapBuilder {
  /** The largest absolute height, in bake space. */
  maxHeight = 0;
  readonly #name: string;
  readonly #tile?: number;
  readonly #settings: BakeSettings;
  readonly #counts: RayCounts;
  readonly #states: Uint8Array;
  readonly #images = new Map<ImageName, Bitmap>();
  #heights?: Float32Array;

  /** @param counts The bake's totals, which this adds to. */
  constructor({ name, tile }: BakeTarget, settings: BakeSettings, counts: RayCounts) {
    this.#name = name;
    this.#tile = tile;
    this.#settings = settings;
    this.#counts = counts;
    this.#states = new Uint8Array(settings.width * settings.height);
    for (const map of tracedMaps(settings)) {
      if (map === 'height') this.#heights = new Float32Array(this.#states.length);
      else if (map !== 'coverage')
        this.#images.set(map, this.#bitmap(map, isWide(map, settings.bits) ? 16 : 8));
    }
  }

  /** @param tile Whole rows of one map, as resolve.wgsl stores them. */
  addTile(map: TracedMap, firstRow: number, tile: ArrayBuffer): void {
    const firstTexel = firstRow * this.#settings.width;
    if (map === 'coverage') return this.#addCoverage(firstTexel, new Uint32Array(tile));
    if (map === 'height') return this.#addHeights(firstTexel, new Float32Array(tile));
    const { data } = this.#images.get(map) as Bitmap;
    new Uint8Array(data.buffer).set(new Uint8Array(tile), firstTexel * 4 * data.BYTES_PER_ELEMENT);
  }

  /** Filters and pads the maps, once all their tiles are in. */
  finishImages(): void {
    const { aoSamples, padding } = this.#settings;
    const images = this.#images;
    const states = this.#states;
    const hasSurface = states.includes(NO_SURFACE)
      ? states.map((state) => Number(state === HIT || state === MISSED))
      : states;
    for (const [map, image] of images) if (MAPS[map].isNoisy) denoise(image, hasSurface, aoSamples);
    const orm = images.get('orm');
    const ao = images.get('ao');
    if (orm && ao) addOcclusion(orm, ao);

    for (const covered of new Set([states, hasSurface])) {
      const padded = [...images].flatMap(([map, image]) =>
        covered === (MAPS[map].fillsMisses ? states : hasSurface) ? image : [],
      );
      padBitmap(padded, covered, padding);
    }
  }

  /** @param heightRange From black to white, in bake space. */
  result(heightRange: number | undefined, space: BakeSpace): BakedMaps {
    const maps = { material: this.#name, ...Object.fromEntries(this.#images) } as BakedMaps;
    if (this.#tile) maps.tile = this.#tile;
    if (this.#heights && heightRange) {
      maps.height = this.#heightMap(this.#heights, heightRange);
      maps.heightRange = heightRange * space.unit;
      this.#heights = undefined;
    }
    if (this.#settings.maps.includes('misses')) maps.misses = this.#missMap();
    return maps;
  }

  #addCoverage(firstTexel: number, words: Uint32Array): void {
    const states = this.#states;
    let allHits = 0;
    let allRays = 0;
    let allMisses = 0;
    for (let i = 0; i < words.length; i++) {
      const hits = words[i] & COUNT_MASK;
      const misses = words[i] >>> (2 * COUNT_BITS);
      if (hits + misses === 0) continue;
      states[firstTexel + i] = hits === 0 ? NO_SURFACE : misses > 0 ? MISSED : HIT;
      allHits += hits;
      allRays += (words[i] >>> COUNT_BITS) & COUNT_MASK;
      allMisses += misses;
    }
    this.#counts.hits += allHits;
    this.#counts.rays += allRays;
    this.#counts.misses += allMisses;
  }

  #addHeights(firstTexel: number, heights: Float32Array): void {
    this.#heights?.set(heights, firstTexel);
    this.maxHeight = heights.reduce(
      (max, height) => Math.max(max, Math.abs(height)),
      this.maxHeight,
    );
  }

  #heightMap(heights: Float32Array, range: number): Bitmap {
    const bitmap = this.#bitmap('height', 16);
    const data = bitmap.data.fill(65535);
    for (let texel = 0; texel < heights.length; texel++) {
      const grey = encodeComponent((2 * heights[texel]) / range, 65535);
      for (let channel = 0; channel < 3; channel++) data[texel * 4 + channel] = grey;
    }
    padBitmap(bitmap, this.#states, this.#settings.padding);
    return bitmap;
  }

  #missMap(): Bitmap {
    const bitmap = this.#bitmap('misses', 8);
    const data = bitmap.data.fill(255);
    const states = this.#states;
    for (let texel = 0; texel < states.length; texel++) {
      const color = MISS_MAP_COLORS[states[texel]];
      for (let channel = 0; channel < 3; channel++) data[texel * 4 + channel] = color[channel];
    }
    return bitmap;
  }

  #bitmap(kind: string, bits: number): Bitmap {
    const { width, height } = this.#settings;
    const data = new (bits === 16 ? Uint16Array : Uint8Array)(width * height * 4);
    return { name: `${this.#name} ${kind}`, width, height, data };
  }
}
