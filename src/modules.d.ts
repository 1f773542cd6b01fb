/** A shader's source, with its `#include` lines resolved by scripts/plugins.mjs. */
declare module '*.wgsl' {
  const code: string;
  export default code;
}
