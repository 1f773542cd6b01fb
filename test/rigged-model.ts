// Small rigged models, which every job must save with their nodes, skins and clips.
import { NodeIO } from '@gltf-transform/core';
import { cluster, cornerMesh, links, model } from './fbx-scenes.js';
import { document, layer, object, textFbx } from './fbx-writer.mjs';
import { bytesOf, GltfBuilder, solidPng } from './models.js';

const NORMAL_MAP = solidPng(128, 128, 255);

/** A square on two joints, one of them turned, with a clip. Its normal map has no tangents. */
export function riggedGltf() {
  const gltf = new GltfBuilder();
  const each = (...values: number[]) => [0, 1, 2, 3].flatMap(() => values);
  const attributes = {
    POSITION: gltf.accessor('VEC3', [0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0]),
    NORMAL: gltf.accessor('VEC3', each(0, 0, 1)),
    TEXCOORD_0: gltf.accessor('VEC2', [0, 1, 1, 1, 1, 0, 0, 0]),
    JOINTS_0: gltf.accessor('VEC4', Uint8Array.from(each(1, 0, 0, 0))),
    WEIGHTS_0: gltf.accessor('VEC4', each(1, 0, 0, 0)),
  };
  const indices = gltf.accessor('SCALAR', Uint16Array.of(0, 1, 2, 0, 2, 3));
  const input = gltf.accessor('SCALAR', [0, 1]);
  const output = gltf.accessor('VEC3', [0, 0, 0, 0, 0, 1]);
  const channels = [{ sampler: 0, target: { node: 1, path: 'translation' } }];
  const json = gltf.finish([{ attributes, indices, material: 0 }], {
    asset: { version: '2.0', copyright: 'CC0' },
    scenes: [{ nodes: [0, 1] }],
    nodes: [
      { name: 'body', mesh: 0, skin: 0 },
      { name: 'hip', children: [2], extras: { tag: 1 } },
      { name: 'knee', rotation: [0, 0, 0.6, 0.8] },
    ],
    skins: [{ joints: [1, 2] }],
    animations: [{ name: 'walk', samplers: [{ input, output }], channels }],
    materials: [{ name: 'skin', normalTexture: { index: 0 } }],
    textures: [{ source: 0 }],
    images: [{ uri: 'normal.png' }],
  });
  return { 'rig.gltf': bytesOf(json), 'normal.png': NORMAL_MAP };
}

/** Two squares on a joint that has turned a quarter about Z since it was bound. */
export function riggedFbx() {
  const uvs = [0.5, 0, 1, 0, 1, 1, 0.5, 1, 0.4, 0, 0.4, 1, 0, 1, 0, 0];
  const objects = [
    cornerMesh(1, [
      layer('UV', 'ByPolygonVertex', uvs),
      layer('Normal', 'ByPolygon', [0, 0, 1, -1, 0, 0]),
      layer('Material', 'AllSame', [0]),
    ]),
    model(2, 'body'),
    model(3, 'knee', { 'Lcl Rotation': [0, 0, 90] }),
    object('Deformer', 4, '', 'Skin'),
    cluster(5, [0, 1, 2, 3, 4, 5], 1, [0, 0, 0]),
    object('Material', 6, 'skin', ''),
    object('Texture', 7, 'normal', '', [['RelativeFilename', ['normal.png']]]),
  ];
  const connections = links('1>2 2>0 3>0 4>1 5>4 3>5 6>2 7>6:NormalMap');
  return { 'rig.fbx': textFbx(document(objects, connections)), 'normal.png': NORMAL_MAP };
}

/** What glTF-Transform finds of a GLB's rig, and the first vertex's tangent. */
export async function rigOf(glb: Uint8Array) {
  const root = (await new NodeIO().readBinary(new Uint8Array(glb))).getRoot();
  const names = (list) => list.map((each) => each.getName());
  const [primitive] = root.listMeshes()[0].listPrimitives();
  return {
    nodes: names(root.listNodes()),
    joints: root.listSkins().map((skin) => names(skin.listJoints())),
    clips: names(root.listAnimations()),
    hasWeights: primitive.getAttribute('WEIGHTS_0') !== null,
    tangent: primitive.getAttribute('TANGENT')?.getElement(0, []),
  };
}
