import { describe, expect, test } from 'vitest';
import { atCorners, load, near, worldCorners } from '../../../test/load.js';
import { solidPng } from '../../../test/models.js';
import { PLY_FORMATS, plyFile } from '../../../test/scan-files.js';

const XYZ = 'float x, float y, float z';
const FACE = 'list uchar int vertex_indices';
const SQUARE = [
  [0, 0, 0],
  [1, 0, 0],
  [1, 1, 0],
  [0, 1, 0],
];
const FAN = [0, 1, 2, 0, 2, 3];
const square = (more = '', values?) => ({
  vertex: [XYZ + more, ...SQUARE.map((point, i) => [...point, ...(values?.(i) ?? [])])],
  face: [FACE, [[0, 1, 2, 3]]],
});
const first = async (bytes) => (await load({ 'a.ply': bytes })).instances[0].primitive;
const text = (elements) => Buffer.from(plyFile('ascii', elements)).toString();

describe.each(PLY_FORMATS)('%s', (format) => {
  test('normals, UVs and colours, among properties and elements that are skipped', async () => {
    const more =
      ', short quality, float nx, float ny, float nz, list uchar ushort views, double s, double t' +
      ', uchar red, uchar green, uchar blue, uchar alpha';
    const elements = square(more, (i) => [-7, 0, 0.6, 0.8, [1, 2], i / 4, 0.25, 255, 188, 0, 51]);
    const mesh = await first(plyFile(format, { camera: ['char a, uint b', [-1, 9]], ...elements }));
    expect(atCorners(mesh, mesh.positions, 3)).toEqual(FAN.map((i) => SQUARE[i]));
    expect(atCorners(mesh, mesh.uvSets[0], 2)).toEqual(FAN.map((i) => [i / 4, 0.75]));
    expect([...mesh.normals.subarray(0, 3)]).toEqual(near([0, 0.6, 0.8]));
    // 188 is sRGB's middle grey.
    expect([...mesh.colors.subarray(0, 4)]).toEqual(near([1, 0.5, 0, 0.2], 2));
    expect(mesh.generatedNormals).toBeUndefined();
  });

  test('UVs by face split vertices, and MeshLab’s comments name the textures', async () => {
    const face = [
      `${FACE}, list uchar float texcoord, int texnumber`,
      [[0, 1, 2], [0, 0, 1, 0, 1, 1], 1],
      [[0, 2, 3], [0.5, 0.5, 1, 1, 0, 1], 0],
    ];
    const comments = ['TextureFile a b.png ', 'TextureFile c.png'];
    const { instances, warnings } = await load({
      'a.ply': plyFile(
        format,
        { ...square(', uchar r, uchar g, uchar b', () => [9, 9, 9]), face },
        comments,
      ),
      'a b.png': solidPng(1),
      'c.png': solidPng(2),
    });
    const parts = instances.map(({ primitive }) => primitive);
    expect(parts.map(({ material }) => material.diffuseMap.image.name)).toEqual([
      'c.png',
      'a b.png',
    ]);
    expect(parts.map((part) => atCorners(part, part.uvSets[0], 2).flat())).toEqual([
      [0, 1, 1, 1, 1, 0],
      [0.5, 0.5, 1, 0, 0, 0],
    ]);
    expect(parts[0].colors).toBeUndefined();
    expect(warnings).toEqual([]);
  });

  test('triangles and quads together', async () => {
    const face = [FACE, [[0, 1, 2]], [[0, 1, 2, 3]], [[3, 2, 1]]];
    const scene = await load({ 'a.ply': plyFile(format, { ...square(), face }) });
    expect(worldCorners(scene)).toEqual([0, 1, 2, ...FAN, 3, 2, 1].map((i) => SQUARE[i]));
  });

  test('triangle strips keep their winding', async () => {
    const tristrips = ['list int int vertex_indices', [[0, 1, 3, 2, -1, 0, 1, 1]]];
    const scene = await load({ 'a.ply': plyFile(format, { vertex: square().vertex, tristrips }) });
    expect(worldCorners(scene)).toEqual([0, 1, 3, 3, 1, 2].map((i) => SQUARE[i]));
  });

  test('a point cloud is refused as one', async () => {
    const cloud = plyFile(format, { ...square(), face: [FACE] });
    await expect(first(cloud)).rejects.toThrow('a.ply: this is a point cloud, with 4 points');
  });

  test('a file that is cut off says where', async () => {
    const cut = plyFile(format, square()).subarray(0, -5);
    await expect(first(cut)).rejects.toThrow(/^a.ply(:14)?: face 0: the file is cut off/);
  });
});

