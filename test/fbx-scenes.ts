import { document, geometry, layer, object, properties } from './fbx-writer.mjs';
import { solidPng } from './models.js';

/** Two squares that meet at a right angle along the Y axis: one faces +Z, and the other −X. */
export const CORNER = {
  positions: [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0, 0, 0, -1, 0, 1, -1],
  faces: [
    [0, 1, 2, 3],
    [0, 3, 5, 4],
  ],
};

export const model = (id: number, name: string, values = {}) =>
  object('Model', id, name, 'Mesh', [properties(values)]);

export const cornerMesh = (id: number, layers = []) =>
  geometry(id, CORNER.positions, CORNER.faces, layers);

export const cluster = (id: number, vertices: number[], weight: number, [x, y, z]: number[]) =>
  object('Deformer', id, '', 'Cluster', [
    ['Indexes', [Int32Array.from(vertices)]],
    ['Weights', [Float64Array.from(vertices, () => weight)]],
    ['Transform', [Float64Array.of(1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, x, y, z, 1)]],
  ]);

export const shape = (id: number, vertices: number[], offset: number[]) =>
  object('Geometry', id, '', 'Shape', [
    ['Indexes', [Int32Array.from(vertices)]],
    ['Vertices', [Float64Array.from(vertices.flatMap(() => offset))]],
  ]);

const TICKS_A_SECOND = 46186158000;

/** `KeyAttrFlags`, as Maya writes them. */
export const KEY = {
  step: 0x2,
  stepNext: 0x102,
  linear: 0x4,
  auto: 0x108,
  tcb: 0x208,
  user: 0x408,
};

/** @param keys For each: seconds, the value, and perhaps flags and four numbers of attributes. */
export function curve(id: number, keys, more = []) {
  const data = new Float32Array(keys.length * 4);
  keys.forEach(([, , , [out = 0, nextIn = 0, third = 0] = []], i) => {
    data.set([out, nextIn, third], i * 4);
    // Two weights are packed into the bits of the third number.
    if (Array.isArray(third))
      new Uint16Array(data.buffer, i * 16 + 8).set(third.map((w) => w * 1e4));
  });
  return object('AnimationCurve', id, '', '', [
    ['KeyTime', [Float64Array.from(keys, ([time]) => Math.round(time * TICKS_A_SECOND))]],
    ['KeyValueFloat', [Float64Array.from(keys, ([, value]) => value)]],
    ['KeyAttrFlags', [Int32Array.from(keys, ([, , flags = KEY.linear]) => flags)]],
    ['KeyAttrDataFloat', [data]],
    ['KeyAttrRefCount', [Int32Array.from(keys, () => 1)]],
    ...more,
  ]);
}

/**
 * The objects and the connections of a take, with IDs from `id` on.
 *
 * @param layers For each: its properties, and as `drives`, the keys of each "ID:property:component".
 *   ID 0 is the layer itself.
 */
export function take(name: string, [start, stop]: number[], layers, id = 100) {
  const range = {
    LocalStart: Math.round(start * TICKS_A_SECOND),
    LocalStop: Math.round(stop * TICKS_A_SECOND),
  };
  const stack = id++;
  const objects = [object('AnimationStack', stack, name, '', [properties(range)])];
  const connections = [];
  for (const { drives, more, ...values } of layers) {
    const layerId = id++;
    objects.push(object('AnimationLayer', layerId, '', '', [properties(values)]));
    connections.push([layerId, stack]);
    const curveNodes = new Map();
    for (const [path, keys] of Object.entries(drives)) {
      const [target, property, component = property] = path.split(':');
      if (!curveNodes.has(target + property)) {
        curveNodes.set(target + property, id);
        objects.push(object('AnimationCurveNode', id, '', ''));
        connections.push([id, layerId], [id++, Number(target) || layerId, property]);
      }
      objects.push(curve(id, keys, more));
      connections.push([id++, curveNodes.get(target + property), `d|${component}`]);
    }
  }
  return { objects, connections };
}

/** Connections from text such as "1>2 4>3:DiffuseColor". */
export const links = (text: string) =>
  text.split(' ').map((link) => {
    const [from, to, property] = link.split(/[>:]/);
    return [Number(from), Number(to), property];
  });

const richTake = take(
  't',
  [0, 0.5],
  [
    {
      drives: {
        '3:Lcl Rotation:X': [
          [0, 0, KEY.auto],
          [0.2, 9, KEY.step],
          [0.4, 5],
        ],
        '10:DeformPercent': [
          [0, 0],
          [1, 50],
        ],
      },
    },
  ],
);

/** A little of everything, to damage. */
export const richFbx = () =>
  document(
    [
      cornerMesh(1, [
        layer('Smoothing', 'ByEdge', [1, 0, 1, 0]),
        ['Edges', [Int32Array.of(0, 1, 2, 3)]],
        layer('UV', 'ByPolygonVertex', [0, 0, 1, 0.5], { indices: [0, 1, 1, 0, 0, 1, 0, 1] }),
        layer('Tangent', 'AllSame', [1, 0, 0]),
        layer('Color', 'ByPolygon', [1, 0, 0, 1, 0, 1, 0, 1]),
        layer('Material', 'ByPolygon', [0, 1]),
      ]),
      model(2, 'a', { 'Lcl Scaling': [1, 2.5, 3], InheritType: 0 }),
      model(3, 'b', { 'Lcl Rotation': [10, 20, 30], RotationOrder: 4 }),
      object('Material', 4, 'm', '', [properties({ DiffuseColor: [1, 0.5, 0], Shininess: 9 })]),
      object('Texture', 5, 't', '', [['RelativeFilename', ['t.png']]]),
      object('Video', 6, 't', 'Clip', [['Content', [Buffer.from(solidPng(9))]]]),
      object('Deformer', 7, '', 'Skin'),
      cluster(8, [0, 1], 0.5, [1, 0, 0]),
      object('Deformer', 9, '', 'BlendShape'),
      object('Deformer', 10, 's', 'BlendShapeChannel'),
      shape(11, [2], [0, 0, 1]),
      ...richTake.objects,
    ],
    [
      ...links('1>2 2>3 3>0 4>2 5>4:DiffuseColor 6>5 7>1 8>7 3>8 9>1 10>9 11>10'),
      ...richTake.connections,
    ],
  );
