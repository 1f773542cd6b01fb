import { createHash } from 'node:crypto';
import { readdirSync, readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Logger, NodeIO } from '@gltf-transform/core';
import {
  ALL_EXTENSIONS,
  EXTMeshoptCompression,
  KHRDracoMeshCompression,
} from '@gltf-transform/extensions';
import { MeshoptDecoder } from 'meshoptimizer';
import { describe, expect, test } from 'vitest';
import { corpusPath, hasCorpus } from '../../../../test/corpus.js';
import { useDevice } from '../../../../test/gpu.js';
import { filesOf, load } from '../../../../test/load.js';
import {
  byCorner,
  bytesOf,
  dataUri,
  GltfBuilder,
  quadGlb,
  solidPng,
  validatorErrors,
} from '../../../../test/models.js';
import { diskFiles } from '../../../cli/io/disk-files.js';
import { remapAttribute } from '../../../scene/geometry.js';
import { scenePrimitives } from '../../../scene/scene.js';
import { createTangentGenerator } from '../../../tangents/index.js';
import { tangents } from '../../gltf-transform.js';
import { loadScene } from '../../load-scene.js';
import { writeGlb } from '../container.js';
import { addModelTangents, openModel } from './edit.js';
import { saveModel } from './save.js';

const generator = await createTangentGenerator(await useDevice());
await MeshoptDecoder.ready;
const io = new NodeIO()
  .setLogger(new Logger(Logger.Verbosity.SILENT))
  .registerExtensions(ALL_EXTENSIONS)
  .registerDependencies({ 'meshopt.decoder': MeshoptDecoder });

async function rewrite(path, files, options?) {
  const model = await openModel(path, files);
  const reports = await addModelTangents(model, generator, options);
  const { json, binary, warnings } = await saveModel(model);
  return { reports, json, warnings, glb: writeGlb(json, binary) };
}

/** The result for the first of `files`, which must be valid, as glTF-Transform reads it. */
async function convert(files, options?) {
  const result = await rewrite(Object.keys(files)[0], filesOf(files), options);
  expect(await validatorErrors(result.glb)).toEqual([]);
  const root = (await io.readBinary(result.glb)).getRoot();
  return { ...result, root, primitives: root.listMeshes()[0].listPrimitives() };
}

const corners = (primitive, semantic: string, owner = primitive) => {
  const accessor = owner.getAttribute(semantic);
  const values = byCorner(
    accessor.getArray(),
    accessor.getElementSize(),
    primitive.getIndices().getArray(),
  );
  return values.map((value) => value + 0);
};

// On the mirrored quad, U runs to −X on the left and +X on the right, and green is +Y on both.
const LEFT = [-1, 0, 0, -1];
const RIGHT = [1, 0, 0, 1];
const QUAD_TANGENTS = [LEFT, LEFT, LEFT, RIGHT, RIGHT, RIGHT]
  .flat()
  .map((value) => expect.closeTo(value, 5));

test('split vertices carry every attribute and morph target, in its own type', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  const colors = Uint8Array.from({ length: 16 }, (_, i) => i);
  quad.attributes.COLOR_0 = gltf.accessor('VEC4', colors, { normalized: true });
  const deltas = [1, 2, 3, 0, 0, 0, 0, 0, 0, 0, 0, 0];
  const sparse = {
    count: 1,
    indices: { bufferView: gltf.view(Uint16Array.of(0)), componentType: 5123 },
    values: { bufferView: gltf.view(Float32Array.of(1, 2, 3)) },
  };
  const targets = [{}, { bufferView: undefined, sparse }].map((fields) => ({
    POSITION: gltf.accessor('VEC3', deltas, fields),
  }));
  const { primitives, reports, json } = await convert({
    'a.gltf': gltf.finish([{ ...quad, targets }]),
  });

  const [primitive] = primitives;
  const order = [0, 1, 2, 0, 3, 1];
  expect(reports).toEqual([
    { mesh: '0', primitive: 0, status: 'done', detail: 'from TEXCOORD_0; 2 vertices split' },
  ]);
  expect(corners(primitive, 'TANGENT')).toEqual(QUAD_TANGENTS);
  expect(corners(primitive, 'COLOR_0')).toEqual(byCorner(colors, 4, order));
  for (const target of primitive.listTargets())
    expect(corners(primitive, 'POSITION', target)).toEqual(
      byCorner(Float32Array.from(deltas), 3, order),
    );
  // The tangents, and their displacements in each target.
  expect(json.accessors).toHaveLength(gltf.json.accessors.length + 3);
  expect(json.accessors[targets[1].POSITION].sparse.count).toBe(2);
});

