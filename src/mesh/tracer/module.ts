// The module that wasm/trace/ compiles to, and how each platform gets an instance of it.
import hex from 'wasm:tracer-binary';
import instantiateScript from 'wasm:tracer-script';
import { lazy } from '../../scene/cache.js';
import { compileHex } from '../../scene/compile-wasm.js';

export interface Memory {
  readonly buffer: ArrayBufferLike;
  grow(pages: number): void;
}

export interface Instance {
  exports: WebAssembly.Exports;
  memory: Memory;
  /** Present if other threads can instantiate it on the same memory. */
  sharedModule?: WebAssembly.Module;
}

export const PAGE_BYTES = 2 ** 16;
/** All that 32-bit addresses reach. */
export const MAX_PAGES = 2 ** 16;

/** The module's import of "memory", up to the flag that says if it is shared. */
const MEMORY_IMPORT = '066d656d6f727902';

const compiled = (flag: string) =>
  lazy(() => {
    try {
      return compileHex(hex.replace(`${MEMORY_IMPORT}01`, MEMORY_IMPORT + flag));
    } catch {
      return false;
    }
  });
const plainModule = compiled('01');
const sharedModule = compiled('03');

/** False where WebAssembly SIMD is missing, or a page's policy forbids it. */
export const hasWebAssembly = (): boolean => !!(canShare() ? sharedModule() : plainModule());

const canShare = () => typeof SharedArrayBuffer === 'function';

function instantiate(module: WebAssembly.Module, shared: boolean): Instance {
  const memory = new WebAssembly.Memory({ initial: 1, maximum: MAX_PAGES, shared });
  const { exports } = new WebAssembly.Instance(module, { env: { memory } });
  return { exports, memory, sharedModule: shared ? module : undefined };
}

/** The same source as JavaScript, which is tens of times slower. */
export function scriptInstance(): Instance {
  const exports = instantiateScript();
  return { exports, memory: exports.memory as Memory };
}

/** An instance with a memory of its own, of the best kind that this platform allows. */
export function createInstance(): Instance {
  try {
    const module = canShare() && sharedModule();
    if (module) return instantiate(module, true);
  } catch {
    // Shared memory reserves its maximum at once, which a phone may refuse.
  }
  const module = plainModule();
  return module ? instantiate(module, false) : scriptInstance();
}
