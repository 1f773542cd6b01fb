/**
 * Compiles a module of wasm/, which the build embeds in hex. Throws where WebAssembly SIMD is missing
 * or a page's policy forbids it.
 */
export function compileHex(hex: string): WebAssembly.Module {
  const bytes = new Uint8Array(hex.length / 2).map((_, i) =>
    parseInt(hex.slice(i * 2, i * 2 + 2), 16),
  );
  return new WebAssembly.Module(bytes);
}

/** The same, as a function that makes an instance. */
export function compileWasm(hex: string): (imports?: WebAssembly.Imports) => WebAssembly.Exports {
  const module = compileHex(hex);
  return (imports) => new WebAssembly.Instance(module, imports).exports;
}
