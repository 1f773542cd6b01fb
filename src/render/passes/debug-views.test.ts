import { describe, expect, test } from 'vitest';
import { mat4 } from 'wgpu-matrix';
import { colorAt, toColor, unit } from '../../../test/maps.js';
import { grid, unweld } from '../../../test/meshes.js';
import {
  CODE_TOLERANCE,
  codesAt,
  FRONT,
  pixelsWhere,
  meshScene,
  placedAt,
  plainSlot,
  pointAt,
  SIZE,
  square,
  squareScene,
  together,
  upright,
  useRenderer,
  worstCodeError,
} from '../../../test/render.js';
import { sequence } from '../../scene/geometry.js';
import { idleSettings } from '../settings/idle-settings.js';
import { SETTINGS } from '../settings/settings.js';

const { renderer, draw } = await useRenderer();

const [X, Y, Z] = unit([0.5, 0.25, 0.8]);
/** U runs up and V runs left, so T is +Y, B is +X, and the frame is left-handed. */
const sideways = (x, y) => [(y + 1) / 2, (1 - x) / 2];
const scene = squareScene(
  {
    normalMap: plainSlot(toColor([X, Y, Z]), 16),
    diffuseMap: plainSlot([0.2, 0.4, 0.6]),
    specularMap: plainSlot([0.8, 0.6, 0.4]),
    specular: [1, 1, 1],
    heightMap: plainSlot([0.4, 0.4, 0.4]),
  },
  sideways,
);

const VIEWS = {
  normal: () => toColor([Y, X, Z]),
  'geometric-normal': () => toColor([0, 0, 1]),
  tangent: () => toColor([0, 1, 0]),
  bitangent: () => toColor([1, 0, 0]),
  handedness: () => [0, 0, 0],
  'map-normal': () => toColor([X, Y, Z]),
  'light-direction': (x, y) => toColor(unit([2 - y, 1 - x, 3])),
  'eye-direction': (x, y) => toColor(unit([-y, -x, 1])),
  uv: (x, y) => [...sideways(x, y), 0],
  diffuse: () => [0.2, 0.4, 0.6],
  specular: () => [0.8, 0.6, 0.4],
  height: () => [0.4, 0.4, 0.4],
};

test.each(SETTINGS.view.choices.filter((view) => !['shaded', 'tangent-error'].includes(view)))(
  'the %s view',
  async (view) => {
    const image = await draw(scene, {
      view,
      light: [1, 2, 3],
      camera: [0, 0, 1],
      ortho: undefined,
      fov: 90,
      exposure: 2,
    });
    expect(worstCodeError(image, (x, y) => VIEWS[view](...pointAt(x, y)))).toBeLessThan(
      CODE_TOLERANCE,
    );
  },
);

test('one channel shows alone, as grey', async () => {
  expect(codesAt(await draw(scene, { view: 'diffuse', channel: 'green' }), 3, 3)).toEqual([
    102, 102, 102,
  ]);
});

describe('the heat map', () => {
  const size = { width: 128, height: 128 };
  const turned = (degrees, w = 1) => {
    const tangent = [
      Math.cos((degrees * Math.PI) / 180),
      Math.sin((degrees * Math.PI) / 180),
      0,
      w,
    ];
    return squareScene({}, upright, {
      tangents: Float32Array.from({ length: 36 }, (_, i) => tangent[i % 4]),
    });
  };

  test.each([
    ['equal tangents', turned(0), 0],
    ['a turn of 5°', turned(5), 0.25],
    ['a turn of 15°', turned(15), 0.75],
    ['the wrong w', turned(0, -1), 1],
    ['NaN', turned(NaN), 1],
  ])('gives %s the colour at that place on its legend', async (_, faulty, fraction) => {
    const image = await draw(faulty, { view: 'tangent-error', errorRange: 20 }, size);
    const distances = Array.from({ length: 96 }, (_, x) =>
      Math.hypot(
        ...colorAt(image, 10 + x, 104).map((value, i) => value - colorAt(image, 60, 20)[i]),
      ),
    );
    expect(
      Math.abs((distances.indexOf(Math.min(...distances)) + 0.5) / 96 - fraction),
    ).toBeLessThan(0.011);
  });

  test('is grey where the file has no tangents, and the user is told', async () => {
    const settings = { view: 'tangent-error' };
    expect(
      worstCodeError(await draw(scene, settings, size), (_, y) =>
        y < 90 ? [0.5, 0.5, 0.5] : undefined,
      ),
    ).toBeLessThan(1);
    expect(idleSettings(scene, { settings })).toEqual([
      'test has no tangents of its own to compare',
    ]);
  });
});

