// Runs a bake's passes: samples of the low mesh go in, and a tile of each map comes out.
import structs from '../../../wgsl/bake/records.wgsl?structs';
import { readBack, writeBuffer } from '../../gpu/buffers.js';
import { awaitLater } from '../../gpu/errors.js';
import { Pacer } from '../../gpu/pacer.js';
import { packStruct } from '../../gpu/structs.js';
import { ANY_GROUP } from '../cage/pairing.js';
import type { BakeSettings } from '../options.js';
import type { TracedMap } from '../outputs/map-table.js';
import type { BakeGpu, Pass } from './bake-gpu.js';
import {
  createPasses,
  NO_MISSES,
  type BakePasses,
  type MapPasses,
  type PassesDescriptor,
} from './passes.js';
import type { Step, Tracer } from '../trace/engine.js';
import type { SampleList } from '../trace/sample-list.js';
import { hemisphereRays } from '../trace/settings-uniform.js';

/**
 * The most samples in one dispatch. Each dispatch that casts rays is a submission of its own, so even
 * at a million rays a second it ends well before a GPU watchdog's two seconds.
 */
const TILE_TEXELS = 2 ** 17;
/** As in hemisphere.wgsl. */
const RAYS_PER_DISPATCH = 4;
/** What it costs to read a texel back, in rays. It limits how many empty tiles are queued at once. */
const READBACK_COST = 1 / 8;

type BufferName = keyof BakePasses['buffers'];

export class GpuTracer implements Tracer {
  readonly tileRows: number;
  readonly #gpu: BakeGpu;
  readonly #settings: BakeSettings;
  readonly #passes: BakePasses;
  /** Its unit of cost is a ray. */
  readonly #pacer = new Pacer();

  /** Call it inside `gpu.checked`. */
  constructor(gpu: BakeGpu, descriptor: PassesDescriptor) {
    const { width, height } = descriptor.settings;
    this.tileRows = Math.min(height, Math.floor(TILE_TEXELS / width));
    this.#gpu = gpu;
    this.#settings = descriptor.settings;
    this.#passes = createPasses(gpu, descriptor, this.tileRows * width);
  }

  *cast(list: SampleList, firstRow: number, ordinal: number): Generator<Step> {
    const { count, insideCount, groups } = list;
    if (count === 0) return;
    const { hits, surfaces, hemispheres, maps } = this.#passes;
    const isSeen = (group: number) => groups.has(ANY_GROUP) || groups.has(group);
    const seenSurfaces = surfaces.filter((pass) => [...pass.groups].some(isSeen));
    const shaded = this.#run([...hits, ...seenSurfaces], count, {
      batch: packStruct(structs.Batch, { count, insideCount, firstRow, ordinal }),
      samples: list.words(),
      misses: NO_MISSES,
    });

    const rayCount = hemisphereRays(this.#settings);
    for (const [i, passes] of hemispheres.entries()) {
      for (let first = 0; first < rayCount; first += RAYS_PER_DISPATCH) {
        const cast = this.#run(passes, count, { firstRay: Uint32Array.of(first) });
        const finished = this.#pacer.add(count * RAYS_PER_DISPATCH, cast);
        yield { fraction: (i + first / rayCount) / hemispheres.length, finished };
      }
    }
    const added = this.#run(
      maps.map((map) => map.accumulate),
      count,
    );
    yield { fraction: 1, finished: this.#pacer.add(count, Promise.all([shaded, added])) };
  }

  finishTile(count: number, read: (map: TracedMap, texels: ArrayBuffer) => void): Promise<unknown> {
    const gpu = this.#gpu;
    const { maps } = this.#passes;
    const readMap = ({ name, texels, texelBytes }: MapPasses) =>
      readBack(
        gpu.device,
        count * texelBytes,
        (encoder, staging) => encoder.copyBufferToBuffer(texels, 0, staging, 0, count * texelBytes),
        (bytes) => read(name, bytes),
      );
    const tile = gpu.checked(() => {
      const passes = maps.map((map) => map.resolve);
      const sums = maps.map((map) => map.sums);
      gpu.submit(passes, count, sums);
      return Promise.all(maps.map(readMap));
    });
    return this.#pacer.add(count * READBACK_COST, tile);
  }

  flush(): Promise<void> {
    return this.#pacer.finish();
  }

  /** Writes to some buffers, and then submits each pass by itself. Resolves when they have finished. */
  #run(
    passes: Pass[],
    count: number,
    writes: Partial<Record<BufferName, ArrayBufferView>> = {},
  ): Promise<unknown> {
    const gpu = this.#gpu;
    const submit = () => {
      for (const [name, data] of Object.entries(writes))
        writeBuffer(gpu.device, this.#passes.buffers[name as BufferName], 0, data);
      for (const pass of passes) gpu.submit([pass], count);
      return gpu.device.queue.onSubmittedWorkDone();
    };
    return awaitLater(gpu.checked(submit));
  }
}
