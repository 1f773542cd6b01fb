// What the benchmarks take from the TypeScript source, in one bundle.
export { readScene } from '../../src/cli/io/input.js';
export { Reference } from '../../src/compare/reference.js';
export { triangleCount } from '../../src/scene/scene.js';
