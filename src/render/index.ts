export { createRenderer } from './renderer.js';
export type { Settings } from './settings.js';
export type { Bounds, DrawOptions, Overlay, Renderer, Size, SurfacePoint } from './types.js';
export { withMap, type MapSlot } from './with-map.js';
