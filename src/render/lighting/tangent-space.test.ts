import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { angularError, paint, paintNormals, toColor, unit } from '../../../test/maps.js';
import { grid } from '../../../test/meshes.js';
import {
  BACK,
  codesAt,
  DEGREE_TOLERANCE,
  FRONT,
  pixelsWhere,
  meshScene,
  placedAt,
  plainSlot,
  pointAt,
  SIZE,
  square,
  squareScene,
  upright,
  useRenderer,
} from '../../../test/render.js';
import { createSlot } from '../../scene/scene.js';

const { renderer, draw } = await useRenderer();

const [X, Y, Z] = unit([0.5, 0.25, 0.8]);
const leaning = (values = {}) => plainSlot(toColor([X, Y, Z]), 16, values);
const mirrored = (x, y) => [Math.abs(x), -y];
const repeated = (tangent) => Float32Array.from({ length: 36 }, (_, i) => tangent[i % 4]);

async function expectNormals(scene, expected, settings = {}) {
  const image = await draw(scene, { view: 'normal', ...settings });
  const at = typeof expected === 'function' ? (x, y) => expected(...pointAt(x, y)) : () => expected;
  expect(angularError(image, at).max).toBeLessThan(DEGREE_TOLERANCE);
}

describe("a map's red points to the image's right, and its green to the image's top", () => {
  test.each([
    ['upright', upright, [X, Y, Z]],
    ['turned left', (x, y) => [y, x], [-Y, X, Z]],
    ['upside down', (x, y) => [x, y], [X, -Y, Z]],
    ['mirrored at the middle', mirrored, (x) => [Math.sign(x) * X, Y, Z]],
  ])('with UVs %s', (_, uvAt, expected) =>
    expectNormals(squareScene({ normalMap: leaning() }, uvAt), expected),
  );

  // Each transform is paired with the UVs that it yields, by KHR_texture_transform's matrix.
  test.each([
    [{ rotation: Math.PI / 2, scale: [1, 1] }, [Y, -X, Z], (u, v) => [v, -u]],
    [{ rotation: 0, scale: [-3, 2] }, [-X, Y, Z], (u, v) => [-3 * u, 2 * v]],
    [{ rotation: Math.PI / 2, scale: [-1, 1] }, [-Y, -X, Z], (u, v) => [v, u]],
  ])('under the texture transform %j', async (transform, expected, transformed) => {
    await expectNormals(
      squareScene({ normalMap: leaning({ transform: { offset: [0, 0], ...transform } }) }),
      expected,
    );
    await expectNormals(
      squareScene({ normalMap: leaning() }, (x, y) => transformed(...upright(x, y))),
      expected,
    );
  });

  test("on the map's own UV set", () => {
    const uvSets = [square(mirrored).uvs, square((x, y) => [y, x]).uvs];
    return expectNormals(squareScene({ normalMap: leaning({ uvSet: 1 }) }, upright, { uvSets }), [
      -Y,
      X,
      Z,
    ]);
  });
});

test('strength and scale act on x and y, and DirectX turns green over', () =>
  expectNormals(squareScene({ normalMap: leaning(), normalScale: 0.5 }), [1.5 * X, -1.5 * Y, Z], {
    strength: 3,
    green: 'directx',
  }));

test('a two-channel map gets its Z back', () => {
  const image = { ...paint(1, 1, () => toColor([X, Y, -1]), 16), twoChannel: true };
  return expectNormals(squareScene({ normalMap: createSlot(image) }), [X, Y, Z]);
});

test.each([
  [128, 128],
  [127, 127],
])('a flat map of (%i, %i, 255) leaves no seam on mirrored UVs', async (red, green) => {
  await renderer.setScene(
    squareScene({ normalMap: plainSlot([red / 255, green / 255, 1]) }, mirrored),
  );
  for (const x of [15, 16]) {
    const { shadingNormal } = await renderer.pick(x, 10, SIZE, { settings: FRONT });
    // Decoded the usual way, this would be 0.0055.
    expect(Math.hypot(shadingNormal[0], shadingNormal[1])).toBeLessThan(1e-6);
  }
});

