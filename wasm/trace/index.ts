// The entry of the tracer: one module that builds BVHs (bvh/), evaluates scenes (trace/), and holds
// the kernels of the baker's CPU engine (bake/) and of `compare` (compare/).
//
// A kernel is a function of a range of items, which several threads run at once. Its inputs are
// exported variables, much as a shader's are bindings; src/mesh/tracer/workspace.ts sets them by name.
//
// Where WebAssembly is not allowed, this same source runs as JavaScript, on scripts/intrinsics.js. So it
// keeps to the built-ins there, casts by calls such as `i32(x)`, and casts every integer quotient.
export { buildNodes } from '../bvh/build';
export { countLeaves, gatherLeaves, listTriangles, quantizeNodes } from '../bvh/finish';
export { queryPoint, queryRay } from '../bvh/queries';
export { countBoxes, writeBoxes } from '../bvh/triangle-boxes';
export { scratch } from './memory';
export { downsample, mipHasNormals, mipLevel } from './texture';

export { hasGlass, hemisphereDirections } from '../bake/hemisphere';
export { hasCutOuts, hasGroups, isLocal } from '../bake/hits';
export * from '../bake/maps';
export {
  firstRow,
  lowCage,
  lowRoot,
  lowStraight,
  lowTriangles,
  lowUvs,
  settings,
  skewMask,
} from '../bake/rays';
export { idFromVertexColor, needsCurvature, needsGeometry, needsMaterials } from '../bake/surface';

export * from '../compare/figures';
export { drawRows, litModel, litPixels, stride } from '../compare/lit';
export * from '../compare/probe';
export { side, views } from '../compare/view';