test('everything else in the JSON, and the images’ bytes, stay as they were', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  const tag = { name: 'kept', extras: { list: [1, { bufferView: 0 }] } };
  Object.assign(gltf.json.accessors[0], tag);
  const unused = gltf.accessor('SCALAR', [7, 8], tag);
  const samplers = [
    { input: gltf.accessor('SCALAR', [0]), output: gltf.accessor('VEC3', [1, 2, 3]) },
  ];
  const rest = {
    asset: { version: '2.0', generator: 'someone', copyright: 'theirs' },
    extras: 'text',
    extensionsUsed: ['KHR_materials_sheen'],
    nodes: [{ mesh: 0, matrix: [0, 1, 0, 0, -1, 0, 0, 0, 0, 0, 1, 0, 0.1, 0, 0, 1] }, tag],
    animations: [{ samplers, channels: [{ sampler: 0, target: { node: 1, path: 'scale' } }] }],
    materials: [
      { normalTexture: { index: 0 }, extensions: { KHR_materials_sheen: { extras: 1 } } },
    ],
    textures: [{ source: 0, sampler: 0, ...tag }, { source: 0 }],
    samplers: [tag],
  };
  const image = solidPng(1, 2, 3);
  const model = gltf.finish([{ ...quad, material: 0, extras: 5 }], {
    ...rest,
    images: [{ uri: 'a.png', ...tag }],
  });
  const { json, root } = await convert({ 'a.gltf': model, 'a.png': image });

  for (const [key, value] of Object.entries(rest)) expect(json[key]).toEqual(value);
  for (const part of [json.images[0], json.accessors[0], json.accessors[unused]])
    expect(part).toMatchObject(tag);
  expect(json.meshes[0].primitives[0].extras).toBe(5);
  expect([...root.listTextures()[0].getImage()]).toEqual([...image]);
  expect([...root.listAnimations()[0].listSamplers()[0].getOutput().getArray()]).toEqual([1, 2, 3]);
});

test('tangents come from the normal map’s UV set, and a strip that splits becomes a list', async () => {
  const gltf = new GltfBuilder();
  const { TEXCOORD_0, ...attributes } = gltf.mirroredQuad().attributes;
  Object.assign(attributes, {
    TEXCOORD_0: gltf.accessor('VEC2', Array(8).fill(0)),
    TEXCOORD_1: TEXCOORD_0,
  });
  const indices = gltf.accessor('SCALAR', Uint8Array.of(2, 0, 1, 3));
  const model = gltf.finish([{ attributes, indices, mode: 5, material: 0 }], {
    materials: [{ normalTexture: { index: 0, texCoord: 1 } }],
    textures: [{ source: 0 }],
    images: [{ uri: dataUri(solidPng(128, 128, 255)) }],
  });
  const [primitive] = (await convert({ 'a.gltf': model })).primitives;
  expect(primitive.getMode()).toBe(4);
  expect(corners(primitive, 'TANGENT')).toEqual(QUAD_TANGENTS);
});

