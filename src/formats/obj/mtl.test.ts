import { expect, test } from 'vitest';
import { load } from '../../../test/load.js';
import { solidPng } from '../../../test/models.js';
import { asColorMap } from '../../scene/images/color-maps.js';
import { encodeImage } from '../images/encode-image.js';

const FACE = 'v 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 0\nf 1/1 2/1 3/1\n';
const RED = solidPng(200, 10, 10);
const GREY = solidPng(90);
const NORMAL = solidPng(128, 128, 255);

async function material(statements, files = {}) {
  const library = Buffer.concat([Buffer.from('newmtl wall\n'), Buffer.from(statements)]);
  const scene = await load({
    'm/a.obj': `mtllib a.mtl\nusemtl wall\n${FACE}`,
    'm/a.mtl': library,
    ...files,
  });
  return { ...scene.instances[0].primitive.material, warnings: scene.warnings };
}

test('colours and numbers, in any case', async () => {
  expect(await material('KD 0,5 0.25 1 # blue\r\tKs 0.5\nNs 7.5\nTr 0.25\nKe 0 1 0')).toMatchObject(
    {
      shading: 'phong',
      diffuse: [0.5, 0.25, 1, 0.75],
      specular: [0.5, 0.5, 0.5],
      shininess: 7.5,
      roughness: 0.5,
      emissive: [0, 1, 0],
      alphaMode: 'blend',
      warnings: [],
    },
  );
});

test('a black Kd does not hide its map', async () => {
  expect((await material('Kd 0 0 0\nmap_Kd a.png', { 'm/a.png': RED })).diffuse).toEqual([
    1, 1, 1, 1,
  ]);
});

test('map options, before and after a name with spaces', async () => {
  const line = 'bump -s 2 4 1 -o 0.5 0.25 -clamp on 2 old  bricks.png -bm 0.5';
  const { normalMap, normalScale } = await material(line, { 'm/2 old  bricks.png': NORMAL });
  expect(normalScale).toBe(0.5);
  // The OBJ's v = 0 is our 1, and must land on its 0.25, our 0.75: 4 · 1 − 3.25.
  const transform = { scale: [2, 4], offset: [0.5, -3.25] };
  expect(normalMap).toMatchObject({ wrapU: 'clamp-to-edge', wrapV: 'clamp-to-edge', transform });
});

test.each([
  ['bump', NORMAL, 'normal'],
  ['map_Bump', GREY, 'height'],
  ['map_bump', RED, 'height'],
  ['norm', GREY, 'height'],
])('%s is told by its content', async (keyword, image, kind) => {
  const result = await material(`${keyword} a.png`, { 'm/a.png': image });
  expect(['normal', 'height'].filter((slot) => result[`${slot}Map`])).toEqual([kind]);
  expect(result.warnings).toEqual([expect.stringContaining(`"a.png" was taken as a ${kind} map`)]);
});

test.each([
  ['Tex\\Red Brick.PNG', 'm/tex/red brick.png'],
  ['"red brick.png"', 'm/red brick.png'],
  ['C:\\art\\props\\wall\\old\\a.png', 'm/old/a.png'],
  ['/home/ann/a.png', 'm/a.png'],
  ['\\\\server\\share\\a.png', 'm/a.png'],
  ['file:///D:/art/a%20b.png', 'm/a b.png'],
  ['..\\shared\\a.png', 'shared/a.png'],

  ['100%.png', 'm/100%.png'],
  ['cafe\u0301.png', 'm/caf\u00e9.png'],
  [Buffer.from('\x9cuf.png', 'latin1'), 'm/œuf.png'],
  [Buffer.from('\xf1\xf2\xe5\xed\xe0.png', 'latin1'), 'm/стена.png'],
  [Buffer.from('\x95\x5c.png', 'latin1'), 'm/表.png'],
])('the texture %s is found at %s', async (written, path) => {
  const line = Buffer.concat([Buffer.from('map_Kd '), Buffer.from(written)]);
  expect(await material(line, { [path]: RED })).toMatchObject({
    diffuseMap: { image: { name: path } },
    warnings: [],
  });
});

test('a relative path that is found in another folder gets a note', async () => {
  const { warnings } = await material('map_Kd old/a.png', { 'm/Textures/a.png': RED });
  expect(warnings).toEqual(['m/a.obj: m/Textures/a.png was used for "old/a.png"']);
});

test('opacity, roughness and metalness maps are packed as a material holds them', async () => {
  const files = { 'm/red.png': RED, 'm/grey.png': GREY };
  const result = await material(
    'map_Kd red.png\nmap_d grey.png\nmap_Pr grey.png\nmap_Pm red.png',
    files,
  );
  expect([...result.diffuseMap.image.data.slice(0, 4)]).toEqual([200, 10, 10, 90]);
  expect([...result.metallicRoughnessMap.image.data.slice(1, 3)]).toEqual([90, 200]);
  expect(result).toMatchObject({ alphaMode: 'blend', roughness: 1, metallic: 1 });
});

async function blenderMaterial(statements, header = 'Blender 3.4.1') {
  const library = `# ${header} MTL File: 'None'\nnewmtl wall\n${statements}`;
  return material('', { 'm/a.mtl': library, 'm/red.png': RED, 'm/grey.png': GREY });
}

