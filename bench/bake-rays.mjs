// Rays a second of each engine, on the meshes that bench/bake.mjs has left in test-results/bake.
//   node bench/bake-rays.mjs [TEXT]                      the CPU, and Dawn's adapter
//   node scripts/wgpu.mjs bench/bake-rays.mjs [TEXT]     wgpu's adapter
//   node bench/bake-rays.mjs --sizes                     the CPU's time and memory, up to 10M triangles
import { runWithDawn } from './with-dawn.mjs';

await runWithDawn('bench/bake/rays.mjs');
