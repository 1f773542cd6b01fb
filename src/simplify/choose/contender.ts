// One method in the search for a file: it predicts the best triangle count and maps, makes them, and
// corrects its predictions by what it finds.
import { MeshoptEncoder } from 'meshoptimizer/encoder';
import { clamp } from '../../scene/clamp.js';
import { mapPrimitives, remapPrimitive } from '../../scene/edit.js';
import { scenePrimitives, triangleCount, type Scene } from '../../scene/scene.js';
import type { Candidate } from '../candidate.js';
import {
  COARSE,
  MEDIUM,
  storageOptions,
  type Storage,
  type StorageErrors,
} from '../encode/geometry-options.js';
import { mapSources } from '../encode/map-sources.js';
import { mapUsages, withMaps, withoutUnusedAttributes } from '../encode/map-usage.js';
import { MapVersions, type MapVersion } from '../encode/map-versions.js';
import { withPrecision, type Precision } from '../encode/precision.js';
import type { Job } from '../job.js';
import { MIN_TRIANGLES } from '../options.js';
import type { Method } from '../types.js';
import { allocate, sumOf, type Cost, type Option } from './allocate.js';

/** A file, and what it came to. */
export interface Result extends Option {
  candidate: Candidate;
  scene: Scene;
  glb: Uint8Array;
}

/** What the contenders of one search share. */
export interface Contest {
  job: Job;
  cost: Cost;
  /** The most triangles. */
  ceiling: number;
  /** The errors of rounding, which hardly depend on the method. */
  rounding: Precision;
}

type Geometry = Option & Storage & { triangles: number };

/** A mesh that has been made. Its bytes are at `MEDIUM`, and without `fixedBytes`. */
interface Point extends Option {
  triangles: number;
}

/** How the squared error falls with triangles, until two meshes tell. A bake hides most of a reduction. */
const FALL = { own: 1, baked: 0.7, least: 0.1, most: 2.5 };
/** Stands in while only the whole mesh has been made. It is high, so that maps give way first. */
const UNKNOWN_ERROR = 100;
/** The triangle counts that are weighed, as factors on the last one made. */
const FACTORS = Array.from({ length: 145 }, (_, i) => 2 ** ((i - 72) / 24));
/** How often the chosen maps are made, and the choice repeated with what they came to. */
const ROUNDS = { plan: 2, finish: 3 };

/** Triangles and vertices in the order that meshopt compresses best. */
function reordered(scene: Scene): Scene {
  return mapPrimitives(scene, (primitive) => {
    const indices = primitive.indices.slice();
    const [order, count] = MeshoptEncoder.reorderMesh(indices, true, true);
    const remap = new Uint32Array(count);
    order.forEach((to, from) => to < count && (remap[to] = from));
    return remapPrimitive(primitive, remap, indices);
  });
}

export class Contender {
  readonly #contest: Contest;
  readonly #points: Point[] = [];
  #candidate!: Candidate;
  #scene!: Scene;
  #maps: MapVersions[] = [];
  #storages: (Option & Storage)[] = [];
  #tangentError?: number;
  /** JSON and clips, which do not grow with the triangles. */
  #fixedBytes = 0;
  /** What the last file had beyond its prediction. */
  #correction: Option = { bytes: 0, error: 0 };

  /** @param size The side of its baked maps. */
  constructor(
    contest: Contest,
    readonly method: Method,
    readonly size: number,
  ) {
    this.#contest = contest;
  }

  get candidate(): Candidate {
    return this.#candidate;
  }

  /** The bytes of JSON, unless clips explain them. */
  get overhead(): number {
    return this.#scene.clips?.length ? 0 : this.#fixedBytes;
  }

  /** The number of meshes made so far. */
  get tries(): number {
    return this.#points.length;
  }

