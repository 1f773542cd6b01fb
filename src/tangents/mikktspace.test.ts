// Each host is run with the `mikktspace` package and then with us in its place.
import { Document, Logger } from '@gltf-transform/core';
import { tangents, unweld as unweldDocument } from '@gltf-transform/functions';
import * as original from 'mikktspace';
import { BufferAttribute, BufferGeometry } from 'three';
import { computeMikkTSpaceTangents } from 'three/addons/utils/BufferGeometryUtils.js';
import { expect, test } from 'vitest';
import { irregular, torus, unweld } from '../../test/meshes.js';
import { missedCorners } from '../../test/reference.js';
import * as ours from './mikktspace.js';

const geometry = irregular(torus(2000, (u, v) => [Math.abs(u - 0.5), v + u * u]));
const { positions, normals, uvs, indices } = geometry;

function expectSameTangents(actual, expected) {
  expect(actual).toBeInstanceOf(Float32Array);
  expect(actual).toHaveLength(indices.length * 4);
  expect(new Set(expected.filter((_, i) => i % 4 === 3))).toEqual(new Set([1, -1]));
  expect(missedCorners(geometry, actual, expected)).toEqual([]);
}

test('it works with no waiting, and gives the package’s tangents and sign', async () => {
  const corners = Object.values(unweld(geometry));
  const expected = original.generateTangents(...corners);
  expectSameTangents(ours.generateTangents(...corners), expected);
  expectSameTangents(ours.generateTangents(...corners.map((values) => [...values])), expected);
  expect(ours.isReady).toBe(true);
  await expect(ours.ready).resolves.toBeUndefined();
});

test('inside three.js’s computeMikkTSpaceTangents', () => {
  function run(library) {
    const mesh = new BufferGeometry()
      .setAttribute('position', new BufferAttribute(positions, 3))
      .setAttribute('normal', new BufferAttribute(normals, 3))
      .setAttribute('uv', new BufferAttribute(uvs, 2))
      .setIndex(new BufferAttribute(indices, 1));
    return computeMikkTSpaceTangents(mesh, library).attributes.tangent.array;
  }
  expectSameTangents(run(ours), run({ ...original, isReady: true }));
});

test('inside glTF-Transform’s tangents()', async () => {
  async function run({ generateTangents }) {
    const document = new Document().setLogger(new Logger(Logger.Verbosity.SILENT));
    const buffer = document.createBuffer();
    const accessor = (type, array) =>
      document.createAccessor('', buffer).setType(type).setArray(array);
    const primitive = document
      .createPrimitive()
      .setAttribute('POSITION', accessor('VEC3', positions))
      .setAttribute('NORMAL', accessor('VEC3', normals))
      .setAttribute('TEXCOORD_0', accessor('VEC2', uvs))
      .setIndices(accessor('SCALAR', indices));
    document.createMesh().addPrimitive(primitive);
    await document.transform(unweldDocument(), tangents({ generateTangents }));
    return primitive.getAttribute('TANGENT').getArray();
  }
  expectSameTangents(await run(ours), await run(original));
});

test('bad input is named, and no input gives no tangents', () => {
  const none = new Float32Array(0);
  expect(ours.generateTangents(none, none, none)).toEqual(none);
  const nine = new Float32Array(9);
  const six = new Float32Array(6);
  expect(() => ours.generateTangents(nine, six, six)).toThrow('normals has length 6');
  expect(() => ours.generateTangents(nine, nine, six.with(3, NaN))).toThrow('uvs[3] (vertex 1)');
  expect(() => ours.generateTangents(undefined, nine, six)).toThrow('must be a Float32Array');
});
