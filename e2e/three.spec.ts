// tangentry/three in both of three.js's renderers, against its own images and closed forms.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { Document, NodeIO } from '@gltf-transform/core';
import { KHRMaterialsClearcoat } from '@gltf-transform/extensions';
import { build } from 'esbuild';
import { decode } from 'fast-png';
import { expect, test as base } from 'playwright/test';
import { build as buildApp } from 'vite';
import { ROOT } from '../scripts/project.mjs';
import { bytesRoute, folderRoutes, serve } from '../src/cli/browser/server.js';
import { corpusPath, hasCorpus } from '../test/corpus.js';
import { png } from './viewer.js';

const bundle = build({
  entryPoints: [join(ROOT, 'e2e/three/page.js')],
  bundle: true,
  format: 'esm',
  write: false,
  logLevel: 'error',
}).then(({ outputFiles }) => outputFiles[0].contents);

const test = base.extend({
  /** `call(name, ...args)` runs a function of three/page.js. Any error in the console fails the test. */
  async app({ page }, use) {
    const routes = new Map([
      ['/', bytesRoute([Buffer.from('<link rel="icon" href="data:,">')], 'text/html')],
      ['/page.js', bytesRoute([await bundle], 'text/javascript')],
    ]);
    const errors = [];
    page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
    const server = await serve(routes);
    await page.goto(server.origin);
    const call = (...args) =>
      page.evaluate(async ([name, ...rest]) => (await import('/page.js'))[name](...rest), args);
    await use({ routes, call });
    server.close();
    expect(errors).toEqual([]);
  },
});

/** In 8-bit codes. */
const meanDifference = (a, b) =>
  a.reduce((sum, code, i) => sum + Math.abs(code - b[i]), 0) / (0.75 * a.length);

/**
 * Two squares in a row. Their maps read the second UV set, whose U runs up the left one and, mirrored,
 * down the right one. The file's tangents are the closed form.
 */
function squaresGlb({ base, coat }) {
  const document = new Document();
  const buffer = document.createBuffer();
  const corners = [0, 1, 4, 0, 4, 3, 1, 2, 5, 1, 5, 4].map((i) => [(i % 3) - 1, i < 3 ? -1 : 1]);
  const primitive = document.createPrimitive();
  for (const [name, valueAt] of Object.entries({
    POSITION: ([x, y]) => [x, y, 0],
    NORMAL: () => [0, 0, 1],
    TEXCOORD_0: ([x, y]) => [x, -y],
    TEXCOORD_1: ([x, y], i) => [i < 6 ? y : -y, x],
    TANGENT: (_, i) => (i < 6 ? [0, 1, 0, 1] : [0, -1, 0, -1]),
  })) {
    const values = Float32Array.from(corners.flatMap(valueAt));
    const accessor = document.createAccessor('', buffer).setArray(values);
    primitive.setAttribute(name, accessor.setType(`VEC${values.length / corners.length}`));
  }
  const image = png(1, () => [160, 115, 245]);
  const texture = document.createTexture().setMimeType('image/png').setImage(image);
  const material = document.createMaterial().setMetallicFactor(0);
  if (base)
    material.setNormalTexture(texture).setNormalScale(1.5).getNormalTextureInfo().setTexCoord(1);
  if (coat) {
    const layer = document.createExtension(KHRMaterialsClearcoat).createClearcoat();
    layer
      .setClearcoatFactor(1)
      .setClearcoatRoughnessFactor(0.35)
      .setClearcoatNormalTexture(texture);
    layer.setClearcoatNormalScale(2).getClearcoatNormalTextureInfo().setTexCoord(1);
    material.setBaseColorFactor([0, 0, 0, 1]).setExtension('KHR_materials_clearcoat', layer);
  }
  const mesh = document.createMesh().addPrimitive(primitive.setMaterial(material));
  document.createScene().addChild(document.createNode().setMesh(mesh));
  return new NodeIO().registerExtensions([KHRMaterialsClearcoat]).writeBinary(document);
}

