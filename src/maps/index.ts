// Makes and converts normal maps. Each folder below names the file to start at. The files here read
// texels as vectors (texels.ts) and tell UV islands from the background (background.ts). bake/ and
// check/ use them too, as they do uv/.
//
//   heights/  normals from heights, on the CPU or the GPU, and back: from-height.ts, to-height.ts
//   photos/   normals from photographs, by photometric stereo on the GPU: from-photos.ts
//   convert/  per-texel repairs and changes of space, on the CPU: convert.ts
//   uv/       rasterises a mesh in UV space, interpolates its frames, pads islands: uv-layout.ts
export type { MapConversion, MapRepairs, MapSpace } from './convert/conversion.js';
export { convertMap, type MapMesh } from './convert/convert.js';
export { fromHeight } from './heights/from-height.js';
export type { FromHeightOptions } from './heights/height-options.js';
export { toHeight, type HeightMap, type ToHeightOptions } from './heights/to-height.js';
export { fromPhotos } from './photos/from-photos.js';
export type { FromPhotosOptions, Photo, PhotoMaps, ScratchFile } from './photos/options.js';
