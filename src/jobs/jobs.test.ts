import { describe, expect, test } from 'vitest';
import { useDevice } from '../../test/gpu.js';
import { filesOf, near } from '../../test/load.js';
import { validatorErrors } from '../../test/models.js';
import { riggedFbx, riggedGltf, rigOf } from '../../test/rigged-model.js';
import { pack, unpack } from '../formats/transfer.js';
import { bakeJob } from './bake.js';
import { fixModelJob } from './fix-model.js';
import { loadModel, type Model } from './model.js';
import { simplifyJob } from './simplify.js';

const device = await useDevice();
const open = (files) => loadModel(Object.keys(files)[0], filesOf(files));
/** As it arrives in a worker or a page. */
const sent = async (model) =>
  unpack(await new Blob(pack(model) as BlobPart[]).arrayBuffer()) as Model;

const baked = (unwrap: boolean) => async (low) =>
  (
    await bakeJob(
      {
        low,
        high: structuredClone(low.scene),
        options: { size: 64, overwriteTangents: true },
        unwrap,
        paths: {},
        glb: 'a.glb',
      },
      { device },
    )
  ).files[0][1];

const JOBS = {
  fix: async (model) => (await fixModelJob({ model }, {})).bytes,
  bake: baked(false),
  'unwrap and bake': baked(true),
  async simplify(model) {
    const options = {
      output: 'a.glb',
      colorFormat: 'png',
      uvs: 'keep',
      size: 64,
      compare: false,
    } as const;
    return (await simplifyJob({ model, options }, { device })).files[0][1];
  },
};

describe.each([
  ['glTF', riggedGltf, { joints: [['hip', 'knee']], clips: ['walk'] }],
  ['FBX', riggedFbx, { joints: [expect.arrayContaining(['knee'])] }],
])('a rigged %s', (_, files, rig) => {
  test.each(Object.keys(JOBS))('keeps its rig through %s, on any thread', async (name) => {
    const glb = await JOBS[name](await open(files()));
    expect(await validatorErrors(glb)).toEqual([]);
    const found = await rigOf(glb);
    expect(found).toMatchObject({ ...rig, hasWeights: true });
    // U runs along X in the rest pose, wherever the joint has turned it.
    if (name === 'fix' || name === 'bake') expect(found.tangent).toEqual(near([1, 0, 0, 1]));
    expect(await JOBS[name](await sent(await open(files())))).toEqual(glb);
  });
});

test('a glTF that cannot be patched is written anew with a warning, or refused', async () => {
  const files = riggedGltf();
  const json = JSON.parse(new TextDecoder().decode(files['rig.gltf']));
  const model = await open({ ...files, 'rig.gltf': { ...json, extensionsUsed: ['ACME_fur'] } });
  await expect(fixModelJob({ model, mustPatch: true }, {})).rejects.toThrow('ACME_fur');
  const { bytes, warnings } = await fixModelJob({ model }, {});
  expect(warnings).toContainEqual(expect.stringMatching(/ACME_fur.*written anew/));
  expect(await rigOf(bytes)).toMatchObject({ clips: ['walk'], hasWeights: true });
});
