// Makes a light model from a heavy one. Start at simplify.ts. For each level, choose/ tries methods and
// budgets, and measures each with `compare`. candidate.ts runs one method's steps in order:
//
//   model/     sorts the scene into bodies that move as one, and welds them: surface.ts
//   reduce/    weighs what shows, collapses edges, and fits the result: reduce.ts
//   unwrap/    cuts charts, flattens them and packs them: unwrap.ts
//   transfer/  makes primitives with normals, tangents and weights, and bakes their maps: pieces.ts
//   encode/    the ways to store each map and the mesh, among which a budget of bytes is shared
export { simplify } from './simplify.js';
export type {
  Level,
  LevelReport,
  Method,
  ModelSize,
  SimplifyOptions,
  SimplifyResult,
} from './types.js';
export { unwrapScene, type UnwrapSceneOptions } from './unwrap/unwrap-scene.js';
