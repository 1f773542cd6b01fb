// Prints the tables of docs/photos.md:
//   node bench/photos.mjs [accuracy] [cycles] [large] [--folder FOLDER]
// `cycles` needs `blender` on the PATH or in TANGENTRY_BLENDER. `large` needs a build, Linux and
// ImageMagick. Their photographs are kept in the folder for the next run, and take 1 GB.
import { runWithDawn } from './with-dawn.mjs';

await runWithDawn('bench/photos/main.mjs');
