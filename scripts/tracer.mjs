// What building wasm/trace/ needs beyond the compiler: the layouts that it shares with the shaders, and
// its form as JavaScript.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { readShader } from './plugins.mjs';
import { ROOT } from './project.mjs';
import { structLayouts } from './wgsl-structs.mjs';

/** What importing a shader gives: a namespace for each struct, with its size and its fields' offsets. */
export function structOffsets(path) {
  const constant = (name, value) => `export const ${name}: usize = ${value};`;
  return Object.values(structLayouts(readShader(path)))
    .map(({ name, size, fields }) => {
      const offsets = Object.entries(fields).map(([field, [offset]]) => constant(field, offset));
      return `export namespace ${name} { ${constant('BYTES', size)} ${offsets.join(' ')} }`;
    })
    .join('\n');
}

/** Lets the host set a file's exported variables, as it can a WebAssembly module's. */
function withSetters(source) {
  const setters = [...source.matchAll(/^export let (\w+)/gm)].map(
    ([, name]) => `variables.${name} = { set value(to) { ${name} = to; } };`,
  );
  return source + setters.join('\n');
}

/** The source with its types removed, as a function that returns a new instance's exports. */
export async function tracerScript(entry) {
  const intrinsics = join(ROOT, 'scripts', 'intrinsics.js');
  const load = (contents) => ({ contents, loader: 'ts' });
  const { outputFiles } = await build({
    stdin: {
      contents: `import * as all from ${JSON.stringify(entry)};
        export default { ...all, ...variables, memory };`,
      resolveDir: ROOT,
    },
    inject: [intrinsics],
    bundle: true,
    minify: true,
    write: false,
    globalName: 'instance',
    tsconfigRaw: {},
    plugins: [
      {
        name: 'assemblyscript',
        setup({ onLoad }) {
          onLoad({ filter: /\.wgsl$/ }, ({ path }) => load(structOffsets(path)));
          onLoad({ filter: /\.ts$/ }, ({ path }) => load(withSetters(readFileSync(path, 'utf8'))));
        },
      },
    ],
  });
  return `export default function () { ${outputFiles[0].text} return instance.default; }`;
}
