import { describe, expect, test } from 'vitest';
import { vec3d } from 'wgpu-matrix';
import { paint, toColor, unit } from '../../../test/maps.js';
import { torus } from '../../../test/meshes.js';
import {
  CODE_TOLERANCE,
  codesAt,
  meshScene,
  panoramaOf,
  plainSlot,
  radianceAt,
  SIZE,
  squareScene,
  toSrgb,
  useRenderer,
  worstCodeError,
} from '../../../test/render.js';
import { panoramaRadiance } from './panorama.js';

const { draw } = await useRenderer();
const { dot } = vec3d;

const AMBIENT_ONLY = { lightPower: 0, toneMapping: 'none' };
const MATT = { shading: 'pbr', specularWeight: 0 };
const METAL = { shading: 'pbr', metallic: 1 };
const facing = (normal, material) =>
  squareScene({ ...material, normalMap: plainSlot(toColor(normal), 16) });
const lit = (panorama, scene, settings = {}) =>
  draw(scene, { ...AMBIENT_ONLY, ...settings }, SIZE, { panorama });

/** Evenly spread over the sphere, in a Fibonacci spiral. */
const DIRECTIONS = Array.from({ length: 40_000 }, (_, i) => {
  const z = 1 - (2 * i + 1) / 40_000;
  const angle = i * Math.PI * (3 - Math.sqrt(5));
  return [Math.sqrt(1 - z * z) * Math.cos(angle), Math.sqrt(1 - z * z) * Math.sin(angle), z];
});
const overSphere = (f) =>
  (4 * Math.PI * DIRECTIONS.reduce((sum, one) => sum + f(one), 0)) / DIRECTIONS.length;

describe('in a white furnace', () => {
  const furnace = panoramaOf(() => 0.5);
  const ring = torus(2000);

  test.each([
    ['a smooth dielectric', { roughness: 0.1 }],
    ['a rough dielectric', { roughness: 1, ior: 2 }],
    ['a smooth metal', { metallic: 1, roughness: 0.1 }],
    ['a rough metal', { metallic: 1, roughness: 1 }],
    ['half a metal', { metallic: 0.5, roughness: 0.6 }],
    ['specular-glossiness', { glossiness: 0.4, specular: [0.6, 0.6, 0.6] }],
    ['weak specular', { specularWeight: 0.3 }],
    ['anisotropy', { metallic: 1, roughness: 0.3, anisotropy: 0.9 }],
    ['clearcoat', { clearcoat: 1, clearcoatRoughness: 0.4 }],
    ['sheen', { sheenColor: [1, 1, 1], sheenRoughness: 0.5 }],
    ['rough glass', { transmission: 1, thickness: 0.3, roughness: 0.4 }],
    // A thin film is coloured, and the base layer then gives up its brightest channel's share.
    ['a thick film', { iridescence: 1, iridescenceThicknessMax: 20_000 }],
  ])('%s cannot be seen', async (_, material) => {
    const scene = meshScene(ring, { shading: 'pbr', ...material });
    const settings = { camera: [0, -5, 5], ortho: 6 };
    expect(
      codesAt(
        await draw(scene, { ...settings, view: 'handedness', background: '#808080' }),
        10,
        16,
      )[0],
    ).not.toBe(128);
    const image = await lit(furnace, scene, { ...settings, skybox: true });
    expect(worstCodeError(image, () => toSrgb([0.5, 0.5, 0.5]))).toBeLessThan(CODE_TOLERANCE);
  });

  test("a black metal reflects the integral of GGX's grazing term", async () => {
    const normal = unit([0.95, 0, 0.3]);
    const alpha2 = 0.6 ** 4;
    const root = (cosine) => Math.sqrt(alpha2 + (1 - alpha2) * cosine * cosine);
    const albedo = overSphere((light) => {
      const halfway = unit(vec3d.add(light, [0, 0, 1]));
      const nl = Math.max(0, dot(normal, light));
      const nv = normal[2];
      const nh = dot(normal, halfway);
      const d = alpha2 / (Math.PI * (nh * nh * (alpha2 - 1) + 1) ** 2);
      return ((1 - halfway[2]) ** 5 * d * nl * 0.5) / (nl * root(nv) + nv * root(nl));
    });
    const scene = facing(normal, { ...METAL, diffuse: [0, 0, 0, 1], roughness: 0.6 });
    const [actual] = radianceAt(await lit(furnace, scene, { environment: 20 }));
    // The table has 256 samples an entry, and multiple scattering adds 1%.
    expect(Math.abs(actual / (10 * albedo) - 1)).toBeLessThan(0.04);
  });
});

