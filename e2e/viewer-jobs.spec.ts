// The viewer and the commands share their jobs, so they must save the same files.
import { readFileSync } from 'node:fs';
import { NodeIO } from '@gltf-transform/core';
import { decode, encode } from 'fast-png';
import { expect } from 'playwright/test';
import { riggedGltf, rigOf } from '../test/rigged-model.js';
import { tangentry } from './cli.js';
import { startViewer, test, Viewer } from './viewer.js';

async function commandOutput(line: string) {
  const { code, stderr } = await tangentry(line.split(' '), { cwd: test.info().outputPath() });
  expect(code, stderr).toBe(0);
  return readFileSync(test.info().outputPath('out.glb'));
}

/** Node and the browser deflate PNGs at different levels, so this encodes them again. */
async function withSameDeflate(glb: Uint8Array) {
  const io = new NodeIO();
  const document = await io.readBinary(new Uint8Array(glb));
  for (const texture of document.getRoot().listTextures())
    texture.setImage(encode(decode(texture.getImage())));
  return io.writeBinary(document);
}

const RIG = { nodes: ['body', 'hip', 'knee'], joints: [['hip', 'knee']], clips: ['walk'] };

test('a rigged model is fixed, simplified and baked as the commands do it', async ({
  viewer,
  page,
  files,
}) => {
  await viewer.open('view=normal');
  await viewer.drop(files(riggedGltf()));
  await viewer.shows('rig.gltf');

  await viewer.tab('Check');
  await viewer.button('Preview the fix').click();
  const fixed = (await viewer.save('Save fixed model')).bytes;
  expect(await rigOf(fixed)).toMatchObject(RIG);
  expect(fixed).toEqual(await commandOutput('check rig.gltf --fix -o out.glb'));

  await viewer.tab('Simplify');
  await page.locator('#simplify-size').selectOption('256');
  await page.locator('#simplify-uvs').selectOption('keep');
  await viewer.button('Simplify').click();
  const light = (await viewer.save('Save light model')).bytes;
  expect(await rigOf(light)).toMatchObject(RIG);
  expect(light).toEqual(await commandOutput('simplify rig.gltf -o out.glb --size 256 --uvs keep'));

  await viewer.tab('Bake');
  await page.locator('#bake-size').selectOption('256');
  await page.getByLabel('Curvature', { exact: true }).check();
  await page.getByLabel('Base colour', { exact: true }).check();
  await viewer.button('Bake').click();
  const baked = (await viewer.save('Save model as GLB')).bytes;
  expect(await rigOf(baked)).toMatchObject(RIG);
  const flags = '--size 256 --curvature c.png --base-color b.png --glb out.glb';
  expect(await withSameDeflate(baked)).toEqual(
    await withSameDeflate(await commandOutput(`bake --low rig.gltf ${flags}`)),
  );
});

test('a model that `view` serves is patched too', async ({ page, files }) => {
  const [path] = files(riggedGltf());
  const server = await startViewer([path, '--no-open']);
  try {
    const viewer = new Viewer(page, server.url);
    await viewer.open('view=normal');
    await viewer.tab('Check');
    await viewer.button('Preview the fix').click();
    const { bytes } = await viewer.save('Save fixed model');
    expect(bytes).toEqual(await commandOutput('check rig.gltf --fix -o out.glb'));
  } finally {
    await server.stop();
  }
});