test('tangents follow a variant’s normal map, where the default material has none', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  quad.attributes.TEXCOORD_1 = quad.attributes.TEXCOORD_0;
  quad.attributes.TEXCOORD_0 = gltf.accessor('VEC2', Array(8).fill(0));
  const extensions = { KHR_materials_variants: { mappings: [{ material: 0, variants: [0] }] } };
  const json = gltf.finish([{ ...quad, extensions }], {
    extensionsUsed: ['KHR_materials_variants'],
    extensions: { KHR_materials_variants: { variants: [{ name: 'bumpy' }] } },
    materials: [{ normalTexture: { index: 0, texCoord: 1 } }],
    textures: [{ source: 0 }],
    images: [{ uri: dataUri(solidPng(128, 128, 255)) }],
  });
  const [patched] = (await convert({ 'a.gltf': json })).primitives;
  const document = await io.readJSON({ json, resources: {} });
  await document.transform(tangents(generator));
  for (const primitive of [patched, ...document.getRoot().listMeshes()[0].listPrimitives()])
    expect(corners(primitive, 'TANGENT')).toEqual(QUAD_TANGENTS);
});

test('shared accessors: duplicates still share, a part takes only its vertices, lines keep theirs', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  const part = { ...quad, indices: gltf.accessor('SCALAR', Uint16Array.of(0, 3, 1)) };
  gltf.json.bufferViews.slice(0, 3).forEach((view) => (view.byteStride = view.byteLength / 4));
  const { json, primitives, reports } = await convert({
    'a.gltf': gltf.finish([quad, quad, part, { ...quad, mode: 1 }]),
  });
  const [one, duplicate, , lines] = json.meshes[0].primitives;
  expect(duplicate).toEqual(one);
  expect(lines).toEqual({ ...quad, mode: 1 });
  expect(primitives.map((each) => each.getAttribute('POSITION').getCount())).toEqual([6, 6, 3, 4]);
  expect(corners(primitives[2], 'POSITION')).toEqual([0, 0, 0, 1, 0, 0, 0, 1, 0]);
  expect(reports[3]).toMatchObject({ status: 'skipped', detail: 'it is points or lines' });
});

test('existing tangents stay unless overwritten', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  quad.attributes.TANGENT = gltf.accessor('VEC4', Array(4).fill([0, 1, 0, 1]).flat());
  const files = { 'a.gltf': gltf.finish([quad]) };
  const kept = await convert(files);
  expect(kept.reports[0].detail).toBe('it already has tangents');
  expect(corners(kept.primitives[0], 'TANGENT').slice(0, 4)).toEqual([0, 1, 0, 1]);
  const replaced = await convert(files, { overwrite: true });
  expect(corners(replaced.primitives[0], 'TANGENT')).toEqual(QUAD_TANGENTS);
  expect(replaced.json.bufferViews).toHaveLength(5);
});

test('a morph target’s tangent displacements are made anew with the tangents', async () => {
  const gltf = new GltfBuilder();
  const quad = gltf.mirroredQuad();
  quad.attributes.TANGENT = gltf.accessor('VEC4', Array(4).fill([0, 1, 0, 1]).flat());
  // The corner at +X rises by 1, which turns the right triangle's tangent by 45°.
  const target = {
    POSITION: gltf.accessor('VEC3', [...Array(9).fill(0), 0, 1, 0]),
    TANGENT: gltf.accessor('VEC3', Array(12).fill(0.5)),
  };
  const files = { 'a.gltf': gltf.finish([{ ...quad, targets: [target] }]) };
  const [primitive] = (await convert(files, { overwrite: true })).primitives;
  const turn = [Math.SQRT1_2 - 1, Math.SQRT1_2, 0];
  expect(corners(primitive, 'TANGENT', primitive.listTargets()[0])).toEqual(
    [...Array(9).fill(0), ...turn, ...turn, ...turn].map((value) => expect.closeTo(value, 5)),
  );
});

test('meshopt stays', async () => {
  const { json, primitives } = await convert({ 'a.glb': await quadGlb(EXTMeshoptCompression) });
  expect(json.bufferViews.every((view) => view.extensions.EXT_meshopt_compression)).toBe(true);
  expect(corners(primitives[0], 'TANGENT')).toEqual(QUAD_TANGENTS);
});

