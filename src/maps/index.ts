export { fromHeight } from './from-height.js';
export type { FromHeightOptions } from './height-options.js';
