/** A WebAssembly codec, packed into one module by scripts/codecs.mjs. */
declare module 'codec:*' {
  export const createFactory: () => (settings: object) => Promise<unknown>;
  export const base64: string;
}

declare module 'jpeg-js/lib/decoder.js' {
  export { decode as default } from 'jpeg-js';
}
