import { NodeIO } from '@gltf-transform/core';
import { KHRDracoMeshCompression } from '@gltf-transform/extensions';
import draco from 'draco3dgltf';
import { expect, test } from 'vitest';
import { filesOf, load } from '../../../../../test/load.js';
import { grid } from '../../../../../test/meshes.js';
import { byCorner, GltfBuilder, validatorErrors } from '../../../../../test/models.js';
import { degreesBetween } from '../../../../../test/reference.js';
import { createCpuTangentGenerator } from '../../../../tangents/cpu/generator.js';
import { writeGlb } from '../../container.js';
import { addModelTangents, openModel } from '../edit.js';
import { saveModel } from '../save.js';

const generator = await createCpuTangentGenerator();

/** A wavy sheet whose UVs are mirrored down the middle. A morph target doubles it about the origin. */
function sheet(morphs = false) {
  const { positions, normals, uvs, indices } = grid(24, 24, (s, t) => {
    const slope = 0.7 * Math.cos(7 * s + 3 * t);
    const normal = [-slope, (-3 / 7) * slope, 1].map((v, _, all) => v / Math.hypot(...all));
    return [s, t, 0.1 * Math.sin(7 * s + 3 * t), ...normal, Math.abs(s - 0.5), t * t + t];
  });
  const gltf = new GltfBuilder();
  const attributes = {
    POSITION: gltf.accessor('VEC3', [...positions]),
    NORMAL: gltf.accessor('VEC3', [...normals]),
    TEXCOORD_0: gltf.accessor('VEC2', [...uvs]),
  };
  const targets = morphs ? [{ POSITION: attributes.POSITION }] : undefined;
  return gltf.finish([
    { attributes, targets, indices: gltf.accessor('SCALAR', Uint16Array.from(indices)) },
  ]);
}

async function compressedByGltfTransform() {
  const io = new NodeIO()
    .registerExtensions([KHRDracoMeshCompression])
    .registerDependencies({ 'draco3d.encoder': await draco.createEncoderModule() });
  const document = await io.readJSON({ json: sheet(), resources: {} });
  const [buffer, ...others] = document.getRoot().listBuffers();
  for (const accessor of document.getRoot().listAccessors()) accessor.setBuffer(buffer);
  for (const other of others) other.dispose();
  document.createExtension(KHRDracoMeshCompression).setRequired(true);
  return io.writeBinary(document);
}

const primitiveOf = async (file) => (await load({ file })).instances[0].primitive;

/** Compresses a model, and checks that its tangents are those of the mesh that a decoder gives. */
async function compress(file) {
  const model = await openModel('file', filesOf({ file }));
  await addModelTangents(model, generator, { draco: true });
  const { json, binary, warnings } = await saveModel(model);
  const glb = writeGlb(json, binary);
  expect([await validatorErrors(glb), warnings]).toEqual([[], []]);
  expect(json.extensionsRequired).toEqual(['KHR_draco_mesh_compression']);

  const primitive = await primitiveOf(glb);
  const { positions, tangents, indices, uvSets } = primitive;
  const [{ attributes, indices: indexAccessor }] = json.meshes[0].primitives;
  expect(json.accessors[attributes.POSITION].count).toBe(positions.length / 3);
  expect(json.accessors[indexAccessor].count).toBe(indices.length);
  const [exact] = await generator.generateBatch([{ ...primitive, uvs: uvSets[0] }]);
  indices.forEach((vertex, corner) => {
    const actual = byCorner(tangents, 4, [vertex]);
    const expected = byCorner(exact.tangents, 4, [exact.indices[corner]]);
    expect(actual[3]).toBe(expected[3]);
    // Half of a 14-bit step on each of three axes.
    expect(degreesBetween(actual.slice(0, 3), expected.slice(0, 3))).toBeLessThan(0.0065);
  });
  return { glb, primitive };
}

test('a Draco model stays small, and its vertices stay where they were', async () => {
  const original = await compressedByGltfTransform();
  const { glb, primitive } = await compress(original);
  expect(glb.length).toBeLessThan(2 * original.length);
  const vertices = ({ positions, normals, uvSets, indices }) =>
    [...indices]
      .map((i) => [
        ...byCorner(positions, 3, [i]),
        ...byCorner(normals, 3, [i]),
        ...byCorner(uvSets[0], 2, [i]),
      ])
      .sort((a, b) => a[0] - b[0] || a[1] - b[1])
      .flat();
  const before = vertices(await primitiveOf(original));
  expect(
    Math.max(...vertices(primitive).map((value, i) => Math.abs(value - before[i]))),
  ).toBeLessThan(1e-6);
});

test('morph targets keep their vertices', async () => {
  const { positions, morphTargets } = (await compress(sheet(true))).primitive;
  const errors = positions.map((value, i) => Math.abs(value - morphTargets[0].positions[i]));
  // Half of a 16-bit step.
  expect(Math.max(...errors)).toBeLessThan(8e-6);
});
