import { describe, expect, test } from 'vitest';
import {
  cluster,
  CORNER,
  cornerMesh,
  links,
  model,
  richFbx,
  shape,
} from '../../../test/fbx-scenes.js';
import {
  binaryFbx,
  document,
  geometry,
  layer,
  object,
  properties,
  textFbx,
} from '../../../test/fbx-writer.mjs';
import { atCorners, load, near, worldCorners } from '../../../test/load.js';
import { solidPng } from '../../../test/models.js';
import { poseScene } from '../../scene/animation/pose.js';

const open = (objects, connections: string, settings?, files = {}) =>
  load({ 'a.fbx': textFbx(document(objects, links(connections), settings)), ...files });

const AXES = [1, 0, 0, 0, 1, 0, 0, 0, 1];
/** A triangle on the tips of the three axes, so that its corners show a whole transform. */
const axes = geometry(1, AXES, [[0, 1, 2]]);

/** A value for each corner of the two squares, as it is for each corner of their triangles. */
const triangulated = (values) => [0, 1, 2, 0, 2, 3, 4, 5, 6, 4, 6, 7].map((i) => values[i]);
const cornerWith = async (...layers) =>
  (await open([cornerMesh(1, layers), model(2, 'a')], '1>2')).instances[0].primitive;

describe('encodings', () => {
  const text = textFbx(richFbx()).toString();
  const contentOf = async (file) => ({ ...(await load({ 'a.fbx': file })), warnings: [] });

  test.each([
    ['binary 7.4', binaryFbx(richFbx())],
    ['binary 7.5, uncompressed', binaryFbx(richFbx(), { version: 7500, compress: false })],
    ['big-endian', binaryFbx(richFbx(), { bigEndian: true })],
    ['CR LF', text.replaceAll('\n', '\r\n')],
    ['wrapped arrays', text.replace(/a: .*/g, (line) => line.replaceAll(',', '\n,'))],
    ['UTF-16', Buffer.from(`\ufeff${text}`, 'utf16le')],
  ])('%s gives the scene that plain text does', async (_, file) => {
    expect(await contentOf(file)).toEqual(await contentOf(text));
  });

  test.each([
    [binaryFbx([], { version: 6100 }), 'a.fbx: this is FBX 6.1, which is too old; export it'],
    [textFbx([], 6100), 'a.fbx: this is FBX 6.1'],
    [binaryFbx(richFbx()).subarray(0, 400), /^a.fbx: byte \d+: the file is cut off in "Objects"/],
    [text.slice(0, text.indexOf('Edges')), /^a.fbx:\d+: the file is cut off in "Geometry"/],
    [text.replace('*18', '*4000000000'), 'a.fbx:12: the file is cut off: it is too short for 4,0'],
    [
      text.replace('a: 0,0,0,', 'a: 0,0,'),
      'a.fbx:14: this array should have 18 numbers, but has 17',
    ],
    [text.replace('a: 0,1,2,-4', 'a: 0,1,9,-4'), 'a.fbx:11: Geometry: face 0: face uses vertex 9'],
    [text.replace('AllSame', 'ByMagic'), '"ByMagic" is not a mapping mode'],
  ])('%$ is refused', async (file, message) => {
    await expect(load({ 'a.fbx': file })).rejects.toThrow(message);
  });

  test('an array is measured before it is unpacked', async () => {
    const file = binaryFbx(richFbx());
    file.writeUInt32LE(2 ** 32 - 1, file.indexOf('Verticesd') + 9);
    await expect(load({ 'a.fbx': file })).rejects.toThrow(
      'bytes of geometry or more; the limit is',
    );
  });
});

