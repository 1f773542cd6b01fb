// Bakes the surface of a high-poly mesh into maps for a low-poly one. A sample of the low mesh gives a
// ray, a ray a hit, and a hit a point of the high surface, of which each map is a small function. Start
// at bake.ts, which runs the steps in order. bake-space.ts defines the coordinates and the triangle
// lists that every step uses.
//
//   cage/     pairs parts by name, validates them, and sets where rays start and end: plan.ts
//   mesh/     smooths and turns meshes, and gives them tangents
//   trace/    rasterises the low mesh's UVs, and hands each tile's samples to an engine: cast-tiles.ts
//   cpu/      the engine whose kernels are wasm/bake/
//   gpu/      the engine whose kernels are wgsl/bake/
//   outputs/  turns the tiles into bitmaps, a scene and a report: map-builder.ts
export { bake } from './bake.js';
export { createCage } from './cage/plan.js';
export type {
  BakedMaps,
  BakeOptions,
  BakeReport,
  BakeResult,
  Cage,
  CageOptions,
  MapName,
} from './types.js';
