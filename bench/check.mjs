// Prints the detection tables of docs/figures/checking.md:
//   node bench/check.mjs [heights] [bakes] [blender] [hard] [corpus] [held-out] [meshes] [mixed] [remedies]
// `--seed N` changes the generated maps.
// `--mix A,B` names the sources of the mixed maps (default held-out,bakes,hard).
// `--every N` takes only every Nth map, from the one that `--first` numbers (default 0).
// `--list` names each miss and false alarm. Real maps need TANGENTRY_CORPUS, and fresh
// Blender bakes need `blender` on the PATH or in TANGENTRY_BLENDER.
import { importSource } from '../scripts/import-source.mjs';

await importSource('bench/check/main.mjs');
