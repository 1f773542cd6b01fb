// Whatever a command drops from a model, it must name. TANGENTRY_INVENTORY sets how many files are
// generated, and makes the slower commands take every small file of the corpus too.
import { existsSync, readdirSync, statSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { diskFiles } from '../src/cli/io/disk-files.js';
import { addModelTangents, openModel } from '../src/formats/gltf/write/edit.js';
import { bakeJob } from '../src/jobs/bake.js';
import { fixModelJob } from '../src/jobs/fix-model.js';
import { loadModel } from '../src/jobs/model.js';
import { encodeEdited } from '../src/jobs/save-model.js';
import { simplifyJob } from '../src/jobs/simplify.js';
import { createCpuTangentGenerator } from '../src/tangents/cpu/generator.js';
import { corpusPath } from './corpus.js';
import { richFbx } from './fbx-scenes.js';
import { binaryFbx } from './fbx-writer.mjs';
import { fbxInventory, gltfInventory, silentLosses } from './inventory.js';
import { filesOf } from './load.js';
import { validatorErrors } from './models.js';
import { randomGltf } from './random-gltf.js';

const THOROUGH = Number(process.env.TANGENTRY_INVENTORY ?? 0);

/** Each gives the GLB that it writes, and all that it tells the user. */
const COMMANDS = {
  async tangents(path, files) {
    const model = await openModel(path, files);
    await addModelTangents(model, await createCpuTangentGenerator());
    const { bytes, warnings } = await encodeEdited(model);
    return { bytes, messages: [...model.warnings, ...warnings] };
  },
  async 'check --fix'(path, files) {
    const model = await loadModel(path, files);
    const { bytes, warnings } = await fixModelJob({ model }, {});
    return { bytes, messages: [...model.scene.warnings, ...warnings] };
  },
  async 'bake --glb'(path, files) {
    const low = await loadModel(path, files);
    const lacksUvs = low.scene.instances.some(({ primitive }) => primitive.uvSets.length === 0);
    const unwrap = lacksUvs || path === 'a.fbx';
    const options = { size: 32, maps: ['baseColor'] };
    const {
      files: [[, bytes]],
      report,
    } = await bakeJob(
      {
        low,
        high: structuredClone(low.scene),
        options,
        unwrap,
        paths: {},
        glb: 'a.glb',
      },
      {},
    );
    return { bytes, messages: [...low.scene.warnings, ...report.warnings] };
  },
  async simplify(path, files) {
    const model = await loadModel(path, files);
    const options = {
      output: 'a.glb',
      colorFormat: 'png',
      ratio: 0.9,
      size: 64,
      compare: false,
    } as const;
    const {
      files: [[, bytes]],
      report,
    } = await simplifyJob({ model, options }, {});
    const [{ warnings, notes }] = report.levels;
    return {
      bytes,
      messages: [...model.scene.warnings, ...report.warnings, ...warnings, ...notes],
    };
  },
};

async function expectNoSilentLoss(command: string, path: string, files) {
  const input = await files.read(path);
  const before = path.endsWith('.fbx') ? await fbxInventory(input) : gltfInventory(input);
  const { bytes, messages } = await COMMANDS[command](path, files);
  expect(silentLosses(before, gltfInventory(bytes), messages)).toEqual([]);
  // A patched file keeps the errors that it had.
  const inherited = path.endsWith('.glb') ? await validatorErrors(input) : [];
  expect((await validatorErrors(bytes)).filter((code) => !inherited.includes(code))).toEqual([]);
}

function corpusFiles(folder: string, mostBytes: number): string[] {
  const root = corpusPath(folder);
  return (existsSync(root) ? readdirSync(root) : [])
    .filter(
      (name) =>
        /(\.glb|_7\d+_\w+\.fbx)$/.test(name) && statSync(`${root}/${name}`).size < mostBytes,
    )
    .map((name) => `${folder}/${name}`);
}

test('the inventory notices a loss, unless it is named', () => {
  const json = { ...randomGltf(1), animations: [{ name: 'walk' }] };
  const [before, after] = [json, { ...json, animations: [] }].map((each) =>
    gltfInventory(Buffer.from(JSON.stringify(each))),
  );
  expect(silentLosses(before, after, ['something else'])).toEqual(['clip walk']);
  expect(silentLosses(before, after, ['"walk" was left out'])).toEqual([]);
});

describe.each(Object.keys(COMMANDS))('%s names all that it drops', (command) => {
  const isQuick = command === 'tangents' || THOROUGH > 0;
  test.each(Array.from({ length: THOROUGH || 4 }, (_, i) => i + 1))(
    'from generated glTF %i',
    (seed) => expectNoSilentLoss(command, 'a.gltf', filesOf({ 'a.gltf': randomGltf(seed) })),
  );

  test('from a generated FBX', () =>
    expectNoSilentLoss(command, 'a.fbx', filesOf({ 'a.fbx': binaryFbx(richFbx()) })));

  const rigs = corpusFiles('../corpus-extra/fbx-rigs', Infinity);
  const names = isQuick
    ? [...rigs, ...corpusFiles('fbx', 2e5), ...corpusFiles('gltf', 7e5)]
    : rigs.filter((name) => /game_sausage|weight_anim/.test(name));
  test.each(names)('from %s', (name) =>
    expectNoSilentLoss(command, corpusPath(name), diskFiles(corpusPath(name))),
  );
});