test.each([
  ['Ns 250\nNi 1.45\nKa 1 1 1\nillum 2', { roughness: 0.5, metallic: 0, shading: 'phong' }],
  ['Ns 225', { roughness: 0.5 }, 'Blender'],
  [
    'Ns 810\nKa 0.75 0.75 0.75\nillum 3',
    { roughness: expect.closeTo(0.1), metallic: 0.75, shading: 'pbr' },
  ],
  [
    'Pr 0.2\nPc 0.5\nPcr 0.25\nPs 0.5\naniso 0\nanisor 0',
    { clearcoat: 0.5, clearcoatRoughness: 0.25, sheenColor: [0.5, 0.5, 0.5] },
  ],
  ['Pr 0\nTf 1 1 1\nNi 1.33', { transmission: 1, ior: 1.33 }],
])('Blender’s %j', async (statements, expected, header) => {
  expect(await blenderMaterial(statements, header)).toMatchObject({ ...expected, warnings: [] });
});

test('Blender’s map_Ns and map_refl are roughness and metalness; anyone else’s are named', async () => {
  const statements = 'map_Ns grey.png\nmap_refl red.png';
  const result = await blenderMaterial(statements);
  expect([...result.metallicRoughnessMap.image.data.slice(1, 3)]).toEqual([90, 200]);
  expect(result).toMatchObject({ roughness: 1, metallic: 1, warnings: [] });
  const { warnings } = await material(`${statements}\ndecal a.png\nTf 1 1 1\nsharpness 60`);
  expect(warnings).toEqual(
    ['decal', 'map_ns', 'map_refl'].map((word) => `m/a.mtl: "${word}" in "wall" is not read`),
  );
});

test.each([
  ['Tr 1', 1, 'taken as opaque'],
  ['Tr 1\nd 0', 0, 'invisible'],
])('%j gives an opacity of %i, and a note', async (statements, alpha, note) => {
  const { diffuse, warnings } = await material(statements);
  expect([diffuse[3], warnings]).toEqual([alpha, [expect.stringContaining(note)]]);
});

test('-imfchan chooses a channel, and -mm remaps values', async () => {
  const statements =
    'map_Pr -imfchan g a.png\nmap_Pm -mm 0.2 0.5 a.png\nmap_d -imfchan b -s 2 2 a.png\nmap_Kd a.png';
  const result = await material(statements, { 'm/a.png': solidPng(200, 20, 30) });
  expect([...result.metallicRoughnessMap.image.data.slice(1, 3)]).toEqual([20, 151]);
  expect(result.diffuseMap.image.data[3]).toBe(30);
  expect(result.warnings).toEqual([expect.stringContaining('lie differently')]);
});

test('an OpenEXR’s colours are divided by its alpha', async () => {
  const float = { channels: 4, data: Float32Array.of(0.5, 0.108, 0, 0.5) };
  const exr = await encodeImage({ width: 1, height: 1, data: new Uint16Array(4), float }, 'exr', {
    alpha: true,
  });
  const { diffuseMap } = await material('map_Kd a.exr\nmap_d a.exr', { 'm/a.exr': exr });
  expect([...asColorMap(diffuseMap.image).data]).toEqual([255, 128, 0, 128]);
});

test('a missing or damaged texture, or a bad line, is a warning', async () => {
  const result = await material('Kd red\nmap_Kd gone.png\nmap_Ks cut.png', {
    'm/cut.png': RED.slice(0, 40),
  });
  expect(result.warnings).toEqual([
    'm/a.mtl:2: skipped: "red" is not a list of numbers',
    'm/a.obj: texture left out: gone.png: no such file',
    expect.stringMatching(/texture left out: m\/cut.png: cannot read this PNG: cut off/),
  ]);
});

test('several libraries, with spaces in their names', async () => {
  const uses = ['one', 'two 2', 'three', 'four'].map((name) => `usemtl ${name}\n${FACE}`).join('');
  const { instances, warnings } = await load({
    'a.obj': `mtllib first lib.mtl b.mtl\nmtllib sub/c.mtl\n${uses}`,
    'first lib.mtl': 'newmtl one\nNs 1',
    'b.mtl': Buffer.from('\ufeffnewmtl two 2\r\nNs 2\r\nnewmtl one\r\nNs 9', 'utf16le'),
    'sub/c.mtl': 'newmtl three\nNs 3\nmap_Kd a.png',
    'sub/a.png': RED,
  });
  expect(instances.map(({ primitive }) => primitive.material.shininess)).toEqual([1, 2, 3, 32]);
  expect(warnings).toEqual(['a.obj: no MTL file defines the material "four"']);
});

test('a missing library is one warning, and a renamed one is found', async () => {
  const model = { 'new.obj': `mtllib old.mtl\nusemtl wall\n${FACE}` };
  expect((await load(model)).warnings).toEqual([
    'new.obj: materials left out: old.mtl: no such file',
  ]);
  const scene = await load({ ...model, 'new.mtl': 'newmtl wall\nNs 5' });
  expect(scene.instances[0].primitive.material.shininess).toBe(5);
  expect(scene.warnings).toEqual([expect.stringContaining('new.mtl was used instead')]);
});
