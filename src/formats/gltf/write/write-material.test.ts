import { expect, test } from 'vitest';
import { load } from '../../../../test/load.js';
import { dataUri, GltfBuilder, solidPng, validatorErrors } from '../../../../test/models.js';
import { mapMaterials, mapPrimitives } from '../../../scene/edit.js';
import { usedExtensions } from '../../../scene/materials/material-extensions.js';
import { withVariant } from '../../../scene/materials/variants.js';
import { readContainer } from '../container.js';
import { encodeGlb } from './write-glb.js';

const texture = { index: 0 };

function open(materials, primitive = {}, fields = {}) {
  const gltf = new GltfBuilder();
  const file = gltf.finish([{ ...gltf.mirroredQuad(), material: 0, ...primitive }], {
    materials,
    textures: [{ source: 0 }],
    images: [{ uri: dataUri(solidPng(128, 128, 255, 200)) }],
    ...fields,
  });
  return load({ 'a.gltf': file });
}

const materialOf = (scene) => scene.instances[0].primitive.material;

async function written(scene) {
  const glb = await encodeGlb(scene);
  expect(await validatorErrors(glb)).toEqual([]);
  return { json: readContainer(glb, 'a.glb').json, again: await load({ 'a.glb': glb }) };
}

test('every factor and map of every extension is read, and written back', async () => {
  const extensions = {
    KHR_materials_anisotropy: {
      anisotropyStrength: 0.1,
      anisotropyRotation: -2,
      anisotropyTexture: texture,
    },
    KHR_materials_clearcoat: {
      clearcoatFactor: 0.2,
      clearcoatRoughnessFactor: 0.3,
      clearcoatTexture: texture,
      clearcoatRoughnessTexture: texture,
      clearcoatNormalTexture: { index: 0, scale: 2 },
    },
    KHR_materials_emissive_strength: { emissiveStrength: 5 },
    KHR_materials_ior: { ior: 1.33 },
    KHR_materials_iridescence: {
      iridescenceFactor: 0.4,
      iridescenceIor: 1.8,
      iridescenceThicknessMinimum: 50,
      iridescenceThicknessMaximum: 700,
      iridescenceTexture: texture,
      iridescenceThicknessTexture: texture,
    },
    KHR_materials_sheen: {
      sheenColorFactor: [1, 0.5, 0],
      sheenRoughnessFactor: 0.5,
      sheenColorTexture: texture,
      sheenRoughnessTexture: texture,
    },
    KHR_materials_specular: {
      specularFactor: 0.6,
      specularColorFactor: [3, 2, 1],
      specularTexture: texture,
      specularColorTexture: texture,
    },
    KHR_materials_transmission: { transmissionFactor: 0.7, transmissionTexture: texture },
    KHR_materials_volume: {
      thicknessFactor: 8,
      attenuationDistance: 9,
      attenuationColor: [0, 1, 0.5],
      thicknessTexture: texture,
    },
  };
  const scene = await open([{ emissiveFactor: [1, 0, 0], normalTexture: texture, extensions }]);
  expect(materialOf(scene)).toMatchObject({ ior: 1.33, thickness: 8, clearcoatNormalScale: 2 });
  expect((await written(scene)).json.materials[0].extensions).toEqual(extensions);
});

test('specular-glossiness and unlit survive', async () => {
  const KHR_materials_pbrSpecularGlossiness = {
    diffuseFactor: [0.1, 0.2, 0.3, 1],
    specularFactor: [1, 0.7, 0.3],
    glossinessFactor: 0.8,
    diffuseTexture: texture,
    specularGlossinessTexture: texture,
  };
  for (const extensions of [{ KHR_materials_pbrSpecularGlossiness }, { KHR_materials_unlit: {} }]) {
    const { again } = await written(await open([{ extensions }]));
    expect((await written(again)).json.materials[0].extensions).toEqual(extensions);
  }
});

test('specular-glossiness is preferred to core values, unless those have both textures', async () => {
  const extensions = { KHR_materials_pbrSpecularGlossiness: { glossinessFactor: 0.8 } };
  const glossinessBeside = async (pbrMetallicRoughness) =>
    materialOf(await open([{ pbrMetallicRoughness, extensions }])).glossiness;
  expect(await glossinessBeside({ roughnessFactor: 0.1 })).toBe(0.8);
  expect(await glossinessBeside({ baseColorTexture: texture })).toBe(0.8);
  const both = { baseColorTexture: texture, metallicRoughnessTexture: texture };
  expect(await glossinessBeside(both)).toBeUndefined();
});

test('an extension with only defaults is unused, and a factor is kept in its range', async () => {
  const extensions = {
    KHR_materials_ior: { ior: 1.5 },
    KHR_materials_clearcoat: { clearcoatFactor: 7 },
  };
  const material = materialOf(await open([{ extensions }]));
  expect(usedExtensions(material)).toEqual(['KHR_materials_clearcoat']);
  expect(material.clearcoat).toBe(1);
});

test('a factor of the wrong type is named', async () => {
  await expect(open([{ extensions: { KHR_materials_ior: { ior: 'glass' } } }])).rejects.toThrow(
    'materials[0].extensions.KHR_materials_ior.ior should be a number',
  );
});

test('variants are written, follow edits of every material, and lapse with a new one', async () => {
  const scene = await open(
    [{ name: 'plain' }, { name: 'red' }],
    { extensions: { KHR_materials_variants: { mappings: [{ material: 1, variants: [1] }] } } },
    { extensions: { KHR_materials_variants: { variants: [{ name: 'A' }, { name: 'B' }] } } },
  );
  const names = (one) => [0, 1].map((index) => materialOf(withVariant(one, index)).name);
  const { again } = await written(scene);
  expect(again.variants).toEqual(['A', 'B']);
  expect(names(again)).toEqual(['plain', 'red']);
  const renamed = mapMaterials(scene, (material) => ({ ...material, name: `${material.name}!` }));
  expect(names(renamed)).toEqual(['plain!', 'red!']);
  const material = { ...materialOf(scene), name: 'baked' };
  const baked = mapPrimitives(scene, (primitive) => ({ ...primitive, material }));
  expect(names(baked)).toEqual(['baked', 'baked']);
  expect((await written(baked)).json.extensionsUsed).toBeUndefined();
});
