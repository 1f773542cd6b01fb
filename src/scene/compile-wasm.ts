/**
 * Compiles a module of wasm/, which the build embeds in hex, and returns a function that makes an
 * instance. Throws where WebAssembly SIMD is missing or a page's policy forbids it.
 */
export function compileWasm(hex: string): (imports?: WebAssembly.Imports) => WebAssembly.Exports {
  const bytes = new Uint8Array(hex.length / 2).map((_, i) =>
    parseInt(hex.slice(i * 2, i * 2 + 2), 16),
  );
  const module = new WebAssembly.Module(bytes);
  return (imports) => new WebAssembly.Instance(module, imports).exports;
}
