// Makes a light model from a heavy one. Start at simplify.ts, which tries the methods of choose.ts and
// measures each with `compare`. candidate.ts runs one method's steps in order:
//
//   model/     sorts the scene into bodies that move as one, and welds them: surface.ts
//   reduce/    weighs what shows, collapses edges, and fits the result: reduce.ts
//   unwrap/    cuts charts, flattens them and packs them: unwrap.ts
//   transfer/  makes primitives with normals, tangents and weights, and bakes their maps: pieces.ts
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
