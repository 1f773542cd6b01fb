import { describe, expect, it } from 'vitest';
import { joined, primitiveOf, sceneOf, sheet } from '../../../test/bake-scenes.js';
import { MESH_FAULTS, turnTangents } from '../../../test/check-mesh-faults.js';
import { tiled, withDetail } from '../../../test/check-mixed.js';
import { combinations, remedyTrial, shadingError } from '../../../test/check-remedies.js';
import { flipGreen } from '../../../test/check-trials.js';
import { paintNormals, repaint } from '../../../test/maps.js';
import { grid, torus } from '../../../test/meshes.js';
import { createMaterial, createSlot, withTangents } from '../../formats/index.js';
import { convertMap } from '../../maps/index.js';
import { createCpuTangentGenerator } from '../../tangents/index.js';
import { checkScene, fixScene } from '../index.js';
import { fixFinding } from './apply-fix.js';
import { refuseNewFaults } from './fix-scene.js';

const generator = await createCpuTangentGenerator();

const eggBox = (size, period, slope) =>
  paintNormals(size, size, (x, y) => {
    const [s, t] = [x, y].map((at) => (2 * Math.PI * at) / period);
    return [-slope * Math.cos(s) * Math.sin(t), slope * Math.sin(s) * Math.cos(t), 1];
  });
const bumps = eggBox(56, 14, 0.5);
const wearing = (primitive, map, values = {}) => ({
  ...primitive,
  material: createMaterial({ normalMap: createSlot(map), ...values }),
});
const mapped = (geometry, map = bumps) =>
  withTangents(generator, sceneOf('model', wearing(primitiveOf(geometry), map)));
const summary = (findings) => findings.map(({ severity, code }) => `${severity} ${code}`);

const truth = await mapped(torus(1200, (u, v) => [0.08 + 0.84 * u, 0.08 + 0.84 * v]));
const [{ primitive: sound }] = truth.instances;

describe('the remedy', () => {
  // Short normals, and faults that cancel, shade rightly to begin with. Rounding a map to 8 bits
  // twice moves it by up to half a degree.
  it.each(combinations().map((faults) => [faults.join(' and '), faults]))(
    'brings the shading closer to the truth, and leaves no fault: %s',
    async (_, faults) => {
      const { before, after, left } = await remedyTrial(generator, truth, faults);
      expect(left).toEqual([]);
      expect(after).toBeLessThan(Math.max(0.5, before / 4));
    },
  );

  it('is refused if its result has a new fault', () => {
    const fault = (code) => ({ code, severity: 'fault', image: 'a.png', message: 'Why.' });
    const before = [fault('srgb-encoded'), { ...fault('green-flipped'), severity: 'note' }];
    expect(() => refuseNewFaults('m.glb', before, [fault('srgb-encoded')])).not.toThrow();
    expect(() => refuseNewFaults('m.glb', before, [fault('green-flipped')])).toThrow(
      /^m.glb: not fixed, since the result would have a new fault, green-flipped/,
    );
  });
});

describe('one finding’s move to MikkTSpace', () => {
  const legacy = turnTangents(sound, 10);
  const steep = eggBox(56, 14, 2);
  async function rebased(scene) {
    const finding = (await checkScene(generator, scene)).find(
      ({ fix }) => fix?.action === 'rebase',
    );
    return fixFinding(generator, scene, finding);
  }

  it('keeps the shading', async () => {
    const scene = sceneOf('model', legacy);
    const fixed = await rebased(scene);
    expect(fixed.remaining).toEqual([]);
    expect(shadingError(fixed.scene, scene)).toBeLessThan(0.5);
  });

  it.each([
    ['anisotropy follows the tangents', [wearing(legacy, bumps, { anisotropy: 1 })]],
    [
      'two frames share the texels',
      [10, -10].map((degrees) => wearing(turnTangents(sound, degrees), steep)),
    ],
  ])('is refused if %s', async (_, primitives) => {
    await expect(rebased(sceneOf('model', ...primitives))).rejects.toThrow('shading would change');
  });
});