describe('under a linear gradient', () => {
  const SLOPE = [0.25, 0.15, -0.1];
  const gradient = panoramaOf((direction) => 0.4 + dot(SLOPE, direction));
  /** One and a half codes at this level. */
  const expectNear = (image, expected) =>
    expect(Math.abs(radianceAt(image)[0] - expected)).toBeLessThan(0.008);

  test.each([[[1, 0, 0.1]], [[0, -1, 0.1]], [[-0.5, 0.6, 0.5]]])(
    'a matt surface facing %j gets two thirds of its slope',
    async (toward) => {
      const normal = unit(toward);
      expectNear(await lit(gradient, facing(normal, MATT)), 0.4 + (2 / 3) * dot(SLOPE, normal));
    },
  );

  test('a mirror shows it, turned anticlockwise from above and scaled', async () => {
    const scene = facing(unit([1, 0, 1]), { ...METAL, roughness: 0 });
    expectNear(await lit(gradient, scene), 0.4 + SLOPE[0]);
    // A quarter turn brings +Z to +X.
    expectNear(
      await lit(gradient, scene, { environmentRotation: 90, environment: 2 }),
      2 * (0.4 + SLOPE[2]),
    );
  });

  test('the skybox shows what lies along each ray, and a blur of 1 the irradiance', async () => {
    const view = {
      camera: [0, 0, -5],
      target: [0, 0, -9],
      ortho: undefined,
      fov: 90,
      skybox: true,
    };
    const along = (share) => (x, y) => {
      const ray = unit([(x + 0.5) / 16 - 1, 1 - (y + 0.5) / 16, -1]);
      return toSrgb([0.4 + share * dot(SLOPE, ray)]);
    };
    expect(worstCodeError(await lit(gradient, squareScene(), view), along(1))).toBeLessThan(
      CODE_TOLERANCE,
    );
    const blurred = await lit(gradient, squareScene(), { ...view, skyboxBlur: 1 });
    expect(worstCodeError(blurred, along(2 / 3))).toBeLessThan(2);
  });
});

test('a sun of one pixel, beyond the range of half floats, keeps its energy', async () => {
  const width = 1024;
  const column = 700;
  const row = 200;
  const peak = 2e5;
  let sun;
  const panorama = panoramaOf(
    (direction, x, y) => (x === column && y === row ? ((sun = direction), peak) : 0),
    width,
  );
  const solidAngle = ((2 * Math.PI) / width) ** 2 * Math.hypot(sun[0], sun[2]);
  const [actual] = radianceAt(await lit(panorama, squareScene(MATT), { exposure: -2 }));
  // Filtered importance sampling treats a cube's texels as equal in solid angle.
  expect(Math.abs((4 * actual) / ((peak * solidAngle * sun[2]) / Math.PI) - 1)).toBeLessThan(0.1);
});

test('a matt surface gets the light that the studio shows', async () => {
  const view = {
    camera: [0, 0, 5],
    target: [0, 0, 9],
    ortho: undefined,
    fov: 160,
    skybox: true,
    exposure: -3,
  };
  const size = { width: 256, height: 256 };
  const sky = await draw(squareScene(), { ...AMBIENT_ONLY, ...view }, size);
  const extent = Math.tan((80 * Math.PI) / 180);
  const step = (2 * Math.tan((80 * Math.PI) / 180)) / 256;
  let sum = 0;
  for (let i = 0; i < 256 * 256; i++) {
    const x = i % 256;
    const y = i >> 8;
    const cosine = 1 / Math.hypot(1, (x + 0.5) * step - extent, (y + 0.5) * step - extent);
    sum += (8 * radianceAt(sky, x, y)[1] * cosine ** 4 * step * step) / Math.PI;
  }
  const matt = await draw(squareScene(MATT), { ...AMBIENT_ONLY, exposure: -1 });
  // The view misses the last 2.5% of the cosine lobe.
  expect(Math.abs((2 * radianceAt(matt)[1]) / sum - 1)).toBeLessThan(0.05);
});

test('an 8-bit panorama is sRGB, and a very wide one is averaged down', () => {
  const { width, data } = panoramaRadiance(paint(8192, 2, (x) => [x % 2, 0.4, 0]));
  expect([width, data[0], data[1]]).toEqual([4096, 0.5, expect.closeTo(0.1329, 3)]);
});
