// Runs the two kernels of wasm/bake/maps.ts, on all threads.
import type { Workspace } from '../../mesh/tracer/workspace.js';
import type { BakeSettings } from '../options.js';
import { isWide, MAPS, tracedMaps, type TracedMap } from '../outputs/map-table.js';
import type { Step, Tracer } from '../trace/engine.js';
import type { Features } from '../trace/features.js';
import { SampleList } from '../trace/sample-list.js';
import { hemisphereRays } from '../trace/settings-uniform.js';

const TILE_TEXELS = 2 ** 17;
const SUM_BYTES = 16;
/** A thread takes this many rays at a time, and a step has this many. */
const RAYS = { grain: 2 ** 10, step: 2 ** 20 };

/** In the order of `Encoding` in wasm/bake/maps.ts. */
const ENCODINGS = ['direction', 'linear', 'srgb', 'float', 'counts', 'spread'];

const GOLDEN_FRACTION = 0.61803398875;
/** The increments of the R2 low-discrepancy sequence. */
const R2 = [0.75487766625, 0.569840291];

/** The rays of each texel of a 3×3 block, around +Z. wgsl/bake/trace/hemisphere.wgsl explains them. */
function hemisphereDirections(count: number, ordinal: number): Float32Array {
  const directions = new Float32Array(9 * count * 4);
  for (let cell = 0, at = 0; cell < 9; cell++) {
    const xy = [cell % 3, Math.floor(cell / 3)];
    const [shiftX, shiftY] = xy.map(
      (own, axis) => (own + (xy[1 - axis] + 0.5) / 3) / 3 / Math.sqrt(count) + R2[axis] * ordinal,
    );
    for (let ray = 0; ray < count; ray++, at += 4) {
      const squaredRadius = (ray / count + shiftX) % 1;
      const angle = 2 * Math.PI * (ray * GOLDEN_FRACTION + shiftY);
      directions[at] = Math.sqrt(squaredRadius) * Math.cos(angle);
      directions[at + 1] = Math.sqrt(squaredRadius) * Math.sin(angle);
      directions[at + 2] = Math.sqrt(1 - squaredRadius);
    }
  }
  return directions;
}

export class CpuTracer implements Tracer {
  readonly tileRows: number;
  readonly #workspace: Workspace;
  readonly #maps: { name: TracedMap; texels: number; texelBytes: number }[];
  readonly #samples: number;
  readonly #directions: number;
  /** For each sample: the rays of one hemisphere, or 0, and all its rays. */
  readonly #hemisphereRays: number;
  readonly #rays: number;

  constructor(workspace: Workspace, settings: BakeSettings, { needs }: Features) {
    const { width, height, bits } = settings;
    this.tileRows = Math.min(height, Math.floor(TILE_TEXELS / width));
    const capacity = this.tileRows * width;
    const hemispheres = Number(needs.has('occlusion')) + Number(needs.has('thickness'));
    this.#workspace = workspace;
    this.#hemisphereRays = hemispheres && hemisphereRays(settings);
    this.#rays = 1 + hemispheres * this.#hemisphereRays;
    this.#samples = workspace.allocate(SampleList.byteLength(capacity));
    this.#directions = workspace.upload(hemisphereDirections(this.#hemisphereRays, 0));
    this.#maps = tracedMaps(settings).map((name) => {
      const texelBytes = isWide(name, bits) ? 8 : 4;
      return { name, texelBytes, texels: workspace.allocate(capacity * texelBytes) };
    });
    const records = this.#maps.flatMap(({ name, texels, texelBytes }) => [
      Object.keys(MAPS).indexOf(name),
      ENCODINGS.indexOf(MAPS[name].encoding),
      Number(texelBytes === 8),
      texels,
    ]);
    workspace.bind({
      samples: this.#samples,
      hemisphereDirections: this.#directions,
      maps: workspace.upload(Uint32Array.from(records)),
      mapCount: this.#maps.length,
      sums: workspace.upload(new Uint8Array(capacity * this.#maps.length * SUM_BYTES)),
    });
  }

  *cast(list: SampleList, firstRow: number, ordinal: number): Generator<Step> {
    const workspace = this.#workspace;
    const { count, insideCount } = list;
    workspace.write(this.#samples, list.words());
    workspace.write(this.#directions, hemisphereDirections(this.#hemisphereRays, ordinal));
    workspace.bind({ firstRow, insideCount });
    for (let first = 0, end; first < count; first = end) {
      end = Math.min(count, first + Math.ceil(RAYS.step / this.#rays));
      workspace.run('bakeSamples', first, end, Math.ceil(RAYS.grain / this.#rays));
      yield { fraction: end / count, finished: workspace.pause() };
    }
  }

  finishTile(count: number, read: (map: TracedMap, texels: ArrayBuffer) => void): Promise<unknown> {
    const workspace = this.#workspace;
    workspace.run('resolveTexels', 0, count, 4 * RAYS.grain);
    for (const { name, texels, texelBytes } of this.#maps)
      read(name, workspace.read(texels, count * texelBytes));
    return workspace.pause();
  }
}