for (const kind of ['WebGL', 'WebGPU']) {
  test.describe(`addTangents in ${kind}Renderer`, () => {
    test('gives a glTF file the image that its own tangents do', async ({ app }) => {
      const files = {
        base: await squaresGlb({ base: true }),
        both: await squaresGlb({ base: true, coat: true }),
        coat: await squaresGlb({ coat: true }),
        ...(hasCorpus && { real: readFileSync(corpusPath('gltf/NormalTangentMirrorTest.glb')) }),
      };
      for (const [name, bytes] of Object.entries(files)) {
        app.routes.set(`/${name}.glb`, bytesRoute([bytes]));
        const { own, without, ours, flipped } = await app.call('gltfImages', kind, `/${name}.glb`);
        // WebGLRenderer ignores tangents here, so it draws a file that has them with green flipped.
        const expected = kind === 'WebGL' && name === 'coat' ? without : own;
        expect(meanDifference(ours, expected), name).toBeLessThan(0.05);
        expect(meanDifference(flipped, expected), name).toBeGreaterThan(1);
      }
    });

    test('shows the map’s normal on a mirrored, morphed square, even if it is turned', async ({
      app,
    }) => {
      for (const [rotation, expected] of [
        [0, [0.6, 0.48, 0.64]],
        [Math.PI / 2, [-0.48, 0.6, 0.64]],
      ]) {
        const image = await app.call('squareImage', kind, { rotation });
        const codesAt = (x, y) => image.slice((y * 64 + x) * 4).slice(0, 3);
        const codesOf = (side) => expected.map((x, i) => 127.5 * (1 + x * (i ? 1 : side)));
        for (const side of [-1, 1]) {
          for (const x of [32 + side, 32 + 30 * side]) {
            expect(codesAt(x, 30)).toEqual(codesOf(side).map((code) => expect.closeTo(code, -0.5)));
            expect(codesAt(x, 34)).toEqual([0, 0, 0]);
          }
        }
      }
    });
  });
}

for (const positions of ['made by the call', 'the geometry’s own', 'read by positionNode']) {
  test(`live tangents follow a compute node, with positions ${positions}`, async ({ app }) => {
    const { frames, stale, readbacks, copies } = await app.call('liveImages', positions);
    expect({ readbacks, copies }).toEqual({ readbacks: 0, copies: 3 });
    for (const [live, exact] of frames)
      expect(Math.max(...live.map((code, i) => Math.abs(code - exact[i])))).toBeLessThanOrEqual(2);
    expect(meanDifference(...stale)).toBeGreaterThan(20);
  });
}

test('live tangents say what they need', async ({ app }) => {
  expect(await app.call('refusals')).toEqual([
    'live tangents need a WebGPURenderer',
    'live tangents need WebGPU, but this WebGPURenderer is using WebGL',
    'flag cannot have live tangents: it has no "uv" attribute',
    expect.stringMatching(/^flag cannot .* before the first compute or render$/),
  ]);
});

test('live tangents refuse a release of three.js that they do not know', async ({ app }) => {
  const text = Buffer.from(await bundle).toString();
  const later = text.replace(/REVISION = "\d+"/, 'REVISION = "999"');
  app.routes.set('/page.js', bytesRoute([Buffer.from(later)], 'text/javascript'));
  expect((await app.call('refusals'))[2]).toMatch(/three\.js r\d+, but this is r999\. Update/);
});

test('the cloth example shows folds only on its live side', async ({ page }, info) => {
  const outDir = info.outputPath('cloth');
  await buildApp({
    root: join(ROOT, 'examples/cloth'),
    configFile: false,
    logLevel: 'error',
    build: { outDir, minify: false },
  });
  const server = await serve(folderRoutes(outDir));
  try {
    await page.setViewportSize({ width: 640, height: 400 });
    await page.goto(server.origin);
    // The range of red along a row of a cloth, in blocks that average the weave away.
    async function contrasts() {
      const { data, channels } = decode(
        await page.screenshot({ path: info.outputPath('cloth.png') }),
      );
      return [130, 410].map((left) => {
        const blocks = Array.from({ length: 8 }, (_, block) => {
          let sum = 0;
          for (let i = 0; i < 14 * 14; i++)
            sum +=
              data[((230 + Math.floor(i / 14)) * 640 + left + 14 * block + (i % 14)) * channels];
          return sum / (14 * 14);
        });
        return Math.max(...blocks) - Math.min(...blocks);
      });
    }
    await expect.poll(async () => (await contrasts())[1]).toBeGreaterThan(50);
    expect((await contrasts())[0]).toBeLessThan(20);
    await expect(page.getByRole('alert')).toBeEmpty();
  } finally {
    server.close();
  }
});
