import { describe, expect, test } from 'vitest';
import { mat4, vec3d } from 'wgpu-matrix';
import { colorAt, paint, paintNormals, toColor, unit } from '../../../test/maps.js';
import { torus } from '../../../test/meshes.js';
import {
  BACK,
  CODE_TOLERANCE,
  codesAt,
  meshScene,
  placedAt,
  plainSlot,
  pointAt,
  square,
  squareScene,
  together,
  toLinear,
  toSrgb,
  upright,
  useRenderer,
  worstCodeError,
} from '../../../test/render.js';
import { createSlot } from '../../scene/scene.js';

const { draw } = await useRenderer();
const { dot } = vec3d;

const NORMAL = unit([0.3, -0.2, 0.9]);
const LIGHT = { light: [0.8, 0.1, 1.5], lightPower: 1.5 };
const normalMap = plainSlot(toColor(NORMAL), 16);
/** Lit by nothing but its own emission, which then reaches the image as it is. */
const glowing = (emissive, values = {}) => ({
  diffuse: [0, 0, 0, 1],
  specular: [0, 0, 0],
  emissive,
  ...values,
});

function lightAt(x, y, z = 1) {
  const offset = vec3d.subtract([0.8, 0.1, 1.5 * z], [...pointAt(x, y), 0]);
  return { toLight: unit(offset), intensity: LIGHT.lightPower / dot(offset, offset) };
}

describe('Phong', () => {
  const diffuse = [0.8, 0.4, 0.2];
  const specular = [0.2, 0.6, 1];
  const material = {
    normalMap,
    diffuseMap: plainSlot(diffuse),
    specularMap: plainSlot(specular),
    specular: [1, 1, 1],
    shininess: 8,
    doubleSided: true,
  };

  function phong({ toLight, intensity }, toEye, normal) {
    const cosine = dot(normal, toLight);
    const highlight =
      Math.max(0, dot(toEye, vec3d.subtract(vec3d.scale(normal, 2 * cosine), toLight))) ** 8;
    return toSrgb(
      toLinear(diffuse).map(
        (d, i) => 0.1 * d + intensity * (d * cosine + toLinear(specular)[i] * highlight),
      ),
    );
  }

  describe.each(['tangent-space', 'per-vertex', 'view-space'])('lit %s', (lighting) => {
    test('gives the closed form at every pixel', async () => {
      // From 1 away, a 90° view shows the same square as the orthographic camera.
      const image = await draw(squareScene(material), {
        ...LIGHT,
        lighting,
        camera: [0, 0, 1],
        ortho: undefined,
        fov: 90,
      });
      const toEye = (x, y) => unit([-pointAt(x, y)[0], -pointAt(x, y)[1], 1]);
      expect(
        worstCodeError(image, (x, y) => phong(lightAt(x, y), toEye(x, y), NORMAL)),
      ).toBeLessThan(CODE_TOLERANCE);
    });

    test('negates the mapped normal on a back face', async () => {
      const image = await draw(squareScene(material), {
        ...BACK,
        ...LIGHT,
        light: [0.8, 0.1, -1.5],
        lighting,
      });
      const expected = (x, y) => phong(lightAt(31 - x, y, -1), [0, 0, -1], vec3d.negate(NORMAL));
      expect(worstCodeError(image, expected)).toBeLessThan(CODE_TOLERANCE);
    });
  });

  test('on a curved mesh, per-vertex lighting nears the two exact forms as the mesh gets finer', async () => {
    const bumps = createSlot(paintNormals(16, 16, (x, y) => [Math.sin(x) / 3, Math.cos(y) / 3, 1]));
    async function differences(triangles) {
      const scene = meshScene(torus(triangles), { ...material, normalMap: bumps });
      const settings = { light: [1, 2, 4], lightPower: 10, ortho: 3 };
      const exact = await draw(scene, settings);
      const errorOf = async (lighting) =>
        worstCodeError(await draw(scene, { ...settings, lighting }), (x, y) =>
          colorAt(exact, x, y),
        );
      return { viewSpace: await errorOf('view-space'), perVertex: await errorOf('per-vertex') };
    }
    const coarse = await differences(100);
    const fine = await differences(20_000);
    expect(Math.max(coarse.viewSpace, fine.viewSpace)).toBeLessThan(CODE_TOLERANCE);
    expect(coarse.perVertex).toBeGreaterThan(5);
    expect(fine.perVertex).toBeLessThan(2 * CODE_TOLERANCE);
  });

  test('leaves only the ambient term when the light is behind', async () => {
    const image = await draw(squareScene({ ...material, shininess: 0 }), { light: [0, 0, -2] });
    expect(worstCodeError(image, () => toSrgb(toLinear(diffuse).map((d) => 0.1 * d)))).toBeLessThan(
      CODE_TOLERANCE,
    );
  });
});