test('Draco is decoded rather than encoded a second time', async () => {
  const original = await quadGlb(KHRDracoMeshCompression);
  const { json, glb, warnings } = await convert({ 'a.glb': original });
  expect([json.extensionsRequired, json.bufferViews.length]).toEqual([undefined, 5]);
  expect(warnings).toEqual([expect.stringContaining('without Draco')]);
  const positions = async (bytes) => {
    const { primitive } = (await load({ 'a.glb': bytes })).instances[0];
    return byCorner(primitive.positions, 3, primitive.indices);
  };
  expect(await positions(glb)).toEqual(await positions(original));
});

test('the glTF-Transform transform', async () => {
  const document = await io.readBinary(await quadGlb());
  const reports = [];
  await document.transform(tangents(generator, { onReport: (report) => reports.push(report) }));
  expect(reports).toMatchObject([{ status: 'done' }]);
  expect(corners(document.getRoot().listMeshes()[0].listPrimitives()[0], 'TANGENT')).toEqual(
    QUAD_TANGENTS,
  );
  expect(document.getRoot().listAccessors()).toHaveLength(5);
  expect(await validatorErrors(await io.writeBinary(document))).toEqual([]);
});

test('an OBJ becomes a glTF that shades the same way up, with its image’s own bytes', async () => {
  const image = solidPng(128, 128, 255);
  const { primitives, root } = await convert({
    'a.obj':
      'mtllib a.mtl\nv 0 0 0\nv 0 1 0\nv -1 0 0\nv 1 0 0\nvt 0 0\nvt 0 1\nvt 1 0\nvn 0 0 2\nf 1/1/1 2/2/1 3/3/1\nf 1/1/1 4/3/1 2/2/1',
    'a.mtl': 'newmtl wall\nKd 2 1 1\nbump -s 2 2 a.png\nmap_Ks b.tga',
    'a.png': image,
    'b.tga': readFileSync(new URL('../../../../test/images/color.tga', import.meta.url)),
  });
  expect(corners(primitives[0], 'TANGENT')).toEqual(QUAD_TANGENTS);
  expect([...root.listMaterials()[0].getNormalTexture().getImage()]).toEqual([...image]);
  expect(root.listTextures().map((texture) => texture.getMimeType())).toEqual([
    'image/png',
    'image/png',
  ]);
});

test('a PNG that replaces a WebP needs no extension', async () => {
  const gltf = new GltfBuilder();
  const files = filesOf({
    'a.gltf': gltf.finish([gltf.mirroredQuad()], {
      extensionsUsed: ['EXT_texture_webp'],
      textures: [{ extensions: { EXT_texture_webp: { source: 0 } } }],
      images: [{ bufferView: gltf.view(bytesOf('RIFF....WEBP')), mimeType: 'image/webp' }],
    }),
  });
  const model = await openModel('a.gltf', files);
  model.images[0].bytes = solidPng(9);
  const { json, binary } = await saveModel(model);
  expect([json.textures, json.extensionsUsed]).toEqual([[{ source: 0 }], undefined]);
  expect(await validatorErrors(writeGlb(json, binary))).toEqual([]);
});

test('an unknown extension is refused by name', async () => {
  const gltf = new GltfBuilder();
  const model = gltf.finish([gltf.mirroredQuad()], { extensionsUsed: ['ACME_outline'] });
  await expect(convert({ 'a.gltf': model })).rejects.toThrow(/^a.gltf: it uses ACME_outline/);
});

describe.skipIf(!hasCorpus)('the corpus', () => {
  const names = hasCorpus ? readdirSync(corpusPath(), { recursive: true }) : [];

  test.each(names.filter((name) => /\.(gltf|glb|obj)$/.test(name)))(
    '%s keeps its triangles and gains no validator error',
    async (name) => {
      const path = corpusPath(name);
      const { glb } = await rewrite(path, diskFiles(path), { overwrite: true });
      const read = async (file: string) =>
        new Uint8Array(readFileSync(resolve(path, '..', decodeURI(file))));
      const known = name.endsWith('.obj') ? [] : await validatorErrors(await read(path), read);
      expect((await validatorErrors(glb)).filter((code) => !known.includes(code))).toEqual([]);

      const summary = (scene) =>
        scenePrimitives(scene).map(({ positions, uvSets, indices }) =>
          [
            remapAttribute(positions, 3, indices),
            ...uvSets.map((uvs) => remapAttribute(uvs, 2, indices)),
          ].map((values) => createHash('sha1').update(values).digest('hex')),
        );
      const options = { textures: false };
      expect(summary(await load({ 'a.glb': glb }, options))).toEqual(
        summary(await loadScene(path, diskFiles(path), options)),
      );
    },
  );
});

