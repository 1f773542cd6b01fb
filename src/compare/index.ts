// Measures how alike two models look, by casting rays on the CPU. Start at reference.ts. The kernels
// are in wasm/compare/.
//
//   views.ts             the directions that the models are seen from, and the sphere that is framed
//   poses.ts             the moments of each clip that are compared
//   looks.ts             a model as the kernels read it
//   lit.ts               the difference of the lit images, and their worst region
//   figures.ts           the differences of normal, base colour and outline
//   difference-image.ts  shows where those are
export { compare, type CompareOptions, type Comparison } from './compare.js';
