// Instances of the module that wasm/ compiles to, and their memory.
import hex from 'wasm:binary';
import { whenIdle } from '../../gpu/idle.js';
import { lazy } from '../../scene/cache.js';
import { compileWasm } from '../../scene/compile-wasm.js';

/** wasm/index.ts documents these. Addresses are in bytes, and booleans come back as 0 or 1. */
interface Exports {
  memory: { buffer: ArrayBuffer };
  BLOCK: { value: number };
  staging: { value: number };
  output: { value: number };
  beginMesh(method: number, vertexCount: number, indexCount: number, joins: boolean): number;
  weldBlock(first: number, count: number): number;
  useWelding(count: number): number;
  findFans(): number;
  findUniformFans(isMirrored: boolean): number;
  computeTangents(vDirection: number): number;
  gatherTangents(first: number, count: number): number;
}

/** The words of `output`, as wasm/index.ts writes them. */
export const OUTPUT = {
  weldedCount: 0,
  vertices: 1,
  fanOfVertex: 2,
  copyCount: 3,
  sources: 4,
  moveCount: 5,
  moves: 6,
} as const;

type Instantiate = (imports: WebAssembly.Imports) => WebAssembly.Exports;

/** One instance. It holds one mesh at a time, so its views must not be kept across an `await`. */
export class TopologyModule {
  readonly exports: Exports;
  /** Vertices in a block, and where a block is staged, in words. */
  readonly block: number;
  readonly staging: number;
  /** All of its memory. Any call to `exports` may replace these. */
  words = new Uint32Array(0);
  floats = new Float32Array(0);
  /** Receives one-ring records during `findFans`. It must copy them. */
  onRings?: (records: Uint32Array, slots: number) => void;
  readonly #output: number;

  constructor(instantiate: Instantiate) {
    const host = {
      memoryGrew: () => this.#viewMemory(),
      outOfMemory() {
        throw new RangeError('the mesh needs more working memory than is available; divide it');
      },
      takeRings: (address: number, count: number, slots: number) =>
        this.onRings?.(this.wordsAt(address, count * (2 + slots)), slots),
    };
    this.exports = instantiate({ host }) as unknown as Exports;
    this.block = this.exports.BLOCK.value;
    this.staging = this.exports.staging.value / 4;
    this.#output = this.exports.output.value / 4;
    this.#viewMemory();
  }

  /** One of `OUTPUT`. */
  read(field: number): number {
    return this.words[this.#output + field];
  }

  wordsAt(address: number, length: number): Uint32Array<ArrayBuffer> {
    return this.words.subarray(address >>> 2, (address >>> 2) + length);
  }

  #viewMemory(): void {
    const { buffer } = this.exports.memory;
    this.words = new Uint32Array(buffer);
    this.floats = new Float32Array(buffer);
  }
}

/** Memory past this is given back as soon as a call needs under an eighth of it. */
const LARGE_MEMORY_BYTES = 2 ** 26;

/**
 * Keeps an instance between calls, because touching fresh memory costs more than the work done in
 * it. WebAssembly memory cannot shrink, so it is given back by dropping the instance.
 */
export class ModuleCache {
  #module?: TopologyModule;
  readonly #noteUse = whenIdle(() => (this.#module = undefined));

  constructor(readonly instantiate: Instantiate) {}

  /** Lends the instance to synchronous work on meshes of up to `elements` vertices and indices. */
  acquire(elements: number): TopologyModule {
    this.#noteUse();
    const bytes = this.#module?.words.byteLength ?? 0;
    if (bytes > LARGE_MEMORY_BYTES && bytes > 8 * BYTES_PER_ELEMENT * elements)
      this.#module = undefined;
    return (this.#module ??= new TopologyModule(this.instantiate));
  }
}

/** About what a vertex or an index needs, on a mesh with many seams. */
const BYTES_PER_ELEMENT = 32;

/** The WebAssembly build, or the error that this platform refuses it with. */
export const webAssemblyBuild = /* @__PURE__ */ lazy((): ModuleCache | Error => {
  try {
    return new ModuleCache(compileWasm(hex));
  } catch (cause) {
    return new Error(
      "the CPU engine needs WebAssembly with SIMD; a page's Content Security Policy must allow 'wasm-unsafe-eval'",
      { cause },
    );
  }
});
