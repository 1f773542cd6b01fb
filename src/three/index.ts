// The adapter for three.js. Start at add-tangents.ts.
//
//   add-tangents.ts   tangents for a geometry or a scene
//   live-tangents.ts  normals and tangents that follow a compute node
//   input.ts          what the generator is given: the UVs that each material's normal map reads
//   green.ts          which way w points, and the materials' normalScale to match
//   attributes.ts     copies of split vertices, in every attribute
//   internals.ts      all that is needed of WebGPURenderer beyond its documented interface
export {
  addTangents,
  type AddTangentsOptions,
  type AddTangentsResult,
  type SkippedMesh,
} from './add-tangents.js';
export { addLiveTangents, type LiveTangents, type LiveTangentsOptions } from './live-tangents.js';
