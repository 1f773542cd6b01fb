export type { MapConversion, MapRepairs, MapSpace } from './conversion.js';
export { convertMap, type MapMesh } from './convert.js';
export { fromHeight } from './from-height.js';
export type { FromHeightOptions } from './height-options.js';
