// Each material extension against the formulas of its specification, or against optics.
import { describe, expect, test } from 'vitest';
import { mat4, vec3d } from 'wgpu-matrix';
import { paint, paintGrey, toColor, unit } from '../../../test/maps.js';
import {
  CODE_TOLERANCE,
  codesAt,
  meshScene,
  panoramaOf,
  pixelsWhere,
  placedAt,
  plainSlot,
  pointAt,
  radianceAt,
  SIZE,
  square,
  squareScene,
  together,
  toLinear,
  toSrgb,
  upright,
  useRenderer,
  worstCodeError,
} from '../../../test/render.js';
import { MATERIAL_SLOTS, SLOT_NAMES } from '../../scene/materials/material-slots.js';
import { createMaterial, createSlot } from '../../scene/scene.js';

const { draw, renderer } = await useRenderer();
const { dot } = vec3d;
const { PI } = Math;

const UP = [0, 0, 1];
const NORMAL = unit([0.3, -0.2, 0.9]);
const COLOR = [0.8, 0.5, 0.2];
const POINT_LIGHT = {
  light: [0.8, 0.1, 1.5],
  lightPower: 1.5,
  environment: 0,
  toneMapping: 'none',
};
const normalSlot = (normal) => plainSlot(toColor(normal), 16);
const pbr = (values, uvAt = upright) =>
  squareScene({ shading: 'pbr', diffuse: [...COLOR, 1], roughness: 0.6, ...values }, uvAt);

/** `brdf(light, halfway)` gives the BRDF times N·L. The eye is at +Z. */
async function expectLit(scene, brdf, settings = POINT_LIGHT) {
  const image = await draw(scene, settings);
  const error = worstCodeError(image, (x, y) => {
    const offset = vec3d.subtract(settings.light, [...pointAt(x, y), 0]);
    const light = unit(offset);
    const values = brdf(light, unit(vec3d.add(light, UP)));
    return toSrgb(values.map((value) => (value * settings.lightPower) / dot(offset, offset)));
  });
  expect(error).toBeLessThan(CODE_TOLERANCE);
}

const schlick = (f0, cosine) => f0 + (1 - f0) * (1 - cosine) ** 5;

function ggx(normal, light, roughness) {
  const nl = dot(normal, light);
  const nv = normal[2];
  const a2 = roughness ** 4;
  const nh = dot(normal, unit(vec3d.add(light, UP)));
  const root = (cosine) => Math.sqrt(a2 + (1 - a2) * cosine * cosine);
  return (nl * a2 * 0.5) / (PI * (nh * nh * (a2 - 1) + 1) ** 2 * (nv * root(nl) + nl * root(nv)));
}

/** KHR_materials_specular's `fresnel_mix`, over a Lambertian base. */
function dielectric(
  normal,
  light,
  halfway,
  { f0 = [0.04, 0.04, 0.04], weight = 1, roughness = 0.6 } = {},
) {
  const fresnel = f0.map((one) => weight * schlick(one, halfway[2]));
  const diffuse = ((1 - Math.max(...fresnel)) * dot(normal, light)) / PI;
  return COLOR.map((color, i) => color * diffuse + fresnel[i] * ggx(normal, light, roughness));
}

test('ior and specular set F0, which is clamped before it is weighted', async () => {
  const values = {
    ior: 2,
    specularColor: [20, 1, 0.5],
    specularWeight: 0.5,
    specularWeightMap: plainSlot([0, 0, 0, 0.8]),
  };
  const options = { f0: [1, 1 / 9, 1 / 18], weight: 0.4 };
  await expectLit(pbr(values), (light, halfway) => dielectric(UP, light, halfway, options));
});

test('specular-glossiness takes F0 and glossiness from one map', async () => {
  const values = {
    specular: [0.9, 0.5, 0.1],
    glossiness: 0.5,
    specularMap: plainSlot([0.8, 0.8, 0.8, 0.6]),
  };
  const options = { f0: values.specular.map((one) => one * toLinear([0.8])[0]), roughness: 0.7 };
  await expectLit(pbr(values), (light, halfway) => dielectric(UP, light, halfway, options));
});

