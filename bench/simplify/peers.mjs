// What gltfpack and glTF-Transform make of a model.
import { execFileSync } from 'node:child_process';
import { join } from 'node:path';
import { NodeIO } from '@gltf-transform/core';
import { ALL_EXTENSIONS, EXTTextureWebP } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { MeshoptDecoder } from 'meshoptimizer';
import sharp from 'sharp';
import { ROOT } from '../../scripts/project.mjs';

const GLTFPACK = join(ROOT, 'node_modules/gltfpack/cli.js');
const GLTF_TRANSFORM = join(ROOT, 'node_modules/@gltf-transform/cli/bin/cli.js');

const run = (...args) => execFileSync(process.execPath, args.map(String), { stdio: 'pipe' });

/** A copy with plain geometry, since gltfpack reads no Draco. With a side, its maps become WebP of at most that. */
export async function prepare(model, output, side) {
  const io = new NodeIO().registerExtensions(ALL_EXTENSIONS).registerDependencies({
    'draco3d.decoder': await draco.createDecoderModule(),
    'meshopt.decoder': MeshoptDecoder,
  });
  const document = await io.read(model);
  for (const extension of document.getRoot().listExtensionsUsed())
    if (/draco|meshopt/.test(extension.extensionName)) extension.dispose();
  const textures = side ? document.getRoot().listTextures() : [];
  for (const texture of textures) {
    const fit = { width: side, height: side, fit: 'inside', withoutEnlargement: true };
    texture.setImage(await sharp(texture.getImage()).resize(fit).webp().toBuffer());
    texture.setMimeType('image/webp').setURI('');
    document.createExtension(EXTTextureWebP).setRequired(true);
  }
  await io.write(output, document);
}

/** `-af 0` keeps a clip's keys, since resampling would move a quick pose by more than all else does. */
export const gltfpack = (input, output, ratio, ...flags) =>
  run(GLTFPACK, '-i', input, '-o', output, '-si', ratio, '-sv', '-sp', '-af', 0, ...flags);

export const optimize = (input, output) =>
  run(
    GLTF_TRANSFORM,
    'optimize',
    input,
    output,
    '--compress',
    'meshopt',
    '--texture-compress',
    'webp',
    '--texture-size',
    1024,
  );
