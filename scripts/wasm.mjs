// Compiles wasm/ for the bundler and the test runner. `import … from 'wasm:binary'` gives the
// WebAssembly SIMD module in hex, which gzips better than base64, and 'wasm:script' the same source as JavaScript, without SIMD.
// 'wasm:tracer-binary' and 'wasm:tracer-script' are the same for the module of wasm/trace/.
import { createHash, randomUUID } from 'node:crypto';
import {
  existsSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  renameSync,
  writeFileSync,
} from 'node:fs';
import { join, resolve, sep } from 'node:path';
import { transform } from 'esbuild';
import { ROOT } from './project.mjs';
import { structOffsets, tracerScript } from './tracer.mjs';

const SOURCE = join(ROOT, 'wasm');
const CACHE = join(ROOT, 'node_modules', '.cache', 'tangentry-wasm');

async function compile(entry, flags) {
  const { main } = await import('assemblyscript/asc');
  let binary;
  const { error, stderr } = await main(
    [entry, '--baseDir', SOURCE, '-o', 'out.wasm', '--runtime', 'stub', '--noAssert']
      .concat('--use', 'abort=')
      // These warn of 64-bit addresses, and of vectors in the exports of inner files.
      .concat('--disableWarning', '201', '--disableWarning', '112')
      .concat(flags),
    {
      readFile(name, folder) {
        const path = resolve(folder, name);
        if (path.endsWith('.wgsl.ts')) return structOffsets(path.slice(0, -3));
        return existsSync(path) ? readFileSync(path, 'utf8') : null;
      },
      writeFile: (name, contents) => void (name === 'out.wasm' && (binary = contents)),
    },
  );
  if (error) throw new Error(`wasm/ does not compile:\n${stderr.toString()}`);
  return binary;
}

/** Optimises a module, inlining every function of up to `inlineSize` instructions. */
async function optimized(binary, inlineSize) {
  const { default: binaryen } = await import('assemblyscript/binaryen');
  const { SIMD128, BulkMemory, BulkMemoryOpt, MutableGlobals, SignExt, NontrappingFPToInt } =
    binaryen.Features;
  const module = binaryen.readBinary(binary);
  module.setFeatures(
    SIMD128 | BulkMemory | BulkMemoryOpt | MutableGlobals | SignExt | NontrappingFPToInt,
  );
  binaryen.setOptimizeLevel(3);
  binaryen.setShrinkLevel(inlineSize > 0 ? 0 : 1);
  binaryen.setFlexibleInlineMaxSize(inlineSize);
  module.optimize();
  return module;
}

async function hexModule(entry, ...flags) {
  const module = await optimized(await compile(entry, ['--enable', 'simd', '-O3', ...flags]), 150);
  return `export default '${Buffer.from(module.emitBinary()).toString('hex')}';`;
}

const BUILDS = {
  binary: () => hexModule('index.ts'),
  'tracer-binary': () => hexModule('trace/index.ts', '--importMemory', '--maximumMemory', '65536'),
  'tracer-script': () => tracerScript(join(SOURCE, 'trace', 'index.ts')),
  async script() {
    const module = await optimized(
      await compile('index.ts', ['-Os', '--disable', 'nontrapping-f2i']),
      0,
    );
    // Binaryen writes a module that instantiates itself on import. We want a function that does.
    const parts = /^(?:import .*?;)?(.*)var retasmFunc = /s.exec(module.emitAsmjs());
    if (!parts) throw new Error("the layout of wasm2js's output has changed");
    const code = `export default function (wasmImports) { ${parts[1]} return asmFunc(wasmImports); }`;
    return (await transform(code, { minify: true })).code;
  },
};

const TRACER_FOLDERS = ['bake', 'bvh', 'compare', 'trace'];

function sourcesOf(name) {
  const isTracer = name.startsWith('tracer');
  const own = readdirSync(SOURCE, { recursive: true })
    .filter(
      (file) => file.endsWith('.ts') && TRACER_FOLDERS.includes(file.split(sep)[0]) === isTracer,
    )
    .map((file) => readFileSync(join(SOURCE, file), 'utf8'));
  const shaders = own.flatMap((text) => text.match(/wgsl\/[\w/-]+\.wgsl(?=';)/g) ?? []);
  const scripts = isTracer ? ['wasm.mjs', 'tracer.mjs', 'intrinsics.js'] : ['wasm.mjs'];
  const others = [...new Set(shaders), ...scripts.map((file) => `scripts/${file}`)];
  return [...own, ...others.map((file) => readFileSync(join(ROOT, file), 'utf8'))];
}

/** A build's JavaScript module. Compiling takes seconds, so it is cached by the source's hash. */
async function built(name) {
  const hash = createHash('sha256').update(sourcesOf(name).join());
  const path = join(CACHE, `${name}-${hash.digest('hex').slice(0, 16)}.js`);
  if (!existsSync(path)) {
    const partial = `${path}.${randomUUID()}`;
    mkdirSync(CACHE, { recursive: true });
    writeFileSync(partial, await BUILDS[name]());
    renameSync(partial, path);
  }
  return readFileSync(path, 'utf8');
}

/** The compiler has global state, so builds take turns. A waiting one then finds the cache. */
let queue = Promise.resolve();
const wasmModule = (name) => (queue = queue.catch(() => {}).then(() => built(name)));

export const esbuildWasm = {
  name: 'wasm',
  setup(build) {
    build.onResolve({ filter: /^wasm:/ }, ({ path }) => ({
      path: path.replace('wasm:', ''),
      namespace: 'wasm',
    }));
    build.onLoad({ filter: /./, namespace: 'wasm' }, async ({ path }) => ({
      contents: await wasmModule(path),
    }));
  },
};

export const viteWasm = {
  name: 'wasm',
  resolveId: (id) => (id.startsWith('wasm:') ? `\0${id}` : undefined),
  load: (id) => (id.startsWith('\0wasm:') ? wasmModule(id.replace('\0wasm:', '')) : undefined),
};
