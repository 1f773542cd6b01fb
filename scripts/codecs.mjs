// How the bundler and the test runner load the WebAssembly codecs. `import('codec:draco')` gives
// one module that holds the codec's script and its binary, so it fetches nothing and works
// wherever a dynamic import does: in a page, a worker, Node, or another project's bundle.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { gzipSync } from 'node:zlib';

const require = createRequire(import.meta.url);

/** Each codec's Emscripten script, the function that it defines, and its binary beside it. */
const CODECS = {
  jpeg: ['@jsquash/jpeg/codec/dec/mozjpeg_dec.js', 'Module', 'mozjpeg_dec.wasm'],
  webp: ['@jsquash/webp/codec/dec/webp_dec.js', 'Module', 'webp_dec.wasm'],
  'jpeg-encoder': ['@jsquash/jpeg/codec/enc/mozjpeg_enc.js', 'Module', 'mozjpeg_enc.wasm'],
  'webp-encoder': ['@jsquash/webp/codec/enc/webp_enc_simd.js', 'Module', 'webp_enc_simd.wasm'],
  basis: ['three/examples/jsm/libs/basis/basis_transcoder.js', 'BASIS', 'basis_transcoder.wasm'],
  // By its path, since the package does not export it.
  'basis-encoder': [
    '../node_modules/ktx2-encoder/dist/basis/basis_encoder.js',
    'BASIS',
    'basis_encoder.wasm',
  ],
  'draco-encoder': [
    'draco3dgltf/draco_encoder_gltf_nodejs.js',
    'DracoEncoderModule',
    'draco_encoder.wasm',
  ],
  draco: [
    'draco3dgltf/draco_decoder_gltf_nodejs.js',
    'DracoDecoderModule',
    'draco_decoder_gltf.wasm',
  ],
};

// The scripts look for these to choose between Node's file system and a browser's requests.
const HIDDEN =
  'process require module exports define window document importScripts WorkerGlobalScope'.split(
    ' ',
  );

function codecModule(name) {
  const [specifier, factory, binary] = CODECS[name];
  const path = require.resolve(specifier);
  const script = readFileSync(path, 'utf8')
    .replace(/export default \w+;/, '')
    .replace('await import("module")', '{}')
    .replaceAll('import.meta.url', 'scriptUrl');
  // The script gets a global object of its own, so its polyfills stay out of the real one.
  const wasm = readFileSync(join(dirname(path), binary));
  return `
    export function createFactory() {
      function evaluate(globalThis, scriptUrl, ${HIDDEN.join()}) {
        ${script}
        return ${factory};
      }
      class ImageData {
        constructor(data, width, height) { Object.assign(this, { data, width, height }); }
      }
      const own = { ImageData: { value: ImageData }, ${HIDDEN.map((key) => `${key}: {}`).join()} };
      return evaluate(Object.create(globalThis, own));
    }
    export const base64 = '${(wasm.length > 2 ** 20 ? gzipSync(wasm) : wasm).toString('base64')}';`;
}

export const esbuildCodecs = {
  name: 'codecs',
  setup(build) {
    build.onResolve({ filter: /^codec:/ }, ({ path }) => ({
      path: path.replace('codec:', ''),
      namespace: 'codec',
    }));
    build.onLoad({ filter: /./, namespace: 'codec' }, ({ path }) => ({
      contents: codecModule(path),
    }));
  },
};

export const viteCodecs = {
  name: 'codecs',
  resolveId: (id) => (id.startsWith('codec:') ? `\0${id}` : undefined),
  load: (id) => (id.startsWith('\0codec:') ? codecModule(id.replace('\0codec:', '')) : undefined),
};