describe('metallic-roughness', () => {
  const base = [0.8, 0.5, 0.2];
  const pbr = (values) =>
    squareScene({
      shading: 'pbr',
      diffuse: [...base, 1],
      normalMap,
      metallic: 1,
      roughness: 1,
      ...values,
    });

  /** Appendix B of the glTF specification. */
  function reflected({ toLight, intensity }, metallic, roughness) {
    const halfway = unit(vec3d.add(toLight, [0, 0, 1]));
    const nl = dot(NORMAL, toLight);
    const nv = NORMAL[2];
    const nh = dot(NORMAL, halfway);
    const a2 = roughness ** 4;
    const d = a2 / (Math.PI * (nh * nh * (a2 - 1) + 1) ** 2);
    const v =
      0.5 / (nv * Math.sqrt(a2 + (1 - a2) * nl * nl) + nl * Math.sqrt(a2 + (1 - a2) * nv * nv));
    const fresnel = (f0) => f0 + (1 - f0) * (1 - halfway[2]) ** 5;
    const dielectric = (c) => ((1 - fresnel(0.04)) * c) / Math.PI + fresnel(0.04) * d * v;
    return base.map(
      (c) => intensity * nl * ((1 - metallic) * dielectric(c) + metallic * fresnel(c) * d * v),
    );
  }

  test.each([
    [0, 0.4],
    [1, 0.6],
    [0.4, 0.8],
  ])("follows glTF's BRDF at metallic %f and roughness %f", async (metallic, roughness) => {
    const scene = pbr({ metallicRoughnessMap: plainSlot([0, roughness, metallic]) });
    const image = await draw(scene, { ...LIGHT, environment: 0, toneMapping: 'none' });
    expect(
      worstCodeError(image, (x, y) => toSrgb(reflected(lightAt(x, y), metallic, roughness))),
    ).toBeLessThan(CODE_TOLERANCE);
  });

  test('occlusion dims the environment, and not the emission', async () => {
    const radiance = async (values) =>
      toLinear(colorAt(await draw(pbr(values), { lightPower: 0, toneMapping: 'none' }), 8, 8))[0];
    const open = await radiance({});
    const occluded = await radiance({
      occlusionMap: plainSlot([0.2, 1, 1]),
      occlusionStrength: 0.5,
      emissive: [0.5, 0, 0],
      emissiveMap: plainSlot([0.6, 0, 0]),
    });
    expect(open).toBeGreaterThan(0.2);
    // A code is worth 0.007 here.
    expect(Math.abs(occluded - (0.6 * open + 0.5 * toLinear([0.6])[0]))).toBeLessThan(0.01);
  });

  test.each([0, 1])(
    'occlusion on UV set %i may share the metallic-roughness image',
    async (uvSet) => {
      const orm = () => paint(8, 8, (x, y) => [x / 7, 0.3 + y / 10, 0.5]);
      const image = orm();
      const { uvs } = square();
      const drawn = async (occlusion) => {
        const maps = {
          metallicRoughnessMap: createSlot(image),
          occlusionMap: createSlot(occlusion, { uvSet }),
        };
        const uvSets = [uvs, uvs.map((value) => 1 - value)];
        return (await draw(squareScene({ shading: 'pbr', ...maps }, undefined, { uvSets }))).data;
      };
      expect(await drawn(image)).toEqual(await drawn(orm()));
    },
  );

  test('tone mapping keeps mid tones, less 0.04, and compresses highlights', async () => {
    const mapped = async (color, exposure) =>
      colorAt(await draw(squareScene(glowing(color)), { toneMapping: 'neutral', exposure }), 0, 0);
    // By the formulas of Khronos PBR Neutral: 1 − 0.24² / (1.96 + 0.24 − 0.76) is 0.96.
    for (const [color, exposure, expected] of [
      [[0.6, 0.3, 0.1], 0, [0.56, 0.26, 0.06]],
      [[1, 1, 1], 1, [0.96, 0.96, 0.96]],
    ]) {
      const actual = await mapped(color, exposure);
      toSrgb(expected).forEach((value, i) =>
        expect(255 * Math.abs(actual[i] - value)).toBeLessThan(CODE_TOLERANCE),
      );
    }
  });

  test('the mirror shows a tilt of 1° across the horizon', async () => {
    const brightness = async (degrees) => {
      const tilt = plainSlot(toColor([0.7, (degrees * Math.PI) / 180, -0.7]), 16);
      const scene = squareScene({ normalMap: tilt });
      return codesAt(await draw(scene, { material: 'mirror' }), 8, 8)[2];
    };
    expect(Math.abs((await brightness(0.5)) - (await brightness(-0.5)))).toBeGreaterThan(30);
  });
});

