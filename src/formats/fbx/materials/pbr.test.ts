import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { corpusPath } from '../../../../test/corpus.js';
import { cornerMesh, model } from '../../../../test/fbx-scenes.js';
import { document, layer, object, properties, textFbx } from '../../../../test/fbx-writer.mjs';
import { load, near } from '../../../../test/load.js';
import { solidPng, validatorErrors } from '../../../../test/models.js';
import { SLOT_NAMES } from '../../../scene/materials/material-slots.js';
import { encodeGlb } from '../../gltf/write/write-glb.js';
import { loadScene } from '../../load-scene.js';

const IMAGES = {
  'grey.png': solidPng(50),
  'normal.png': solidPng(128, 200, 233),
  'packed.png': solidPng(1, 2, 3),
};

/** A value that names an image is a texture on that property. One that is a list ending so has a node between. */
async function material(prefix: string, inputs) {
  const objects = [cornerMesh(1, [layer('UV', 'AllSame', [0, 0])]), model(2, 'a')];
  const links = [
    [1, 2],
    [3, 2],
  ];
  const values = {};
  let id = 4;
  for (const [name, value] of Object.entries(inputs)) {
    const [file, node] = [value].flat();
    if (typeof file !== 'string') values[prefix + name] = value;
    else {
      objects.push(object('Texture', id, '', '', [['FileName', [file]]]));
      if (node) {
        objects.push(object('Texture', id + 1, '', '', [properties(node)]));
        links.push([id, ++id, '3dsMax|parameters|source']);
      }
      links.push([id++, 3, prefix + name]);
    }
  }
  objects.push(object('Material', 3, 'paint', '', [properties(values)]));
  const scene = await load({ 'a.fbx': textFbx(document(objects, links)), ...IMAGES });
  expect(await validatorErrors(await encodeGlb(scene))).toEqual([]);
  const result = scene.instances[0].primitive.material;
  const texels = SLOT_NAMES.filter((name) => result[name]).map((name) => [
    name,
    [...result[name].image.data.slice(0, 4)],
  ]);
  return { ...result, texels: Object.fromEntries(texels), warnings: scene.warnings };
}

const MAYA = 'Maya|';
const MAX = '3dsMax|Parameters|';

test.each([
  [
    MAYA,
    {
      use_color_map: 0,
      TEX_color_map: 'grey.png',
      use_normal_map: 0,
      TEX_normal_map: 'normal.png',
      use_metallic_map: 0,
      TEX_metallic_map: 'grey.png',
      use_emissive_map: 0,
      TEX_emissive_map: 'grey.png',
    },
  ],
  [
    MAX,
    {
      base_color_map_on: 0,
      base_color_map: 'grey.png',
      bump_map_on: 0,
      bump_map: 'normal.png',
      sss_color_map_on: 0,
      sss_color_map: 'grey.png',
    },
  ],
])('maps that are switched off are not used (%s)', async (prefix, inputs) => {
  const result = await material(prefix, { base_color: [0.75, 0, 0], roughness: 0.25, ...inputs });
  expect(result).toMatchObject({
    diffuse: [0.75, 0, 0, 1],
    metallic: 0,
    emissive: [0, 0, 0],
    warnings: [],
  });
  expect(result.texels).toEqual({});
});