describe('transforms', () => {
  const TURN = { 'Lcl Rotation': [0, 0, 90] };

  test.each([
    [{ 'Lcl Rotation': [90, 0, 90] }, [0, 1, 0, 0, 0, 1, 1, 0, 0]],
    [{ 'Lcl Rotation': [90, 0, 90], RotationOrder: 5 }, [0, 0, 1, -1, 0, 0, 0, -1, 0]],
    [{ ...TURN, PreRotation: [90, 0, 0] }, [0, 0, 1, -1, 0, 0, 0, -1, 0]],
    [{ ...TURN, PostRotation: [0, 0, 90] }, AXES],
    [{ PreRotation: [90, 0, 0], RotationActive: 0 }, AXES],
    [
      { ...TURN, RotationPivot: [1, 0, 0], RotationOffset: [0, 0, 5] },
      [1, 0, 5, 0, -1, 5, 1, -1, 6],
    ],
    [{ 'Lcl Scaling': [2, 2, 2], ScalingPivot: [1, 0, 0] }, [1, 0, 0, -1, 2, 0, -1, 0, 2]],
    [{ ...TURN, GeometricTranslation: [1, 0, 0] }, [0, 2, 0, -1, 1, 0, 0, 1, 1]],
  ])('%j', async (values, expected) => {
    const scene = await open([axes, model(2, 'a', values)], '1>2 2>0');
    expect(worldCorners(scene).flat()).toEqual(near(expected));
  });

  test.each([
    ['RrSs scales along the child’s axes', 0, [3, 3, 0, 2, 0, 0, 3, 0, 1]],
    ['RSrs scales along the parent’s', 1, [3, 1, 0, 0, 0, 0, 3, 0, 1]],
    ['Rrs only moves the child', 2, [3, 1, 0, 2, 0, 0, 3, 0, 1]],
  ])('%s, and nodes agree', async (_, InheritType, expected) => {
    const parent = model(3, 'group', { 'Lcl Scaling': [3, 1, 1], GeometricTranslation: [9, 9, 9] });
    const child = model(2, 'a', { ...TURN, 'Lcl Translation': [1, 0, 0], InheritType });
    const scene = await open([axes, child, parent], '1>2 2>3 3>0');
    expect(worldCorners(scene).flat()).toEqual(near(expected));
    expect(worldCorners(poseScene(scene, scene.nodes)).flat()).toEqual(near(expected));
    expect(scene.nodes).toMatchObject([{ name: 'a', parent: 1 }, { name: 'group' }]);
  });

  test('inches with Z up become metres with Y up', async () => {
    const settings = { UnitScaleFactor: 2.54, UpAxis: 2, FrontAxis: 1, FrontAxisSign: -1 };
    const scene = await open([axes, model(2, 'a')], '1>2', settings);
    const expected = [1, 0, 0, 0, 0, -1, 0, 1, 0].map((value) => value * 0.0254);
    expect(worldCorners(scene).flat()).toEqual(near(expected, 8));
  });

  test('instances share a primitive, unless their materials differ', async () => {
    const objects = [
      axes,
      ...[2, 3, 4].map((id) => model(id, 'a')),
      object('Material', 5, 'm', ''),
    ];
    const { instances } = await open(objects, '1>2 1>3 1>4 5>4');
    const [a, b, c] = instances.map(({ primitive }) => primitive);
    expect(b).toBe(a);
    expect([c.material.name, c.positions === a.positions]).toEqual(['m', true]);
  });

  test.each(['vertices', 'node'])('map coordinates in the %s keep their detail', async (where) => {
    const far = [50000037.3, 540000081.7, 10000];
    const moved = AXES.map((value, i) => value + far[i % 3]);
    const objects =
      where === 'node'
        ? [axes, model(2, 'a', { 'Lcl Translation': far })]
        : [geometry(1, moved, [[0, 1, 2]]), model(2, 'a')];
    const scene = await open(objects, '1>2', { UnitScaleFactor: 1 });
    expect(worldCorners(scene).flat()).toEqual(
      near(
        moved.map((value) => value / 100),
        6,
      ),
    );
  });

  test('a loop of parents is refused', async () => {
    const loop = open([axes, model(2, 'a'), model(3, 'b')], '1>2 2>3 3>2');
    await expect(loop).rejects.toThrow('Model "a": its chain of parents is a loop');
  });
});

