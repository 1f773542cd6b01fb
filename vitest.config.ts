import { availableParallelism } from 'node:os';
import { defineConfig } from 'vitest/config';
import { dawnEnvironment } from './scripts/browser.mjs';
import { viteCodecs } from './scripts/codecs.mjs';
import { viteShaders } from './scripts/plugins.mjs';
import { viteWasm } from './scripts/wasm.mjs';

// The dynamic loader reads its variables when a process starts, so they are set before the fork.
if (!('Deno' in globalThis)) Object.assign(process.env, await dawnEnvironment());

export default defineConfig({
  plugins: [viteShaders, viteCodecs, viteWasm],
  // The examples import the package by name.
  resolve: { alias: [{ find: /^tangentry$/, replacement: '/src/tangents/index.ts' }] },
  test: {
    include: ['src/**/*.test.ts', 'test/**/*.test.ts'],
    pool: 'forks',
    // A worker keeps its modules from file to file, and so its device and compiled shaders.
    isolate: false,
    restoreMocks: true,
    maxWorkers: Math.min(availableParallelism(), 4),
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
