// The built library, in pages whose Content Security Policy forbids `eval`, or WebAssembly too.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { expect, test } from 'playwright/test';
import { folderRoutes, serve } from '../src/cli/browser/server.js';
import { UvLayout } from '../src/maps/uv/uv-layout.js';
import { irregular, torus } from '../test/meshes.js';
import { cornerTangents, missedCorners } from '../test/reference.js';

const LIBRARY = fileURLToPath(new URL('../dist/lib', import.meta.url));
const geometry = irregular(torus(2000, (u, v) => [Math.abs(u - 0.5), v + u * u]));

const GEOMETRY = `
  const lists = ${JSON.stringify(Object.values(geometry).map((values) => [...values]))};
  const [positions, normals, uvs] = lists.map((list) => Float32Array.from(list));
  const geometry = { positions, normals, uvs, indices: Uint32Array.from(lists[3]) };`;

/** It runs as the page's own script, since the policy does not bind code that Playwright injects. */
const PROGRAM = `
  import { createCpuTangentGenerator, createTangentGenerator } from './tangents.js';
  ${GEOMETRY}
  const outcome = (promise) => promise.then(() => 'done', (error) => error.message);
  async function run() {
    const device = await (await navigator.gpu.requestAdapter()).requestDevice();
    const generator = await createTangentGenerator(device);
    const { tangents, indices, remap } = await generator.generate(geometry, { uvOrigin: 'bottom-left' });
    const mesh = await generator.prepare(geometry, { recomputeNormals: true });
    return {
      tangents: [...tangents],
      indices: [...indices],
      sameRemap: mesh.remap.join() === remap.join(),
      cpu: [
        await outcome(generator.generate(geometry, { engine: 'cpu' })),
        await outcome(createCpuTangentGenerator()),
      ],
    };
  }
  globalThis.result = run();`;

/** The `result` that `program` leaves, in a page that has `policy` and the files of `folder`. */
async function runUnder(page, policy: string, folder: string, program: string) {
  const routes = folderRoutes(folder);
  routes.set('/program.js', (_, response) =>
    response.writeHead(200, { 'Content-Type': 'text/javascript' }).end(program),
  );
  routes.set('/', (_, response) =>
    response
      .writeHead(200, { 'Content-Type': 'text/html', 'Content-Security-Policy': policy })
      .end('<script type="module" src="program.js"></script>'),
  );
  const server = await serve(routes);
  try {
    await page.goto(server.origin);
    return await page.evaluate(() => globalThis.result);
  } finally {
    server.close();
  }
}

for (const [policy, cpu] of [
  ["script-src 'self'", expect.stringContaining("must allow 'wasm-unsafe-eval'")],
  ["script-src 'self' 'wasm-unsafe-eval'", 'done'],
]) {
  test(`generate and prepare work under ${policy}`, async ({ page }) => {
    const result = await runUnder(page, policy, LIBRARY, PROGRAM);
    expect(missedCorners(geometry, cornerTangents(result))).toEqual([]);
    expect(result).toMatchObject({ sameRemap: true, cpu: [cpu, cpu] });
  });
}

test('unwrapping needs no unsafe-eval', async ({ page }, info) => {
  const outdir = info.outputPath();
  const entryPoints = ['simplify', 'formats'].map((name) => `${LIBRARY}/${name}.js`);
  await build({
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    external: ['node:*'],
    logLevel: 'error',
  });
  const program = `
    import { createMaterial, createScene } from './formats.js';
    import { unwrapScene } from './simplify.js';
    ${GEOMETRY}
    const mesh = { name: 'ring', ...geometry, uvSets: [], material: createMaterial() };
    globalThis.result = unwrapScene(createScene('ring', [mesh]), { size: 512 }).then(
      ({ instances: [{ primitive }], warnings }) => ({ ...primitive, warnings }),
    );`;
  const policy = "script-src 'self' 'wasm-unsafe-eval'";
  const { uvSets, indices, warnings } = await runUnder(page, policy, outdir, program);
  expect(warnings).toEqual([]);
  expect(indices).toHaveLength(geometry.indices.length);
  let covered = 0;
  const size = { width: 512, height: 512 };
  const overlapping = new UvLayout({ uvs: uvSets[0], indices }).rasterize(size, () => covered++);
  expect(overlapping).toBe(0);
  expect(covered / 512 ** 2).toBeGreaterThan(0.3);
});
