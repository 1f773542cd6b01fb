export { remapAttribute, type Geometry } from '../mesh/geometry.js';
export { vertexBufferLayout } from '../mesh/vertex-layout.js';
export { createTangentGenerator } from './generator.js';
export type * from './types.js';