describe('tangents that cancel a flipped map', () => {
  const inverted = MESH_FAULTS['tangents-wrong-sign'](sound);

  it('are fixed with it, also through a fault that alone would only need new tangents', async () => {
    const tangents = inverted.tangents.map((value, i) => (i % 1200 === 403 ? -value : value));
    const scene = sceneOf('model', wearing({ ...inverted, tangents }, flipGreen(bumps)));
    const findings = await checkScene(generator, scene);
    expect(summary(findings)).toEqual(['fault mixed-handedness', 'note tangents-wrong-sign']);
    expect(findings.map(({ fix }) => fix.action)).toEqual(['remedy', 'remedy']);
    const fixed = await fixScene(generator, scene);
    expect(fixed.remaining).toEqual([]);
    expect(shadingError(fixed.scene, truth)).toBeLessThan(0.01);
  });

  it('keep the look of a map that is mixed, and mostly flipped', async () => {
    const mixed = flipGreen(withDetail(eggBox(192, 64, 0.5), tiled(eggBox(6, 6, 0.1), 1), -1));
    const scene = sceneOf('model', wearing(inverted, mixed));
    const fixed = await fixScene(generator, scene);
    expect(summary(fixed.remaining)).toEqual(['fault green-mixed']);
    expect(shadingError(fixed.scene, scene)).toBeLessThan(0.01);
  });

  it('keep the look of a map that was baked for them, far from MikkTSpace', async () => {
    const legacy = turnTangents(inverted, 10);
    const mesh = { primitives: [legacy], generator };
    const scene = sceneOf(
      'model',
      wearing(legacy, await convertMap(bumps, { from: 'mikktspace' }, mesh)),
    );
    const fixed = await fixScene(generator, scene);
    expect(fixed.remaining).toEqual([]);
    expect(shadingError(fixed.scene, truth)).toBeLessThan(0.5);
  });

  it('flip red if it is the tangent that is reversed, in a clearcoat’s map too', async () => {
    const redFlipped = repaint(bumps, ([r, g, b]) => [1 - r, g, b]);
    const clearcoatNormalMap = createSlot({ ...redFlipped });
    const scene = sceneOf(
      'model',
      wearing(turnTangents(inverted, 180), redFlipped, { clearcoatNormalMap }),
    );
    const fixed = (await fixScene(generator, scene)).scene;
    const { material } = fixed.instances[0].primitive;
    expect(shadingError(fixed, truth)).toBeLessThan(0.01);
    expect(material.clearcoatNormalMap.image.data).toEqual(bumps.data);
  });
});

describe('a shallow cap that faces +Z', () => {
  const normalOver = (u, v) => [0.6 * (u - 0.5), 0.6 * (v - 0.5), 1];
  const cap = sheet((x, y) => -0.3 * ((x - 0.5) ** 2 + (y - 0.5) ** 2), 8);
  const paintCap = (normal) =>
    paintNormals(48, 48, (x, y) => normal((x + 0.5) / 48, 1 - (y + 0.5) / 48));

  it('is in object space if its map follows it, and is fixed to a flat map', async () => {
    const scene = await mapped(cap, paintCap(normalOver));
    expect(summary(await checkScene(generator, scene))).toEqual(['fault object-space']);
    const flat = await mapped(
      cap,
      paintCap(() => [0, 0, 1]),
    );
    expect(shadingError((await fixScene(generator, scene)).scene, flat)).toBeLessThan(0.5);
  });

  it('is not, if its map flattens it, though that looks the same on UVs turned by half', async () => {
    const turned = { ...cap, uvs: cap.uvs.map((value) => 1 - value) };
    const findings = await checkScene(generator, await mapped(turned, paintCap(normalOver)));
    expect(findings.map(({ code }) => code)).not.toContain('object-space');
  });
});

it.each([
  [0.04, 'note'],
  [1, 'fault'],
])(
  'weighs a hard edge by its share of the model: on a roof %d wide it is a %s',
  async (width, severity) => {
    const slope = (side) =>
      grid(1, 1, (s, t) => {
        const x = s - (side < 0 ? 1 : 0);
        const position = [x, t, -Math.abs(x)].map((value) => value * width);
        return [...position, side * Math.SQRT1_2, 0, Math.SQRT1_2, 0.5 + x / 2, 1 - t];
      });
    const rounded = paintNormals(64, 64, (x) => [
      Math.sign(31.5 - x) * Math.max(0, 1 - Math.abs(31.5 - x) / 8),
      0,
      1,
    ]);
    const roof = await mapped(joined([slope(-1), slope(1)]), rounded);
    const findings = await checkScene(
      generator,
      sceneOf('model', sound, roof.instances[0].primitive),
    );
    expect(findings.find(({ code }) => code === 'hard-edge-without-seam').severity).toBe(severity);
  },
);
