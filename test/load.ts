import { loadScene, memoryFiles } from '../src/formats/index.js';
import { bytesOf } from './models.js';

/** A file source of bytes, text and JSON. */
export const filesOf = (files) =>
  memoryFiles(Object.entries(files).map(([path, content]) => [path, bytesOf(content)]));

/** Loads the first of `files`. */
export const load = (files, options = {}) =>
  loadScene(Object.keys(files)[0], filesOf(files), options);