describe('layers', () => {
  const MODES = {
    ByPolygonVertex: [0, 1, 2, 3, 4, 5, 6, 7],
    ByVertice: CORNER.faces.flat(),
    ByPolygon: [0, 0, 0, 0, 1, 1, 1, 1],
    ByEdge: [0, 1, 2, 3, 3, 4, 5, 6],
    AllSame: Array(8).fill(0),
  };

  test.each(Object.entries(MODES))('%s, direct and indexed', async (mode, slots) => {
    const elements = [...new Set(slots)].sort();
    const indices = elements.toReversed();
    const mesh = await cornerWith(
      layer(
        'Normal',
        mode,
        elements.flatMap((i) => [i, 1, 0]),
      ),
      layer(
        'UV',
        mode,
        elements.flatMap((i) => [i, 0.25]),
        { indices },
      ),
    );
    expect(atCorners(mesh, mesh.normals, 3)).toEqual(triangulated(slots.map((i) => [i, 1, 0])));
    const uvs = slots.map((i) => [indices[i], 0.75]);
    expect(atCorners(mesh, mesh.uvSets[0], 2)).toEqual(triangulated(uvs));
  });

  const edges = ['Edges', [Int32Array.of(7, 6, 5, 3, 2, 1, 0)]];
  test.each([
    ['no smoothing', [], false],
    ['groups with a bit in common', [layer('Smoothing', 'ByPolygon', [2 ** 30 + 1, 3])], true],
    ['groups with none', [layer('Smoothing', 'ByPolygon', [1, 2])], false],
    ['a soft edge', [edges, layer('Smoothing', 'ByEdge', [0, 0, 0, 1, 0, 0, 0])], true],
    ['a hard edge', [edges, layer('Smoothing', 'ByEdge', [1, 1, 1, 0, 1, 1, 1])], false],
  ])('normals from %s', async (_, layers, isSmooth) => {
    const mesh = await cornerWith(...layers);
    const shared = isSmooth ? [-Math.SQRT1_2, 0, Math.SQRT1_2] : [0, 0, 1];
    expect(atCorners(mesh, mesh.normals, 3).slice(0, 2)).toEqual(near([shared, [0, 0, 1]]));
    expect(mesh.generatedNormals).toBe(true);
  });

  const mirroredUvs = layer('UV', 'ByVertice', [1, 0, 0, 0, 0, 1, 1, 1, 2, 0, 2, 1]);
  test.each([
    ['binormals', [layer('Binormal', 'AllSame', [0, 1, 0])], [1]],
    ['TangentsW', [], [-1]],
    ['the UVs', [mirroredUvs], []],
  ])('a tangent’s sign comes from %s', async (_, layers, signs) => {
    const more = [['TangentsW', [Float64Array.from(signs)]]];
    const tangents = layer('Tangent', 'AllSame', [-1, 0, 0], { more });
    const mesh = await cornerWith(layer('Normal', 'AllSame', [0, 0, 1]), tangents, ...layers);
    expect([...mesh.tangents.subarray(0, 4)]).toEqual([-1, 0, 0, -1]);
  });

  test('a concave n-gon is covered once', async () => {
    const outline = [2, 1, 0, 1, 1, 0, 1, 2, 0, 0, 2, 0, 0, 0, 0, 2, 0, 0];
    const scene = await open([geometry(1, outline, [[0, 1, 2, 3, 4, 5]]), model(2, 'a')], '1>2');
    const corners = worldCorners(scene);
    const areas = [0, 3, 6, 9].map((at) => {
      const [a, b, c] = corners.slice(at);
      return ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
    });
    expect(areas.reduce((sum, area) => sum + Math.abs(area))).toBe(3);
    expect(Math.min(...areas)).toBeGreaterThanOrEqual(0);
  });
});

test('materials by face, with embedded and external textures on named UV sets', async () => {
  const mesh = cornerMesh(1, [
    layer('Material', 'ByPolygon', [1, 0]),
    layer('UV', 'AllSame', [0, 0], { name: 'first' }),
    layer('UV', 'AllSame', [1, 1], { name: 'second', number: 1 }),
    layer('Normal', 'AllSame', [0, 0, 1]),
    layer('Tangent', 'AllSame', [0, 1, 0], { name: 'second' }),
    layer('Tangent', 'AllSame', [1, 0, 0], { name: 'first', number: 1 }),
  ]);
  const { instances, warnings } = await open(
    [
      mesh,
      model(2, 'a'),
      object('Material', 3, 'paint', '', [properties({ DiffuseFactor: 0.5, Opacity: 0.25 })]),
      object('Material', 4, 'bumpy', '', [properties({ 'Maya|roughness': 0.3 })]),
      object('Texture', 5, '', '', [
        ['FileName', ['C:\\art\\wood.png']],
        properties({ Scaling: [2, 4, 1], WrapModeU: 1 }),
      ]),
      object('LayeredTexture', 6, '', ''),
      object('Texture', 7, '', '', [['FileName', ['n.png']], properties({ UVSet: 'second' })]),
      object('Video', 8, '', '', [['Content', [Buffer.from(solidPng(128, 128, 255))]]]),
    ],
    '1>2 3>2 4>2 5>6 6>3:DiffuseColor 7>4:Maya|TEX_normal_map 8>7',
    undefined,
    { 'textures/wood.png': solidPng(9) },
  );
  const [bumpy, paint] = instances.map(({ primitive }) => primitive);
  expect(warnings).toEqual([]);
  expect(bumpy.material).toMatchObject({ shading: 'pbr', roughness: 0.3, normalMap: { uvSet: 1 } });
  expect(paint.material).toMatchObject({
    diffuse: [0.5, 0.5, 0.5, 0.25],
    diffuseMap: {
      image: { name: 'textures/wood.png' },
      wrapU: 'clamp-to-edge',
      transform: { offset: [0, -3], scale: [2, 4] },
    },
  });
  expect([bumpy.tangents[1], paint.tangents[0]]).toEqual([1, 1]);
});

