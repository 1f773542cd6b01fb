import { bytesOf } from '../../scene/bytes-of.js';
import { createInstance, MAX_PAGES, PAGE_BYTES, type Instance } from './module.js';
import { KERNEL_PROGRAM, MAX_THREADS, startThread, takePart, threadCount } from './threads.js';

/** As in wasm/trace/memory.ts. The module's own constants lie in the page before. */
const SCRATCH_BYTES = 2 ** 14;
export const SCRATCH = PAGE_BYTES;

/** Starting a thread takes about this long, so less work than this is done without. */
const THREAD_START_MS = 15;
/** The longest that work goes on without letting events in, such as an abort. */
const PAUSE_INTERVAL_MS = 50;

type Functions = Record<string, (...args: number[]) => number>;

interface ArrayType<T> {
  new (buffer: ArrayBufferLike, address: number, length: number): T;
}

/**
 * An instance of wasm/trace/ with its memory, and the threads that share both. Addresses stay valid
 * for its life, but a view only until the next allocation.
 */
export class Workspace {
  /** The module's exported functions. */
  readonly call: Functions;
  /** Where the next allocation starts. Setting it back frees everything allocated since. */
  top = SCRATCH;
  readonly #instance: Instance;
  readonly #variables: Record<string, number> = {};
  #threads?: ReturnType<typeof startThread>[];
  #workedMs = 0;
  #pausedAt = performance.now();

  constructor(instance = createInstance()) {
    this.#instance = instance;
    this.call = instance.exports as Functions;
    this.allocate(SCRATCH_BYTES * (instance.sharedModule ? MAX_THREADS : 1));
    (instance.exports.scratch as WebAssembly.Global).value = SCRATCH;
  }

  get buffer(): ArrayBufferLike {
    return this.#instance.memory.buffer;
  }

  /** The contents are undefined. The block has spare bytes, so that a vector load may overrun it. */
  allocate(bytes: number): number {
    // Aligned to cache lines.
    const address = Math.ceil(this.top / 64) * 64;
    const pages = this.buffer.byteLength / PAGE_BYTES;
    const needed = Math.ceil((address + bytes + 16) / PAGE_BYTES);
    if (needed > MAX_PAGES)
      throw new RangeError('this needs more than the 4 GiB that the CPU engine can address');
    if (needed > pages)
      this.#instance.memory.grow(Math.min(MAX_PAGES, Math.ceil(1.25 * needed)) - pages);
    this.top = address + bytes + 16;
    return address;
  }

  view<T>(Type: ArrayType<T>, address: number, length: number): T {
    return new Type(this.buffer, address, length);
  }

  write(address: number, data: ArrayBufferView): number {
    this.view(Uint8Array, address, data.byteLength).set(bytesOf(data));
    return address;
  }

  /** The address of a new copy. */
  upload(data: ArrayBufferView): number {
    return this.write(this.allocate(data.byteLength), data);
  }

  /** A copy of some of the memory. */
  read(address: number, bytes: number): ArrayBuffer {
    return this.view(Uint8Array, address, bytes).slice().buffer;
  }

  /** Sets exported variables of the module, for all threads. */
  bind(variables: Record<string, number | boolean>): void {
    for (const [name, value] of Object.entries(variables))
      (this.#instance.exports[name] as WebAssembly.Global).value = this.#variables[name] = +value;
  }

  /**
   * Runs a kernel over the items from `first` to `end`, on all threads, and returns when it is done.
   *
   * @param grain How many items a thread takes at a time. They should take under a millisecond.
   */
  run(kernel: string, first: number, end: number, grain: number): void {
    while (!this.#threads && first < end) {
      const start = performance.now();
      this.call[kernel](first, (first = Math.min(end, first + grain)));
      this.#workedMs += performance.now() - start;
      if (this.#workedMs > THREAD_START_MS) this.startThreads();
    }
    if (!this.#threads?.length || end - first <= grain) return void this.call[kernel](first, end);
    const counters = new Int32Array(new SharedArrayBuffer(12));
    const task = { kernel, variables: this.#variables, first, end, grain, counters };
    for (const thread of this.#threads) thread?.postMessage(task);
    takePart(task, this.call[kernel]);
  }

  /** `run` starts the threads once it has been busy for a while. Call this if much work is sure to come. */
  startThreads(): void {
    const { sharedModule: module, memory } = this.#instance;
    this.#threads ??= Array.from({ length: module ? threadCount() - 1 : 0 }, (_, i) => {
      // One that fails to start claims no work, and so is not missed.
      const thread = startThread(KERNEL_PROGRAM);
      thread?.postMessage({ module, memory, scratch: SCRATCH + (i + 1) * SCRATCH_BYTES });
      return thread;
    });
  }

  /** Lets events in, if none have been for a while. Await it between steps of a long job. */
  async pause(): Promise<void> {
    if (performance.now() - this.#pausedAt < PAUSE_INTERVAL_MS) return;
    this.#pausedAt = performance.now();
    await new Promise((resolve) => setTimeout(resolve));
  }

  /** Ends the threads. */
  destroy(): void {
    for (const thread of this.#threads ?? []) void thread?.terminate();
    this.#threads = [];
  }
}
