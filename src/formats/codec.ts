import { gunzipSync } from 'fflate';
import { decodeBase64 } from './files/text.js';

type Factory = (settings: object) => Promise<unknown>;

/** What scripts/codecs.mjs packs. */
export interface Codec {
  createFactory: () => Factory;
  base64: string;
}

const compiled = new WeakMap<Codec, Promise<WebAssembly.Module>>();

export function compileCodec(codec: Codec): Promise<WebAssembly.Module> {
  if (!compiled.has(codec)) {
    const bytes = decodeBase64(codec.base64);
    // WebAssembly starts with a zero. A large binary is gzipped.
    compiled.set(codec, WebAssembly.compile(bytes[0] === 0 ? bytes : gunzipSync(bytes).slice()));
  }
  return compiled.get(codec) as Promise<WebAssembly.Module>;
}

/** It uses nothing but its arguments, since codec-threads.ts sends it to threads as text. */
export function instantiateCodec(
  factory: Factory,
  module: WebAssembly.Module,
  print: (line: string) => void,
): Promise<unknown> {
  return new Promise((resolve, reject) => {
    factory({
      instantiateWasm(imports: WebAssembly.Imports, done: (instance: unknown) => void) {
        WebAssembly.instantiate(module, imports).then(done).catch(reject);
        return {};
      },
      locateFile: String,
      print,
      printErr: print,
    }).then(resolve, reject);
  });
}

/**
 * A new instance of a WebAssembly codec. Each file gets its own: an instance's memory never
 * shrinks, and one that has trapped on a damaged file is left in an unknown state.
 */
export async function startCodec<T>(codec: Codec, onMessage?: (line: string) => void): Promise<T> {
  const module = await compileCodec(codec);
  return (await instantiateCodec(codec.createFactory(), module, (line) => onMessage?.(line))) as T;
}