  /** Makes the mesh. False if nothing is left of the model. */
  async build(triangles: number): Promise<boolean> {
    const { job, ceiling } = this.#contest;
    const { encoding } = job;
    const budget = clamp(Math.round(triangles), MIN_TRIANGLES, ceiling);
    const candidate = await job.candidate(this.method, budget, this.size);
    if (candidate.pieces.length === 0) return false;
    const scene = encoding.meshopt ? reordered(candidate.scene) : candidate.scene;
    this.#candidate = candidate;
    this.#scene = scene;

    const images = mapUsages(scene).map(({ image }) => image);
    const known = new Map(this.#maps.map((map) => [map.usage.image, map]));
    if (images.every((image) => known.has(image)))
      this.#maps = images.map((image) => known.get(image) as MapVersions);
    else
      await job.stages.time('encode', async () => {
        const sources = await mapSources(job, scene);
        this.#maps = sources.map((source) => new MapVersions(source, encoding));
        await Promise.all(this.#maps.map((map) => map.start()));
      });

    const error = await job.errorOf(candidate.scene);
    this.#storages = storageOptions(scene, await this.#storageErrors(error), encoding.meshopt);
    const bare = withMaps(scene, new Map(images.map((image) => [image, [1, 1, 1]])));
    const glb = await job.write(
      encoding.meshopt ? withPrecision(bare, MEDIUM) : bare,
      MEDIUM.directions,
    );
    const keys = new Set(
      scene.clips?.flatMap(({ channels }) => channels.map(({ values }) => values)),
    );
    const clipBytes = [...keys].reduce(
      (sum, { length }) => sum + length * (encoding.meshopt ? 0.7 : 4),
      0,
    );
    this.#fixedBytes = new DataView(glb.buffer, glb.byteOffset).getUint32(12, true) + clipBytes;
    this.#points.push({
      triangles: budget,
      bytes: Math.max(1, glb.length - this.#fixedBytes),
      error,
    });
    return true;
  }

  /** The best file that is predicted, at any triangle count. */
  async plan(rounds = ROUNDS.plan) {
    const { geometry, total } = await this.#choose(this.#geometries(FACTORS), rounds, false);
    return {
      ...total,
      triangles: geometry.triangles,
      cost: this.#contest.cost(total),
      geometryError: geometry.error,
    };
  }

  /** The best file of the last mesh. */
  async finish(): Promise<Result> {
    const { job } = this.#contest;
    const { geometry, versions, total } = await this.#choose(
      this.#geometries([1]),
      ROUNDS.finish,
      true,
    );
    const results = versions.map(
      ({ result }, i) => [this.#maps[i].usage.image, result as number[]] as const,
    );
    const lean = withoutUnusedAttributes(
      withMaps(this.#scene, new Map(results)),
      geometry.dropsTangents,
    );
    const scene = withPrecision(lean, geometry.precision);
    const glb = await job.write(scene, geometry.precision.directions);
    // A limit on the error is held by the figure that will be reported.
    const error = await job.errorOf(scene, { isFull: job.options.maxError !== undefined });
    this.#correction = sumOf([
      this.#correction,
      { bytes: glb.length - total.bytes, error: error - total.error },
    ]);
    return { candidate: this.#candidate, scene, glb, bytes: glb.length, error };
  }

  async #choose(geometries: Geometry[], rounds: number, mustBeMade: boolean) {
    const { job, cost } = this.#contest;
    const fixed = [sumOf([this.#correction, { bytes: this.#fixedBytes, error: 0 }])];
    for (let round = 0; ; round++) {
      const isLast = round === rounds;
      const lists = this.#maps.map(({ versions }) =>
        versions.filter(({ result }) => result || !(isLast && mustBeMade)),
      );
      const chosen = allocate(
        [fixed, geometries, ...lists] as [Option[], Geometry[], ...MapVersion[][]],
        cost,
      );
      const [, geometry, ...versions] = chosen;
      if (isLast || versions.every(({ result }) => result))
        return { geometry, versions, total: sumOf(chosen) };
      await job.stages.time('encode', () =>
        Promise.all(versions.map((version, i) => this.#maps[i].make(version))),
      );
      await job.step();
    }
  }

  /** Each way to store a mesh of each of these factors on the last triangle count. */
  #geometries(factors: number[]): Geometry[] {
    const { ceiling } = this.#contest;
    const last = this.#points[this.#points.length - 1];
    const counts = new Set([
      ...factors.map((factor) =>
        clamp(Math.round(last.triangles * factor), MIN_TRIANGLES, ceiling),
      ),
      // The error may leap where a part is lost, so the way back to an earlier mesh stays open.
      ...(factors.length > 1 ? this.#points.map(({ triangles }) => triangles) : []),
    ]);
    return [...counts].flatMap((triangles) => {
      const { bytes, error } = this.#predict(triangles);
      return this.#storages.map((storage) => ({
        ...storage,
        triangles,
        bytes: bytes * (1 + storage.bytes / last.bytes),
        error: error + storage.error,
      }));
    });
  }

  /** By power laws through the two nearest meshes. With no bake, the error also vanishes at the whole mesh. */
  #predict(triangles: number): Option {
    const made = this.#points.findLast((point) => point.triangles === triangles);
    if (made) return made;
    const whole = triangleCount(this.#contest.job.heavy.instances);
    const lacking = (count: number) => (this.method.baked ? 1 : 1 - count / whole);
    const reduced = this.#points
      .filter((point) => lacking(point.triangles) > 0)
      .map((point) => ({ ...point, error: point.error / lacking(point.triangles) }));
    const distance = (point: Point, to: number) => Math.abs(Math.log(point.triangles / to));
    const [near = { ...this.#points[0], error: UNKNOWN_ERROR }, ...others] = reduced.sort(
      (a, b) => distance(a, triangles) - distance(b, triangles),
    );
    // Two meshes that are nearly alike say more of their noise than of the slope.
    const far = others.find((point) => distance(point, near.triangles) > 0.2);
    const slope = (key: keyof Option) =>
      far && Math.log(far[key] / near[key]) / Math.log(far.triangles / near.triangles);
    const fall = clamp(
      -(slope('error') ?? 0) || FALL[this.method.baked ? 'baked' : 'own'],
      FALL.least,
      FALL.most,
    );
    const ratio = triangles / near.triangles;
    return {
      bytes: near.bytes * ratio ** clamp(slope('bytes') || 0.9, 0.5, 1.2),
      error: (near.error * lacking(triangles)) / ratio ** fall,
    };
  }

  async #storageErrors(error: number): Promise<StorageErrors> {
    const { job, rounding } = this.#contest;
    const scene = this.#scene;
    const primitives = scenePrimitives(scene);
    // The floor keeps noise from making a loss look free.
    const added = async (changed: Scene, derivedFrames?: boolean) =>
      Math.max((await job.errorOf(changed, { derivedFrames })) - error, 0.02);
    for (const name of job.encoding.meshopt ? (['positions', 'directions', 'uvs'] as const) : []) {
      if (name !== 'uvs' || primitives.some(({ uvSets }) => uvSets.length > 0))
        rounding[name] ??= await added(withPrecision(scene, { [name]: COARSE[name] }));
    }
    // A model that had no tangents, and keeps its maps, is drawn without them just as it was.
    const hadTangents =
      this.method.baked || scenePrimitives(job.heavy).some(({ tangents }) => tangents);
    if (hadTangents && primitives.some(({ tangents }) => tangents))
      this.#tangentError ??= await added(withoutUnusedAttributes(scene, true), true);
    return { positions: 0, directions: 0, uvs: 0, ...rounding, tangents: this.#tangentError ?? 0 };
  }
}