test.each([
  [
    'Stingray',
    MAYA,
    {
      roughness: 1,
      emissive: [1, 0.5, 0],
      emissive_intensity: 4,
      uv_scale: [2, 2],
      TEX_ao_map: 'grey.png',
    },
    { emissive: [4, 2, 0], occlusionMap: { transform: { scale: [2, 2], offset: [0, -1] } } },
  ],
  [
    'Arnold',
    MAYA,
    {
      base: 0.5,
      baseColor: 'grey.png',
      specularRoughness: 0.25,
      specular: 0.5,
      specularIOR: 1.25,
      coat: 0.5,
      coatRoughness: 'grey.png',
      sheen: 0.5,
      sheenColor: [1, 0.5, 0],
      emission: 0,
      emissionColor: 'grey.png',
      opacity: [0.5, 0.5, 0.5],
      thinFilmThickness: 300,
    },
    {
      diffuse: [0.5, 0.5, 0.5, 0.5],
      specularWeight: 0.5,
      ior: 1.25,
      clearcoat: 0.5,
      clearcoatRoughness: 1,
      sheenColor: [0.5, 0.25, 0],
      emissive: [0, 0, 0],
      iridescence: 1,
      iridescenceThicknessMax: 300,
    },
  ],
  [
    'Physical glass',
    MAX,
    {
      base_color: [0, 0, 0],
      roughness: 0.75,
      roughness_inv: 1,
      transparency: 1,
      trans_color: [0, 1, 0],
      reflectivity_map: 'grey.png',
      coating: 0,
      coat_rough_map: 'grey.png',
    },
    {
      diffuse: [0, 1, 0, 1],
      roughness: 0.25,
      transmission: 1,
      texels: { specularWeightMap: [255, 255, 255, 50] },
    },
  ],
  [
    'OpenPBR',
    MAX,
    {
      base_metalness: 1,
      specular_roughness: 0.125,
      geometry_normal_map: 'normal.png',
      fuzz_weight: 1,
      fuzz_roughness: 0.5,
    },
    {
      shading: 'pbr',
      metallic: 1,
      roughness: 0.125,
      sheenRoughness: 0.5,
      texels: { normalMap: [128, 200, 233, 255] },
    },
  ],
  [
    'Max glTF',
    '3dsMax|main|',
    {
      roughness: 0.5,
      baseColorMap: 'grey.png',
      roughnessMap: 'packed.png',
      metalnessMap: 'packed.png',
      normal: 2,
      normalMap: 'normal.png',
      alphaMode: 2,
      alphaCutoff: 0.25,
      DoubleSided: 0,
    },
    {
      normalScale: 2,
      alphaMode: 'mask',
      alphaCutoff: 0.25,
      doubleSided: false,
      texels: { diffuseMap: [50, 50, 50, 255], metallicRoughnessMap: [255, 2, 3, 255] },
    },
  ],
  [
    'Max PBR',
    '3dsMax|main|',
    {
      roughness: 0.5,
      Roughness_Map: ['packed.png', { '3dsMax|parameters|outputChannelIndex': 3 }],
      bump_map_amt: 0.25,
      normal_flip_green: 1,
      norm_map: 'normal.png',
    },
    {
      normalScale: 0.25,
      texels: { normalMap: [128, 55, 233, 255], metallicRoughnessMap: [255, 3, 255, 255] },
    },
  ],
  [
    'Max specular-glossiness',
    '3dsMax|main|',
    { glossiness: 0.5, useGlossiness: 1, glossiness_map: 'grey.png', specular_map: 'packed.png' },
    { glossiness: 1, specular: [1, 1, 1], texels: { specularMap: [1, 2, 3, 50] } },
  ],
  [
    'a Normal Bump node',
    '3dsMax|main|',
    {
      roughness: 0.5,
      norm_map: [
        'normal.png',
        { '3dsMax|parameters|flipgreen': 1, '3dsMax|parameters|mult_spin': 3 },
      ],
    },
    { normalScale: 3, texels: { normalMap: [128, 55, 233, 255] } },
  ],
])('%s', async (_, prefix, inputs, expected) => {
  expect(await material(prefix, inputs)).toMatchObject({ ...expected, warnings: [] });
});

test('inputs that a scene has no place for are named', async () => {
  const { warnings } = await material(MAYA, {
    specularRoughness: 0.5,
    subsurface: 0.5,
    specularAnisotropy: 0,
    subsurfaceColor: 'grey.png',
  });
  expect(warnings).toEqual(
    ['subsurface scattering', '"subsurfaceColor" map'].map(
      (what) => `a.fbx: the ${what} of "paint" is not read`,
    ),
  );
});

const pathOf = (name = '') => corpusPath(`../corpus-extra/fbx-rigs/${name}`);

describe.skipIf(!existsSync(pathOf()))('the materials of corpus-extra', () => {
  test.each([
    [
      'max_gltf_material_7700',
      14,
      { normalScale: near(0.07), ior: near(1.33), thickness: near(0.27) },
    ],
    ['max_pbr_metal_rough_material_7700', 6, { normalScale: near(0.07), emissive: [1, 1, 1] }],
    [
      'max_openpbr_material_7700',
      6,
      { diffuse: near([0.01, 0.01, 0.01, 1]), clearcoat: near(0.4) },
    ],
    ['maya_arnold_textures_7500', 3, { diffuse: near([0.8, 0.8, 0.8, 1]), clearcoat: 1 }],
    [
      'maya_shaderfx_pbs_material_7700',
      3,
      { roughness: near(0.05), emissive: near([0.09, 0.09, 0.09]) },
    ],
  ])('%s fills %i slots', async (name, count, expected) => {
    const path = `${name}_ascii.fbx`;
    // The images are not in the corpus, so each gets a stand-in.
    const read = async (file) =>
      file === path
        ? readFileSync(pathOf(path))
        : IMAGES[/normal/.test(file) ? 'normal.png' : 'grey.png'];
    const scene = await loadScene(path, { read });
    const { material: result } = scene.instances[0].primitive;
    expect(result).toMatchObject({ shading: 'pbr', ...expected });
    expect(SLOT_NAMES.filter((slot) => result[slot])).toHaveLength(count);
    expect(await validatorErrors(await encodeGlb(scene))).toEqual([]);
  });
});
