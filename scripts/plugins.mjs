// How the bundler and the test runner load shaders.
import { readFileSync } from 'node:fs';
import { dirname, resolve } from 'node:path';

/**
 * Reads a shader, replacing each `#include "file.wgsl"` line with that file the first time it is
 * named. Comments and indentation are dropped. `included` collects the files that were read.
 */
function readShader(path, included = new Set()) {
  if (included.has(path)) return '';
  included.add(path);
  return readFileSync(path, 'utf8')
    .replace(/\/\/.*$/gm, '')
    .replace(/^#include "(.+)"/gm, (_, name) => readShader(resolve(dirname(path), name), included))
    .replace(/^\s+|[ \t]+$/gm, '');
}

export const esbuildShaders = {
  name: 'wgsl',
  setup(build) {
    build.onLoad({ filter: /\.wgsl$/ }, ({ path }) => ({
      contents: readShader(path),
      loader: 'text',
    }));
  },
};

export const viteShaders = {
  name: 'wgsl',
  load(path) {
    if (!path.endsWith('.wgsl')) return undefined;
    const included = new Set();
    const code = readShader(resolve(path), included);
    for (const file of included) this.addWatchFile(file);
    return `export default ${JSON.stringify(code)};`;
  },
};
