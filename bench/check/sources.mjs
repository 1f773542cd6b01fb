// The maps of known convention that faults are put into.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { readImage, readScene } from '../../src/cli/io/input.js';
import { createScene, encodeGlb } from '../../src/formats/index.js';
import { convertMap } from '../../src/maps/index.js';
import { primitivesByNormalMap } from '../../src/maps/scene-maps.js';
import { bakeCase, bakePair } from '../../test/check-bakes.js';
import { createRng, normalsOf, reliefCase } from '../../test/check-reliefs.js';
import { corpusPath, hasCorpus } from '../../test/corpus.js';
import { repaint } from '../../test/maps.js';

const COUNTS = { reliefs: 135, bakes: 24, blender: 4 };

const IMAGES = [
  'maps/brickwall_albedo.png',
  'maps/brickwall_height.png',
  'maps/toybox_height.png',
  'cylinder/diffuse.DDS',
  'cylinder/original-render.png',
  'gltf/TwoSidedPlane/TwoSidedPlane_BaseColor.png',
];

/** Those whose normal maps are present. glTF says that green points up. */
const MAPPED_MODELS = [
  'AlphaBlendModeTest.glb',
  'Box With Spaces/Box With Spaces.gltf',
  'ClearcoatWicker.glb',
  'GlamVelvetSofa.glb',
  'MaterialsVariantsShoe/MaterialsVariantsShoe.gltf',
  'NormalTangentMirrorTest.glb',
  'NormalTangentTest.glb',
  'TextureTransformMultiTest.glb',
  'TwoSidedPlane/TwoSidedPlane.gltf',
  'WaterBottle/WaterBottle.gltf',
];

/** No threshold was chosen on these. Poly Haven's maps are named for their convention. */
const HELD_OUT = [
  'maps/painted_wooden_stool_nor_gl_1k.jpg',
  'maps/wooden_bookshelf_worn_nor_gl_1k.jpg',
  'maps/wooden_table_02_nor_gl_1k.jpg',
  'heavy/ship/dutch_ship_medium_1k.gltf',
  'heavy/tea-set/tea_set_01_1k.gltf',
  'heavy/whale_cranium.glb',
  'heavy/saxophone_draco.glb',
];

export async function* heights(seed, isChosen) {
  for (let i = 0; i < COUNTS.reliefs; i++) if (isChosen(i)) yield reliefCase(undefined, seed + i);
  for (const [i, name] of (hasCorpus ? IMAGES : []).entries()) {
    if (!isChosen(i)) continue;
    const grey = repaint(await readImage(corpusPath(name)), ([, green]) => [
      green,
      green,
      green,
      1,
    ]);
    yield normalsOf(undefined, name, grey, createRng(seed + i));
  }
}

export async function* bakes(seed, isChosen) {
  for (let i = 0; i < COUNTS.bakes; i++) if (isChosen(i)) yield bakeCase(undefined, seed + i);
}

const BLENDER = process.env.TANGENTRY_BLENDER ?? 'blender';
const hasBlender = () => !spawnSync(BLENDER, ['--version']).error;

function runBlender(script, settings) {
  const flags = ['-b', '--factory-startup', '--python-exit-code', '1', '--python', script];
  const { status, stderr } = spawnSync(BLENDER, [...flags, '--', ...settings]);
  if (status !== 0) throw new Error(`Blender failed: ${stderr}`);
}

/** Blender's maps have no padding, so the clean one is padded from its alpha. */
async function blenderCase(label, mesh, tangentPath, objectPath) {
  const unpadded = await readImage(tangentPath);
  const map = await convertMap(unpadded, { pad: true });
  return { label, mesh, map, unpadded, objectSpace: await readImage(objectPath) };
}

export async function* blender(seed, isChosen) {
  if (!hasCorpus) return;
  const maps = ['tangent', 'object'].map((space) => corpusPath(`bake/blender-${space}.png`));
  yield blenderCase('corpus', await readScene(corpusPath('bake/low.glb')), ...maps);

  const script = corpusPath('../tools/blender-bake.py');
  if (!existsSync(script) || !hasBlender()) return;
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-check-'));
  const [low, high, ...outputs] = ['low.glb', 'high.glb', 'tangent.png', 'object.png'].map((name) =>
    join(folder, name),
  );
  try {
    for (let i = 0; i < COUNTS.blender; i++) {
      if (!isChosen(i)) continue;
      const pair = bakePair(seed + COUNTS.bakes + i);
      writeFileSync(low, await encodeGlb(pair.low));
      writeFileSync(high, await encodeGlb(pair.high));
      ['tangent', 'object'].forEach((space, k) => {
        runBlender(script, [low, high, outputs[k], String(pair.size), '0.2', space]);
      });
      yield blenderCase(pair.label, pair.low, ...outputs);
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

export async function* hardSurface(seed, isChosen) {
  if (!hasBlender()) return;
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-check-'));
  try {
    runBlender('bench/check/hard-surface.py', [folder, String(seed)]);
    const models = readdirSync(folder).filter((name) => name.endsWith('.glb'));
    for (const label of models.filter((_, i) => isChosen(i))) {
      const path = join(folder, label);
      yield {
        label,
        mesh: await readScene(path),
        map: await readImage(path.replace(/glb$/, 'png')),
      };
    }
  } finally {
    rmSync(folder, { recursive: true });
  }
}

async function* mapsIn(folder, names, isChosen) {
  if (!hasCorpus || !existsSync(corpusPath(folder))) return console.error(`Skipped: no ${folder}`);
  for (const [index, name] of names.entries()) {
    if (!isChosen(index)) continue;
    const path = corpusPath(`${folder}/${name}`);
    if (name.endsWith('.jpg')) yield { index, label: name, map: await readImage(path) };
    else {
      for (const [map, primitives] of primitivesByNormalMap(await readScene(path)))
        yield { index, label: `${name} ${map.name}`, map, mesh: createScene(name, primitives) };
    }
  }
}

export const corpus = (_seed, isChosen = () => true) => mapsIn('gltf', MAPPED_MODELS, isChosen);

export const heldOut = (_seed, isChosen) => mapsIn('../corpus-extra', HELD_OUT, isChosen);
