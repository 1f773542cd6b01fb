// Prints the table of real models in docs/figures/baking.md. It needs TANGENTRY_CORPUS.
//   node bench/bake-accuracy.mjs [TEXT...]    only the models with one of these in their names
import { importSource } from '../scripts/import-source.mjs';

await importSource('bench/bake/accuracy.mjs');