describe('colour and alpha', () => {
  test('vertex colours multiply the diffuse factor, on vertices that split too', async () => {
    const colors = Float32Array.from(
      { length: 36 },
      (_, i) => [(Math.floor(i / 4) % 3) / 2, 1, 1, 1][i % 4],
    );
    const scene = squareScene({ diffuse: [1, 0.5, 0, 1] }, (x, y) => [Math.abs(x), y], { colors });
    const image = await draw(scene, { view: 'diffuse' });
    expect(
      worstCodeError(image, (x, y) => toSrgb([upright(...pointAt(x, y))[0], 0.5, 0])),
    ).toBeLessThan(CODE_TOLERANCE);
  });

  test('a mask cuts at its cutoff, and opaque ignores alpha', async () => {
    const diffuseMap = createSlot(paint(32, 1, (x) => [1, 1, 1, x / 31]));
    const row = async (alphaMode) => {
      const image = await draw(squareScene({ diffuseMap, alphaMode, alphaCutoff: 0.25 }), {
        view: 'diffuse',
        background: '#000000',
      });
      return [7, 8].map((x) => codesAt(image, x, 5)[0]);
    };
    expect(await row('mask')).toEqual([0, 255]);
    expect(await row('opaque')).toEqual([255, 255]);
  });

  test('blending is in linear light, from far to near, over what is solid', async () => {
    const layer = (z, color, alphaMode) =>
      meshScene(square(upright, 1, z), glowing(color, { alphaMode, diffuse: [0, 0, 0, 0.5] }));
    const layers = [
      layer(1, [1, 0, 0], 'blend'),
      layer(0, [0, 1, 0], 'blend'),
      layer(-1, [0, 0, 1], 'opaque'),
    ];
    // Each blend rounds to 8 bits again.
    expect(
      worstCodeError(await draw(together(...layers)), () => toSrgb([0.5, 0.25, 0.25])),
    ).toBeLessThan(2);
  });

  test('antialiasing covers half a pixel with half the light', async () => {
    const scene = placedAt(squareScene(glowing([1, 1, 1])), mat4.translation([1 / 32, 0, 0]));
    const [edge] = codesAt(await draw(scene, { antialias: true, background: '#000000' }), 0, 9);
    expect(Math.abs(edge - 255 * toSrgb([0.5])[0])).toBeLessThan(CODE_TOLERANCE);
  });
});