test('without normals, a surface is smooth across UV seams', async () => {
  const vertex = [XYZ, [0, 0, 0], [0, 1, 0], [1, 0, -1], [-1, 0, -1]];
  const face = [
    `${FACE}, list uchar float texcoord`,
    [[0, 2, 1], Array(6).fill(0)],
    [[0, 1, 3], Array(6).fill(1)],
  ];
  const mesh = await first(plyFile('ascii', { vertex, face }));
  const normals = atCorners(mesh, mesh.normals, 3);
  expect([normals[0], normals[3]]).toEqual(near(Array(2).fill([0, 0, 1])));
  expect(mesh.generatedNormals).toBe(true);
});

test('vertices that no face uses are dropped, even if they are NaN', async () => {
  const { vertex, face } = square();
  const mesh = await first(plyFile('ascii', { vertex: [...vertex, [NaN, 0, 0]], face }));
  expect([...mesh.positions]).toEqual(SQUARE.flat());
});

test('colours by face, as floats, with an alpha that was left zero', async () => {
  const face = [`${FACE}, float r, float g, float b, float a`, [[0, 1, 2], 1, 0, 1, 0]];
  const mesh = await first(plyFile('ascii', { ...square(), face }));
  expect(atCorners(mesh, mesh.colors, 4)).toEqual(Array(3).fill([1, 0, 1, 1]));
});

test.each([
  ['CR LF', (file) => file.replaceAll('\n', '\r\n')],
  ['CR', (file) => file.replaceAll('\n', '\r')],
  ['blank lines and tabs', (file) => file.replaceAll('\n', '\n\n').replaceAll(' ', '\t')],
  ['UTF-16', (file) => Buffer.from(`\ufeff${file}`, 'utf16le')],
])('text with %s', async (_, change) => {
  const scene = await load({ 'a.ply': change(text(square())) });
  expect(worldCorners(scene)).toEqual(FAN.map((i) => SQUARE[i]));
});

test.each([
  ['3 \n', '4 \n', 'a.ply: face 0: face uses vertex 4, but only 4 are defined'],
  ['1 1 0', '1 nan 0', 'a.ply: face 0: face uses vertex 2, which is NaN'],
  ['1 1 0', '1 x 0', 'a.ply:12: vertex 2: "x" is not a number'],
  ['1 1 0', '1 1', 'a.ply:13: vertex 2: its values do not match'],
  ['float y', 'real y', 'a.ply:5: "real" is not a PLY type'],
  ['vertex 4', 'vertex 4000000000', "too short for the header's 4,000,000,000 vertex elements"],
  ['face 1', 'face 60000000', 'the limit is 50,000,000'],
])('%j as %j is refused', async (from, to, message) => {
  await expect(first(text(square()).replace(from, to))).rejects.toThrow(message);
});

test.each([
  ['more colour values', `${FACE}, uchar red, uchar green, uchar blue`, ' 1 2 3 255'],
  ['fewer', `${FACE}, uchar red, uchar green, uchar blue, uchar alpha`, ' 1 2 3'],
  ['none', `${FACE}, uchar red, uchar green, uchar blue, uchar alpha`, ''],
  ['undeclared ones', FACE, ' 9 1 1 1 1 1 1 1 1 1'],
])('text faces with %s are read, with a warning', async (_, declared, rest) => {
  const face = [declared, [[0, 1, 2]], [[0, 2, 3]]];
  const scene = await load({
    'a.ply': text({ ...square(), face }).replace(/^3 0 .*\d/gm, `$&${rest}`),
  });
  expect(worldCorners(scene)).toEqual(FAN.map((i) => SQUARE[i]));
  expect(scene.instances[0].primitive.colors).toBeUndefined();
  expect(scene.warnings).toEqual([expect.stringContaining('face colours were skipped')]);
});

test('faces past the header’s count give a warning', async () => {
  const { warnings } = await load({ 'a.ply': `${text(square())}3 0 1 2\n` });
  expect(warnings).toEqual(['a.ply:15: data past the elements that the header counts was skipped']);
});