describe('clearcoat', () => {
  const coat = {
    clearcoat: 1,
    clearcoatMap: plainSlot([0.8, 0, 0]),
    clearcoatRoughness: 0.5,
    clearcoatRoughnessMap: plainSlot([0, 0.8, 0]),
  };
  const coated = (baseNormal, coatNormal) => (light, halfway) => {
    const weight = 0.8 * schlick(0.04, coatNormal[2]);
    return dielectric(baseNormal, light, halfway).map(
      (base) => (1 - weight) * base + weight * ggx(coatNormal, light, 0.4),
    );
  };

  test("does not follow the base layer's normal map", async () => {
    await expectLit(pbr({ ...coat, normalMap: normalSlot(NORMAL) }), coated(NORMAL, UP));
  });

  test('follows its own, scaled, and on mirrored UVs', async () => {
    const values = { ...coat, clearcoatNormalMap: normalSlot(NORMAL), clearcoatNormalScale: 0.5 };
    const mirrored = (x, y) => upright(-x, y);
    await expectLit(pbr(values, mirrored), coated(UP, unit([-0.15, -0.1, 0.9])));
  });

  test('dims emission', async () => {
    const image = await draw(pbr({ clearcoat: 1, emissive: [0.9, 0, 0] }), {
      ...POINT_LIGHT,
      lightPower: 0,
    });
    expect(worstCodeError(image, () => toSrgb([0.9 * 0.96, 0, 0]))).toBeLessThan(CODE_TOLERANCE);
  });
});

test.each([
  ['its rotation', { anisotropy: 0.8, anisotropyRotation: 0.5 }, 0.5],
  [
    'its map, turned',
    { anisotropy: 1, anisotropyRotation: 0.5, anisotropyMap: plainSlot([0.8, 1, 0.8]) },
    0.5 + Math.atan2(1, 0.6),
  ],
])('anisotropy stretches the highlight along %s', async (_, values, angle) => {
  const t = [Math.cos(angle), Math.sin(angle), 0];
  const b = [-Math.sin(angle), Math.cos(angle), 0];
  const at = 0.25 + 0.75 * 0.8 ** 2;
  const ab = 0.25;
  await expectLit(pbr({ ...values, metallic: 1, roughness: 0.5 }), (l, h) => {
    const d = 1 / (PI * at * ab * ((dot(h, t) / at) ** 2 + (dot(h, b) / ab) ** 2 + h[2] ** 2) ** 2);
    const v = 0.5 / (l[2] + Math.hypot(at * dot(l, t), ab * dot(l, b), l[2]));
    return COLOR.map((color) => schlick(color, h[2]) * d * v * l[2]);
  });
});

test("sheen is Conty and Kulla's lobe", async () => {
  const alpha = 0.8 ** 2;
  const mix = (a, b) => a + (b - a) * (1 - alpha) ** 2;
  const fit = (x) =>
    mix(21.5473, 25.3245) / (1 + mix(3.82987, 3.32435) * x ** mix(0.19823, 0.16801)) +
    mix(-1.9776, -1.27393) * x +
    mix(-4.32054, -4.85967);
  const lambda = (x) => Math.exp(x < 0.5 ? fit(x) : 2 * fit(0.5) - fit(1 - x));
  const velvet = {
    diffuse: [0, 0, 0, 1],
    specularWeight: 0,
    normalMap: normalSlot(NORMAL),
    sheenColor: COLOR,
    sheenRoughness: 1,
    sheenRoughnessMap: plainSlot([0, 0, 0, 0.8]),
  };
  const brdf = (light, halfway) => {
    const d = ((2 + 1 / alpha) * (1 - dot(NORMAL, halfway) ** 2) ** (0.5 / alpha)) / (2 * PI);
    const masking = 1 + lambda(NORMAL[2]) + lambda(dot(NORMAL, light));
    return COLOR.map((color) => (color * d) / (4 * NORMAL[2] * masking));
  };
  await expectLit(pbr(velvet), brdf, { ...POINT_LIGHT, light: [-0.5, 1, 2], lightPower: 40 });
});