describe('morph targets of a model with no tangents', () => {
  function morphed(...moves) {
    const gltf = new GltfBuilder();
    const quad = gltf.mirroredQuad();
    return {
      gltf,
      quad,
      targets: moves.map((move) => ({ POSITION: gltf.accessor('VEC3', move) })),
    };
  }
  const SHIFT = Array(4).fill([1, 2, 3]).flat();
  const sin = Math.sin(Math.PI / 3);
  const cos = 0.5;
  /** Turns the quad, whose corners lie at x = 0, 0, −1 and 1, by 60° about Y. */
  const TURN = [0, 0, -1, 1].flatMap((x) => [x * cos - x, 0, -x * sin]);
  const near = (values) => values.flat().map((value) => expect.closeTo(value, 5));

  test('get tangent displacements if one turns the surface', async () => {
    const { gltf, quad, targets } = morphed(TURN, SHIFT);
    targets[0].NORMAL = gltf.accessor(
      'VEC3',
      Array(4)
        .fill([sin, 0, cos - 1])
        .flat(),
    );
    const [primitive] = (await convert({ 'a.gltf': gltf.finish([{ ...quad, targets }]) }))
      .primitives;
    const [turned, shifted] = primitive
      .listTargets()
      .map((each) => corners(primitive, 'TANGENT', each));
    expect(turned).toEqual(
      near([...Array(3).fill([0.5, 0, sin]), ...Array(3).fill([-0.5, 0, -sin])]),
    );
    expect(shifted).toEqual(Array(18).fill(0));
  });

  test('get none if they only shift it', async () => {
    const { gltf, quad, targets } = morphed(SHIFT);
    const { json } = await convert({ 'a.gltf': gltf.finish([{ ...quad, targets }]) });
    expect(Object.keys(json.meshes[0].primitives[0].targets[0])).toEqual(['POSITION']);
  });

  test.each(['flat', 'smooth'])('get displacements of %s normals', async (normals) => {
    const { gltf, quad, targets } = morphed(TURN);
    delete quad.attributes.NORMAL;
    const { primitives } = await convert(
      { 'a.gltf': gltf.finish([{ ...quad, targets }]) },
      { normals },
    );
    const [primitive] = primitives;
    expect(corners(primitive, 'TANGENT')).toEqual(QUAD_TANGENTS);
    expect(corners(primitive, 'NORMAL', primitive.listTargets()[0])).toEqual(
      near(Array(6).fill([sin, 0, cos - 1])),
    );
  });
});

test.each([
  ['flat', [-1, -1, -1, 1, 1, 1]],
  ['smooth', [0, 0, -1, 0, 1, 0]],
])('%s normals are made for a roof that has none', async (normals, sides) => {
  const gltf = new GltfBuilder();
  const { attributes, ...quad } = gltf.mirroredQuad();
  const POSITION = gltf.accessor('VEC3', [0, 0, 1, 0, 1, 1, -1, 0, 0, 1, 0, 0]);
  const roofs = [{ POSITION, TEXCOORD_0: attributes.TEXCOORD_0 }, { POSITION }];
  const file = gltf.finish(roofs.map((attributes) => ({ ...quad, attributes })));
  const { primitives, reports } = await convert({ 'a.gltf': file }, { normals });
  expect(reports.map(({ status }) => status)).toEqual(['done', 'skipped']);
  const expected = sides.flatMap((side) =>
    side ? [side * Math.SQRT1_2, 0, Math.SQRT1_2] : [0, 0, 1],
  );
  for (const primitive of primitives)
    expect(corners(primitive, 'NORMAL')).toEqual(expected.map((value) => expect.closeTo(value, 5)));
});
