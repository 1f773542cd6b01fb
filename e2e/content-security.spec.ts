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

/** Some entries with their dependencies, as a page's bundler would make them. */
async function bundle(outdir: string, ...entries: string[]) {
  const entryPoints = entries.map((name) => `${LIBRARY}/${name}.js`);
  await build({
    entryPoints,
    outdir,
    bundle: true,
    splitting: true,
    format: 'esm',
    external: ['node:*'],
    logLevel: 'error',
  });
}

for (const policy of ["script-src 'self'", "script-src 'self' 'wasm-unsafe-eval'"]) {
  test(`the CPU engine bakes and compares under ${policy}, with no shared memory`, async ({
    page,
  }, info) => {
    await bundle(info.outputPath(), 'bake', 'compare', 'formats');
    const program = `
      import { bake } from './bake.js';
      import { compare } from './compare.js';
      import { createMaterial, createScene } from './formats.js';
      delete globalThis.SharedArrayBuffer;
      const four = (values) => Float32Array.from([0, 1, 2, 3].flatMap(() => values));
      const square = (normal) => createScene('square', [{
        name: 'square',
        positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
        normals: four(normal),
        tangents: four([1, 0, 0, 1]),
        uvSets: [Float32Array.of(0, 1, 1, 1, 1, 0, 0, 0)],
        indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
        material: createMaterial(),
      }]);
      const high = square([0.6, 0, 0.8]);
      globalThis.result = bake(undefined, square([0, 0, 1]), high, { size: 8 }).then(async ({ maps, scene }) => ({
        texel: [...maps[0].normal.data.subarray(0, 3)],
        ...(await compare(undefined, high, scene, { size: 16, lit: false })),
      }));`;
    const { texel, meanAngle } = await runUnder(page, policy, info.outputPath(), program);
    expect(texel).toEqual([204, 128, 230]);
    // The rounding of an 8-bit normal.
    expect(meanAngle).toBeLessThan(0.3);
  });
}

test('unwrapping needs no unsafe-eval', async ({ page }, info) => {
  const outdir = info.outputPath();
  await bundle(outdir, 'simplify', 'formats');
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