describe('a thin film of index 1.5 on a base of 2.25, seen head on', () => {
  const panorama = panoramaOf(() => 4);
  async function reflectance(nanometres, values = {}) {
    const film = { iridescence: 1, iridescenceIor: 1.5, iridescenceThicknessMax: nanometres };
    const scene = pbr({ diffuse: [0, 0, 0, 1], ior: 2.25, ...film, ...values });
    const image = await draw(scene, { lightPower: 0, toneMapping: 'none' }, SIZE, { panorama });
    return radianceAt(image).map((value) => value / 4);
  }

  test('cancels green at a quarter of its wavelength, and is as good as absent at half', async () => {
    const [, green, blue] = await reflectance(545 / 6);
    // The eye's green is a band, not one wavelength.
    expect(green).toBeLessThan(0.004);
    expect(blue).toBeGreaterThan(2 * green);
    const mapped = {
      iridescenceThicknessMin: 545 / 3,
      iridescenceThicknessMap: plainSlot([1, 0, 1]),
    };
    expect((await reflectance(900, mapped))[1]).toBeCloseTo((1.25 / 3.25) ** 2, 2);
  });

  test('adds its two reflections incoherently when it is thick', async () => {
    for (const channel of await reflectance(20_000)) expect(channel).toBeCloseTo(0.08 / 1.04, 2.7);
  });
});

describe('transmission', () => {
  const DARK = { lightPower: 0, environment: 0, toneMapping: 'none' };
  const glass = (values) =>
    pbr({ diffuse: [1, 1, 1, 1], roughness: 0, transmission: 1, ...values });
  const wall = (level) =>
    meshScene(square(upright, 1, -1), {
      shading: 'pbr',
      unlit: true,
      diffuseMap: createSlot(paintGrey(32, 32, level)),
    });
  const rightHalf = wall((x) => Number(x >= 16));

  test('passes what is behind, tinted, less what is reflected', async () => {
    const scene = together(
      glass({ diffuse: [...COLOR, 1], transmissionMap: plainSlot([0.6, 0, 0]) }),
      rightHalf,
    );
    const expected = (x) => toSrgb(COLOR.map((color) => (x >= 16 ? 0.6 * 0.96 * color : 0)));
    expect(worstCodeError(await draw(scene, DARK), expected)).toBeLessThan(CODE_TOLERANCE);
  });

  test('shows the background in its own colour, through tone mapping and exposure', async () => {
    const settings = {
      ...DARK,
      toneMapping: 'auto',
      exposure: 1,
      background: '#20c0ff',
      antialias: true,
    };
    const image = await draw(glass({ specularWeight: 0 }), settings);
    expect(worstCodeError(image, () => [0x20 / 255, 0xc0 / 255, 1])).toBeLessThan(2);
  });

  test('blurs with roughness, unless the index is 1', async () => {
    const edgeWidth = async (values) =>
      pixelsWhere(
        await draw(together(glass(values), rightHalf), DARK),
        ([red]) => red > 30 && red < 225,
      ).length / 32;
    expect(await edgeWidth({ roughness: 0.5, ior: 1 })).toBe(0);
    const slight = await edgeWidth({ roughness: 0.3 });
    const rough = await edgeWidth({ roughness: 0.6 });
    expect(slight).toBeGreaterThan(0);
    expect(rough).toBeGreaterThan(2 * slight);
  });

  test("spreads a light behind it in the specular lobe's mirror image", async () => {
    const settings = { ...POINT_LIGHT, light: [0.8, 0.1, -1.5], background: '#000000' };
    const scene = glass({ roughness: 0.7, specularWeight: 0 });
    await expectLit(scene, ([x, y, z]) => Array(3).fill(ggx(UP, [x, y, -z], 0.7)), settings);
  });

  test("a volume absorbs by Beer's law, with its thickness scaled by the node", async () => {
    const volume = {
      thickness: 0.5,
      thicknessMap: plainSlot([0, 0.8, 0]),
      attenuationColor: COLOR,
      attenuationDistance: 0.6,
    };
    const scene = placedAt(glass(volume), mat4.scaling([1, 1, 3]));
    const image = await draw(scene, { ...DARK, background: '#ffffff' });
    expect(
      worstCodeError(image, () => toSrgb(COLOR.map((color) => 0.96 * color ** 2))),
    ).toBeLessThan(CODE_TOLERANCE);
  });

  test("a volume bends rays by Snell's law", async () => {
    const turn = PI / 4 - Math.asin(Math.SQRT1_2 / 1.5);
    // Five pixels to the left.
    const thickness = 5 / 16 / Math.sin(turn);
    const image = await draw(
      together(glass({ thickness, normalMap: normalSlot(unit([1, 0, 1])) }), rightHalf),
      DARK,
    );
    expect([20, 21].map((x) => Math.round(radianceAt(image, x)[0]))).toEqual([0, 1]);
  });

  test('shows blended surfaces behind it, and lies under those in front', async () => {
    const veil = (z, color) =>
      meshScene(square(upright, 1, z), {
        shading: 'pbr',
        unlit: true,
        alphaMode: 'blend',
        diffuse: [...color, 0.5],
      });
    const scene = together(veil(1, [1, 0, 0]), glass({ ior: 1 }), veil(-1, [0, 1, 0]));
    const image = await draw(scene, { ...DARK, background: '#0000ff' });
    expect(worstCodeError(image, () => toSrgb([0.5, 0.25, 0.25]))).toBeLessThan(2);
  });
});

