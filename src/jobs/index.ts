// Each whole task, from loaded models and options to finished files and a report. The viewer and the
// commands call these, and decide nothing about a model themselves. Inputs and results are plain
// data, and a `Host` supplies what differs between Node, a worker and a page.
//
//   model.ts       loads a model, with what saving needs of its files
//   save-model.ts  writes a changed model: as a patch of its glTF, or else as a new GLB
//   map-file.ts    encodes a map in the format that its name asks for
//
// The jobs are bake.ts, fix-model.ts, fix-map.ts and simplify.ts. Front ends import those by name,
// so that each is a chunk of its own.
export type { Host, OutputFile } from './host.js';
export type { Model } from './model.js';
