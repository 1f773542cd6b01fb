import { expect, test } from 'vitest';
import { load } from '../../../test/load.js';
import { solidPng } from '../../../test/models.js';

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