describe('a texture', () => {
  const mapped = (property, path, values, files) =>
    open(
      [
        cornerMesh(1, [layer('UV', 'ByPolygon', [0.5, 0.5, 1.5, 0.5])]),
        model(2, 'a'),
        object('Material', 3, 'paint', '', [properties(values)]),
        object('Texture', 4, '', '', [['FileName', [path]]]),
      ],
      `1>2 3>2 4>3:${property}`,
      undefined,
      files,
    );

  test.each([
    ['main|glossiness_map', { 'main|glossiness': 0.5, 'main|useGlossiness': 1 }, 205],
    ['main|glossiness_map', { 'main|glossiness': 0.5, 'main|useGlossiness': 2 }, 50],
    ['main|roughness_map', { 'main|roughness': 0.5, 'main|useGlossiness': 1 }, 205],
    [
      'Parameters|roughness_map',
      { 'Parameters|roughness': 0.5, 'Parameters|roughness_inv': 1 },
      205,
    ],
  ])('on 3ds Max’s %s, with %j, gives a roughness of %i', async (property, values, code) => {
    const named = Object.entries(values).map(([name, value]) => [`3dsMax|${name}`, value]);
    const scene = await mapped(`3dsMax|${property}`, 'g.png', Object.fromEntries(named), {
      'g.png': solidPng(50),
    });
    const { shading, roughness, metallicRoughnessMap } = scene.instances[0].primitive.material;
    expect([shading, roughness, metallicRoughnessMap.image.data[1]]).toEqual(['pbr', 1, code]);
  });

  test('on a property that is not read gets a note', async () => {
    const { warnings } = await mapped('ShininessExponent', 'g.png', {}, {});
    expect(warnings).toEqual([expect.stringMatching(/ShininessExponent.* of .*paint.* not read/)]);
  });

  test('with <UDIM> in its name gives each tile its image', async () => {
    const files = { 'c.1001.png': solidPng(10), 'c.1002.png': solidPng(20) };
    const { instances, warnings } = await mapped('DiffuseColor', 'c.<UDIM>.png', {}, files);
    const tiles = instances.map(({ primitive: { uvSets, material } }) => [
      uvSets[0][0],
      material.diffuseMap.image.data[0],
      material.diffuseMap.transform?.offset,
    ]);
    expect(tiles).toEqual([
      [0.5, 10, undefined],
      [1.5, 20, [-1, 0]],
    ]);
    expect(warnings).toEqual([]);
  });
});

test('a Blender texture transform is the one in its glTF export', async () => {
  const mapping = { Translation: [0.1, 0.2, 0], Rotation: [0, 0, -0.4], Scaling: [0.5, 0.5, 1] };
  const texture = object('Texture', 4, '', '', [['FileName', ['t.png']], properties(mapping)]);
  const objects = [axes, model(2, 'a'), object('Material', 3, '', ''), texture];
  const records = document(objects, links('1>2 3>2 4>3:DiffuseColor'));
  const file = binaryFbx([['Creator', ['Blender (stable FBX IO)']], ...records]);
  const { instances } = await load({ 'a.fbx': file, 't.png': solidPng(9) });
  expect(instances[0].primitive.material.diffuseMap.transform).toEqual({
    offset: near([0.109714, 0.612105]),
    rotation: -0.4,
    scale: [0.5, 0.5],
  });
});

test('a skinned mesh is where its joints put it', async () => {
  const joint = model(3, 'joint', { 'Lcl Translation': [0, 5, 0] });
  const objects = [axes, model(2, 'a', { 'Lcl Translation': [7, 0, 0] }), joint];
  const skin = [object('Deformer', 4, '', 'Skin'), cluster(5, [0, 1], 0.5, [0, -2, 0])];
  const scene = await open([...objects, ...skin], '1>2 4>1 5>4 3>5');
  // The joint has risen by 3 since it was bound. The last vertex has no weight, and follows its node.
  const expected = near([1, 3, 0, 0, 4, 0, 7, 0, 1]);
  expect(worldCorners(scene).flat()).toEqual(expected);
  expect(worldCorners(poseScene(scene, scene.nodes)).flat()).toEqual(expected);
  expect(scene.warnings).toEqual([]);
});

test.each([
  [25, 1],
  [75, 6],
])('a blend shape with an in-between, at %i percent', async (percent, rise) => {
  const channel = object('Deformer', 4, '', 'BlendShapeChannel', [
    ['DeformPercent', [percent]],
    ['FullWeights', [Float64Array.of(50, 100)]],
  ]);
  const objects = [
    object('Deformer', 3, '', 'BlendShape'),
    channel,
    shape(5, [0], [0, 2, 0]),
    shape(6, [0], [0, 10, 0]),
  ];
  const scene = await open([axes, model(2, 'a'), ...objects], '1>2 3>1 4>3 5>4 6>4');
  expect(worldCorners(scene).flat()).toEqual(AXES.with(1, rise));
});
