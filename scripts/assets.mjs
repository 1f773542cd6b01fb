// Remakes assets/: the brick maps, and the default scene as a model file. Run: node scripts/assets.mjs
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { build } from 'esbuild';
import { brickMaps } from './assets/maps.mjs';
import { mtlText, objText } from './assets/obj.mjs';

/** Node 20 cannot import TypeScript, so the module is bundled first. */
async function importSource(path) {
  const entryPoints = [join(import.meta.dirname, path)];
  const { outputFiles } = await build({ entryPoints, bundle: true, format: 'esm', write: false });
  return import(`data:text/javascript,${encodeURIComponent(outputFiles[0].text)}`);
}

const { BRICK_FILES, BRICK_FINISH, BRICK_TILE } = await importSource(
  '../src/formats/scenes/brick.ts',
);
const { cylinder } = await importSource('../src/formats/scenes/shapes.ts');
const write = (name, bytes) => writeFileSync(join(import.meta.dirname, '../assets', name), bytes);

for (const [map, bytes] of Object.entries(await brickMaps(BRICK_TILE)))
  write(BRICK_FILES[map], bytes);
write('cylinder.obj', objText(cylinder(), 'cylinder.mtl'));
write('cylinder.mtl', mtlText(BRICK_FINISH, BRICK_FILES));