test('N and T are interpolated without normalising, as bakers do', () => {
  // Midway between normals 90° apart, both are 0.71 long, and so B is 0.5 long.
  const lean = Math.SQRT1_2;
  const strip = grid(1, 1, (s, t) => [
    2 * s - 1,
    2 * t - 1,
    0,
    (2 * s - 1) * lean,
    0,
    lean,
    s,
    1 - t,
  ]);
  return expectNormals(meshScene(strip, { normalMap: leaning() }), (x) => {
    const normal = [x * lean, 0, lean];
    const tangent = [lean, 0, -x * lean];
    const bitangent = [0, lean * lean * (1 + x * x), 0];
    return normal.map((n, i) => X * tangent[i] + Y * bitangent[i] + Z * n);
  });
});

describe('transforms', () => {
  const scene = squareScene({ normalMap: leaning() });

  test('a mirrored instance mirrors its bumps and keeps its front', () => {
    const half = (side) => mat4.scale(mat4.translation([side / 2, 0, 0]), [side / 2, 1, 1]);
    return expectNormals(placedAt(scene, half(-1), half(1)), (x) => [Math.sign(x) * X, Y, Z]);
  });

  test('under a shear, N follows the inverse transpose and T the matrix', () => {
    const normal = unit([-1, 0, 1]);
    const tangent = unit([1, 0, 1]);
    const shear = mat4.set(1, 0, 1, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1);
    return expectNormals(
      placedAt(scene, shear),
      [0, 1, 0].map((b, i) => X * tangent[i] + Y * b + Z * normal[i]),
    );
  });

  test('an object-space map turns with the instance, whatever the UVs', () => {
    const turned = placedAt(
      squareScene({ normalMap: leaning() }, mirrored),
      mat4.rotationZ(Math.PI / 2),
    );
    return expectNormals(turned, [-Y, X, Z], { relief: 'object-normal-map' });
  });

  test('only a double-sided back is drawn, with the final normal negated', async () => {
    await expectNormals(
      squareScene({ normalMap: leaning(), doubleSided: true }),
      [-X, -Y, -Z],
      BACK,
    );
    expect(
      codesAt(await draw(scene, { ...BACK, view: 'normal', background: '#010203' }), 9, 9),
    ).toEqual([1, 2, 3]);
  });
});

describe("the file's tangents", () => {
  const withTangents = (tangent) =>
    squareScene({ normalMap: leaning() }, upright, { tangents: repeated(tangent) });

  test('are drawn unless a method is chosen', async () => {
    await expectNormals(withTangents([0, 1, 0, -1]), [Y, X, Z]);
    await expectNormals(withTangents([0, 1, 0, -1]), [X, Y, Z], { tangents: 'mikktspace' });
  });

  test.each([
    [[0, 0, 0, 1]],
    [[NaN, NaN, NaN, NaN]],
    [[Infinity, 0, 0, 1]],
    [[0, 0, 1, 1]],
    [[0, 1, 0, 0]],
  ])('give way to generated ones where they are %s', (tangent) =>
    expectNormals(withTangents(tangent), [X, Y, Z]),
  );
});

test.each([
  ['no UVs', { uvSets: [] }, [0.9, 0.5, 0.9]],
  ['zero normals', { normals: new Float32Array(27) }, [0.9, 0.5, 0.9]],
  ['a map of zero vectors', {}, [0.5, 0.5, 0.5]],
])('a mesh with %s is still lit', async (_, values, color) => {
  const image = await draw(squareScene({ normalMap: plainSlot(color) }, upright, values), {
    light: [0, 0, 4],
  });
  // Ambient light alone gives 89.
  expect(pixelsWhere(image, ([red]) => red < 120)).toEqual([]);
});

test('mip levels hold unit normals', async () => {
  const ridges = paintNormals(256, 256, (x) => [x % 2 ? 0.8 : -0.8, 0, 0.6]);
  const image = await draw(squareScene({ normalMap: createSlot(ridges) }), {
    view: 'map-normal',
  });
  expect(codesAt(image, 9, 9)).toEqual([128, 128, 255]);
});
