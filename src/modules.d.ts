/** A shader's source, with its `#include` lines resolved by scripts/plugins.mjs. */
declare module '*.wgsl' {
  const code: string;
  export default code;
}

/** The memory layouts of a shader's structs, by name. See src/gpu/structs.ts. */
declare module '*.wgsl?structs' {
  const structs: Record<string, import('./gpu/structs.js').StructLayout>;
  export default structs;
}

/** wasm/ as a WebAssembly module, in hex. scripts/wasm.mjs builds it. */
declare module 'wasm:binary' {
  const hex: string;
  export default hex;
}

/** wasm/ as JavaScript: a function from the module's imports to a new instance's exports. */
declare module 'wasm:script' {
  export default function instantiate(imports: WebAssembly.Imports): WebAssembly.Exports;
}

/** The same two builds of wasm/trace/. The JavaScript one exports its memory. */
declare module 'wasm:tracer-binary' {
  export { default } from 'wasm:binary';
}

declare module 'wasm:tracer-script' {
  export default function instantiate(): WebAssembly.Exports;
}
