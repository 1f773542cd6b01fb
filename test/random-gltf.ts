// Small glTF files with a random choice of everything that a model can have besides its triangles.
import { GltfBuilder, dataUri, solidPng } from './models.js';
import { seededRandom } from './random.js';

const SIDE = 5;
const COUNT = SIDE * SIDE;

const MATERIAL_EXTENSIONS = {
  KHR_materials_clearcoat: (map) => ({ clearcoatFactor: 1, clearcoatTexture: map() }),
  KHR_materials_sheen: (map) => ({ sheenColorFactor: [1, 1, 1], sheenColorTexture: map() }),
  KHR_materials_specular: (map) => ({ specularTexture: map(), specularColorTexture: map() }),
  KHR_materials_transmission: (map) => ({ transmissionFactor: 0.5, transmissionTexture: map() }),
  KHR_materials_ior: () => ({ ior: 1.3 }),
  KHR_materials_emissive_strength: () => ({ emissiveStrength: 4 }),
  KHR_materials_diffuse_transmission: () => ({ diffuseTransmissionFactor: 0.5 }),
};

export function randomGltf(seed: number) {
  const random = seededRandom(seed);
  const maybe = (make, chance = 0.4) => (random() < chance ? make() : undefined);
  const gltf = new GltfBuilder();
  const perVertex = (type, valuesAt, Type?) => {
    const values = Array.from({ length: COUNT }, (_, i) =>
      valuesAt((i % SIDE) / (SIDE - 1), Math.floor(i / SIDE) / (SIDE - 1)),
    ).flat();
    return gltf.accessor(type, Type ? Type.from(values) : values);
  };
  const cells = Array.from({ length: COUNT - SIDE }, (_, i) => i).filter(
    (i) => i % SIDE < SIDE - 1,
  );
  const indices = gltf.accessor(
    'SCALAR',
    Uint16Array.from(cells.flatMap((i) => [i, i + 1, i + SIDE, i + 1, i + SIDE + 1, i + SIDE])),
  );

  const map = () => ({
    index: 0,
    extensions: maybe(() => ({ KHR_texture_transform: { offset: [0.5, 0] } }), 0.1),
  });
  const materials = [0, 1].map((i) => ({
    name: `material ${i}`,
    pbrMetallicRoughness: { baseColorTexture: maybe(map), metallicRoughnessTexture: maybe(map) },
    normalTexture: { index: 1 },
    occlusionTexture: maybe(map),
    emissiveTexture: maybe(map),
    emissiveFactor: [1, 1, 1],
    extensions:
      maybe(
        () => ({
          KHR_materials_pbrSpecularGlossiness: {
            diffuseTexture: map(),
            specularGlossinessTexture: map(),
          },
        }),
        0.15,
      ) ??
      Object.fromEntries(
        Object.entries(MATERIAL_EXTENSIONS).map(([name, make]) => [
          name,
          maybe(() => make(map), 0.2),
        ]),
      ),
  }));

  const variants = maybe(() => ({ KHR_materials_variants: { variants: [{ name: 'other' }] } }));
  const skin = maybe(() => 0, 0.5);
  const targets = maybe(() => [{ POSITION: perVertex('VEC3', (u) => [0, 0, u * u]) }], 0.5);
  const primitive = (material: number) => ({
    indices,
    material,
    attributes: {
      POSITION: perVertex('VEC3', (u, v) => [u + 2 * material, v, 0]),
      NORMAL: perVertex('VEC3', () => [0, 0, 1]),
      TEXCOORD_0: perVertex('VEC2', (u, v) => [(u + material) / 2, 1 - v]),
      TEXCOORD_1: maybe(() => perVertex('VEC2', (u, v) => [v, u])),
      COLOR_0: maybe(() => perVertex('VEC3', (u, v) => [u, v, 1])),
      _WIND: maybe(() => perVertex('SCALAR', (u) => [u])),
    },
  });
  const body = {
    ...primitive(0),
    targets,
    extensions: variants && {
      KHR_materials_variants: { mappings: [{ material: 1, variants: [0] }] },
    },
  };
  if (skin !== undefined) {
    body.attributes.JOINTS_0 = perVertex('VEC4', () => [0, 0, 0, 0], Uint8Array);
    body.attributes.WEIGHTS_0 = perVertex('VEC4', () => [1, 0, 0, 0]);
  }
  const instancing = maybe(() => ({
    EXT_mesh_gpu_instancing: {
      attributes: {
        TRANSLATION: gltf.accessor('VEC3', [0, 0, 0, 0, 2, 0, 0, 4, 0]),
        _COLOR_0: maybe(() => gltf.accessor('VEC3', [1, 0, 0, 0, 1, 0, 0, 0, 1]), 0.6),
      },
    },
  }));
  const light = maybe(() => ({ KHR_lights_punctual: { light: 0 } }));
  const camera = maybe(() => 0);
  const clip = (name, node, path, output) => ({
    name,
    samplers: [{ input: gltf.accessor('SCALAR', [0, 1]), output }],
    channels: [{ sampler: 0, target: { node, path } }],
  });
  const animations = [
    maybe(() => clip('walk', 2, 'translation', gltf.accessor('VEC3', [0, 0, 0, 0, 0, 1])), 0.6),
    targets && maybe(() => clip('talk', 0, 'weights', gltf.accessor('SCALAR', [0, 1])), 0.6),
  ].filter(Boolean);

  const meshes = [
    { name: 'body', primitives: [body], extras: targets && { targetNames: ['smile'] } },
    { name: 'prop', primitives: [primitive(1)] },
  ];
  const text = JSON.stringify(
    gltf.finish([], {
      meshes,
      materials,
      textures: [{ source: 0 }, { source: 1 }],
      images: [solidPng(200, 100, 50, 150), solidPng(128, 128, 255)].map((png) => ({
        uri: dataUri(png).replace('application/octet-stream', 'image/png'),
      })),
      nodes: [
        { name: 'body', mesh: 0, skin },
        { name: 'prop', mesh: 1, extensions: instancing },
        { name: 'hip', camera, extensions: light },
      ],
      scenes: [{ nodes: [0, 1, 2] }],
      skins: skin === undefined ? undefined : [{ joints: [2] }],
      animations: animations.length > 0 ? animations : undefined,
      cameras:
        camera === undefined
          ? undefined
          : [{ type: 'perspective', perspective: { yfov: 1, znear: 1 } }],
      extensions: { ...variants, KHR_lights_punctual: light && { lights: [{ type: 'point' }] } },
    }),
  );
  const extensionsUsed = [...new Set(text.match(/(?<=")(KHR|EXT)_\w+/g))];
  return {
    ...JSON.parse(text),
    extensionsUsed: extensionsUsed.length > 0 ? extensionsUsed : undefined,
  };
}
