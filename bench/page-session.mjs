// Runs the modules of bench/page/: in the browser that the commands use, or under scripts/wgpu.mjs in
// Deno itself, on llvmpipe.
import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { build } from 'esbuild';
import { importSource } from '../scripts/import-source.mjs';
import { esbuildShaders } from '../scripts/plugins.mjs';
import { ROOT, runNode } from '../scripts/project.mjs';
import { esbuildWasm } from '../scripts/wasm.mjs';

const isDeno = 'Deno' in globalThis;

/** mikktspace imports its WebAssembly as a module, which esbuild leaves to plugins. */
const wasmModules = {
  name: 'wasm',
  setup({ onLoad }) {
    onLoad({ filter: /\.wasm$/ }, ({ path }) => {
      const bytes = readFileSync(path);
      const module = new WebAssembly.Module(bytes);
      const glue = JSON.stringify(WebAssembly.Module.imports(module)[0].module);
      const names = WebAssembly.Module.exports(module).map(({ name }) => name);
      const contents = `import * as glue from ${glue};
        const module = new WebAssembly.Module(Uint8Array.fromBase64('${bytes.toString('base64')}'));
        export const { ${names} } = new WebAssembly.Instance(module, { ${glue}: glue }).exports;`;
      return { contents };
    });
  },
};

async function denoSession(folder) {
  const { requestAdapter } = await import('../test/webgpu.mjs');
  const adapter = await requestAdapter();
  const { maxBufferSize, maxStorageBufferBindingSize } = adapter.limits;
  const device = await adapter.requestDevice({
    requiredLimits: { maxBufferSize, maxStorageBufferBindingSize },
  });
  return {
    run: async (name, input) =>
      (await import(pathToFileURL(join(folder, `${name}.js`)).href)).default(input, { device }),
    close() {},
  };
}

/**
 * Calls `work(inSession)`. `inSession(inputs)` gives the module's result for each input, from a new
 * browser, which has a clean heap.
 */
export async function withPageModule(name, work) {
  // The browser is started by dist/cli/driver.js.
  if (!isDeno) runNode('build.mjs', '--no-types');
  const { GpuSession } = await importSource('src/cli/browser/gpu-session.ts');
  const outdir = mkdtempSync(join(tmpdir(), 'tangentry-bench-'));
  let deno;
  try {
    await build({
      absWorkingDir: ROOT,
      entryPoints: { runner: 'src/cli/browser/runner.ts', [name]: `bench/page/${name}.ts` },
      outdir,
      bundle: true,
      format: 'esm',
      plugins: [esbuildShaders, esbuildWasm, wasmModules],
    });
    return await work(async (inputs) => {
      const session = isDeno ? (deno ??= await denoSession(outdir)) : new GpuSession(outdir);
      const results = [];
      try {
        for (const input of inputs) results.push(await session.run(name, input));
      } finally {
        await session.close();
      }
      return results;
    });
  } finally {
    rmSync(outdir, { recursive: true });
  }
}