describe('overlays', () => {
  const size = { width: 64, height: 64 };
  /** The square covers pixels 16 to 47, in black on black. */
  const dark = { view: 'diffuse', background: '#000000', ortho: 4 };
  const black = (uvAt, geometry = square(uvAt)) => meshScene(geometry, { diffuse: [0, 0, 0, 1] });
  const lit = (image) => pixelsWhere(image, (codes) => Math.max(...codes) > 60);
  const boxOf = (pixels) =>
    [Math.min, Math.max].flatMap((extreme) =>
      [0, 1].map((axis) => extreme(...pixels.map((pixel) => pixel[axis]))),
    );
  /** Left, top, right and bottom, to the pixel. */
  const expectBox = (pixels, box) =>
    boxOf(pixels).forEach((value, i) => expect(Math.abs(value - box[i])).toBeLessThanOrEqual(1));

  test('T, B and N are red, green and blue lines of the chosen length, on each instance', async () => {
    const speck = grid(1, 1, (s, t) => [s / 1e3, t / 1e3, 0, 0, 0, 1, s, 1 - t]);
    const pair = placedAt(
      black(upright, speck),
      mat4.identity(),
      mat4.rotateY(mat4.translation([-1, -1.5, 0]), -Math.PI / 2),
    );
    const image = await draw(pair, { ...dark, frames: true, frameLength: 0.5 }, size);
    const ofChannel = (channel) => pixelsWhere(image, (codes) => codes[channel] === 255);
    expectBox(ofChannel(0), [32, 31, 39, 32]);
    expectBox(ofChannel(1), [15, 24, 32, 55]);
    expectBox(ofChannel(2), [8, 55, 15, 56]);
  });

  test('the wireframe draws every edge, and hides behind surfaces', async () => {
    const image = await draw(
      black(upright, square(upright, 1)),
      { ...dark, wireframe: true },
      size,
    );
    expectBox(lit(image), [16, 16, 47, 47]);
    // Four sides and a diagonal.
    expect(Math.abs(lit(image).length - 5 * 32)).toBeLessThan(8);
    const covered = together(
      ...[square(upright, 1, 1), square(upright, 2)].map((geometry) =>
        meshScene(geometry, { diffuse: [0, 0, 0, 1] }),
      ),
    );
    expect(lit(await draw(covered, { ...dark, wireframe: true }, size))).toEqual(lit(image));
  });

  test('seams are the edges where UVs part, not where vertices are merely repeated', async () => {
    const soup = { ...unweld(square()), indices: sequence(24) };
    expect(
      lit(await draw(black(upright, soup), { ...dark, seams: true, splits: true }, size)),
    ).toEqual([]);
    const parted = { ...soup, uvs: soup.uvs.map((value, i) => (i < 24 ? value + 1 : value)) };
    expectBox(
      lit(await draw(black(upright, parted), { ...dark, seams: true }, size)),
      [16, 31, 47, 32],
    );
  });

  test('split vertices are marked along a mirror line', async () => {
    expectBox(
      lit(
        await draw(
          black((x, y) => [Math.abs(x), y]),
          { ...dark, splits: true },
          size,
        ),
      ),
      [28, 12, 35, 51],
    );
  });

  test('the marker stands on the light', async () => {
    expectBox(
      lit(await draw(black(), { ...dark, lightMarker: true, light: [1, 0.5, 1] }, size)),
      [37, 13, 58, 34],
    );
  });

  test('a wire and marks stay until replaced, and marks show through the model', async () => {
    await renderer.setOverlay({
      wire: { positions: Float32Array.of(-1.5, 0, 1, 1.5, 0, 1, 0, 1.5, 1), indices: sequence(3) },
    });
    expectBox(lit(await draw(black(), dark, size)), [8, 8, 55, 32]);
    await renderer.setOverlay({ marks: Float32Array.of(0.25, 0, -3) });
    expectBox(lit(await draw(black(), dark, size)), [28, 24, 43, 39]);
    await renderer.setOverlay({});
    expect(lit(await draw(black(), dark, size))).toEqual([]);
  });
});

describe('a split', () => {
  test('equals each whole image on its own side of the divider', async () => {
    const a = { view: 'uv' };
    const b = { view: 'shaded', antialias: true, tangents: 'summed' };
    const left = await draw(scene, a);
    const right = await draw(scene, b);
    const both = await renderer.render(SIZE, {
      settings: { ...FRONT, ...a },
      compare: b,
      split: 0.25,
    });
    const expected = (x, y) =>
      x === 7 || x === 8 ? [0.92, 0.92, 0.92] : colorAt(x < 8 ? left : right, x, y);
    expect(worstCodeError(both, expected)).toBeLessThan(0.5);
  });

  test('lines another scene up with the first', async () => {
    await renderer.setScene(scene);
    await renderer.setCompareScene(
      placedAt(squareScene(), mat4.scale(mat4.translation([3, 0, -1]), [4, 4, 4])),
    );
    const options = { settings: FRONT, compare: {} };
    const left = await renderer.pick(4, 4, SIZE, options);
    const right = await renderer.pick(28, 4, SIZE, options);
    await renderer.setCompareScene(undefined);
    expect([left.instance, right.instance]).toEqual(['mesh', 'copy 0']);
    [...pointAt(28, 4), -1].forEach((value, axis) =>
      expect(right.position[axis]).toBeCloseTo(value, 3),
    );
  });
});

test('a pick reads the numbers under a pixel, and nothing beside the model', async () => {
  await renderer.setScene(scene);
  const [x, y] = pointAt(5, 21);
  const close = (values) => values.map((value) => expect.closeTo(value, 3));
  expect(await renderer.pick(5.9, 21.2, SIZE, { settings: FRONT })).toEqual({
    instance: 'mesh',
    primitive: 'mesh',
    material: 'default',
    position: close([x, y, 0]),
    uv: close(sideways(x, y)),
    tangent: close([0, 1, 0, -1]),
    bitangent: close([1, 0, 0]),
    geometricNormal: close([0, 0, 1]),
    mapNormal: [X, Y, Z].map((value) => expect.closeTo(value, 2.9)),
    shadingNormal: close([Y, X, Z]),
  });
  expect(await renderer.pick(1, 1, SIZE, { settings: { ...FRONT, ortho: 4 } })).toBeUndefined();
});