test('unlit keeps its colours, alone or beside a tone-mapped material', async () => {
  const colorOf = (x, y) => [x / 31, y / 31, ((x * 7 + y * 3) % 32) / 31];
  const diffuseMap = createSlot(paint(32, 32, colorOf));
  const unlit = pbr({ unlit: true, diffuse: [1, 1, 1, 1], diffuseMap, emissive: [1, 1, 1] });
  expect(worstCodeError(await draw(unlit), colorOf)).toBeLessThan(CODE_TOLERANCE);
  // The brightest colours pass through half floats of up to 100, whose steps reach three codes near black.
  const mixed = together(unlit, placedAt(pbr({}), mat4.translation([0, 0, -1])));
  expect(worstCodeError(await draw(mixed), colorOf)).toBeLessThanOrEqual(3);
});

test('radiance is blended before it is tone-mapped, and overlays keep their colours', async () => {
  const layer = (z, level, alphaMode) =>
    meshScene(square(upright, 1, z), {
      shading: 'pbr',
      diffuse: [0, 0, 0, 0.5],
      emissive: [level, level, level],
      alphaMode,
    });
  const scene = together(layer(1, 4, 'blend'), layer(0, 0, 'opaque'));
  const image = await draw(scene, {
    lightPower: 0,
    environment: 0,
    light: [0, 0, 2],
    lightMarker: true,
  });
  // PBR Neutral takes 2 to 0.96. Mapped first, 4 would give half of 0.98.
  expect(radianceAt(image, 1, 1)[0]).toBeCloseTo(0.96, 1.8);
  expect(codesAt(image, 16, 16)).toEqual([255, 235, 140]);
});

test('a material with a different image in every slot fits the default limits', async () => {
  const values = {
    clearcoat: 1,
    clearcoatRoughness: 1,
    anisotropy: 1,
    sheenColor: COLOR,
    sheenRoughness: 1,
    transmission: 1,
    thickness: 1,
    iridescence: 1,
    metallic: 0.3,
    attenuationColor: COLOR,
    attenuationDistance: 1,
  };
  const withImages = (imageAt) =>
    pbr({
      ...values,
      ...Object.fromEntries(
        SLOT_NAMES.map((name, i) => [
          name,
          MATERIAL_SLOTS[name].kind === 'normal' ? normalSlot(NORMAL) : createSlot(imageAt(i)),
        ]),
      ),
    });
  const imageAt = (i) => paint(1 + (i % 3), 2, () => [0.8, 0.6, 0.4, 0.2]);
  const one = imageAt(0);
  const shared = await draw(withImages(() => one));
  expect((await draw(withImages(imageAt))).data).toEqual(shared.data);
});

test('a variant is chosen by name or index, on either side of a split', async () => {
  const [red, green] = [
    [1, 0, 0, 1],
    [0, 1, 0, 1],
  ].map((diffuse, i) => createMaterial({ name: `paint ${i}`, diffuse }));
  const scene = { ...squareScene({ diffuse: [0, 0, 1, 1] }), variants: ['Red', 'Green'] };
  const { primitive } = scene.instances[0];
  primitive.variants = { base: primitive.material, materials: [red, green] };
  const image = await draw(scene, { view: 'diffuse', variant: 'Red' }, SIZE, {
    compare: { variant: '1' },
  });
  expect([codesAt(image, 4, 4), codesAt(image, 28, 4)]).toEqual([
    [255, 0, 0],
    [0, 255, 0],
  ]);
  expect((await renderer.pick(16, 16, SIZE, { settings: { variant: 'Green' } })).material).toBe(
    'paint 1',
  );
  await expect(draw(scene, { variant: 'Blue' })).rejects.toThrow(
    'test: no variant "Blue"; it has 0 "Red", 1 "Green"',
  );
});
