// How the bundler and the test runner load shaders.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { structLayouts } from './wgsl-structs.mjs';

/** After a shader's path, this imports the layouts of its structs instead of its source. */
const STRUCTS = '?structs';

/**
 * Reads a shader, replacing each `#include "file.wgsl"` line with that file the first time it is
 * named. Comments and indentation are dropped. `included` collects the files that were read.
 */
export function readShader(path, included = new Set()) {
  if (included.has(path)) return '';
  included.add(path);
  return readFileSync(path, 'utf8')
    .replace(/\/\/.*$/gm, '')
    .replace(/^#include "(.+)"/gm, (_, name) => readShader(resolve(dirname(path), name), included))
    .replace(/^\s+|[ \t]+$/gm, '');
}

function shaderModule(path, query, included) {
  const code = readShader(path, included);
  return `export default ${JSON.stringify(query === STRUCTS ? structLayouts(code) : code)};`;
}

export const esbuildShaders = {
  name: 'wgsl',
  setup(build) {
    build.onLoad({ filter: /\.wgsl$/ }, ({ path, suffix }) => ({
      contents: shaderModule(path, suffix),
    }));
  },
};

export const viteShaders = {
  name: 'wgsl',
  load(id) {
    const [, path, query] = /^(.*\.wgsl)(\?.*)?$/.exec(id) ?? [];
    if (!path) return undefined;
    const included = new Set();
    const module = shaderModule(resolve(path), query, included);
    for (const file of included) this.addWatchFile(file);
    return module;
  },
};
