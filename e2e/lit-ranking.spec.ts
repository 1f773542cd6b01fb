import { writeFileSync } from 'node:fs';
import { expect, test } from 'playwright/test';
import { compare } from '../dist/lib/compare.js';
import { createSlot, encodeGlb } from '../dist/lib/formats.js';
import { imageOf, sceneOf } from '../test/bake-scenes.js';
import { painted, rippledTorus } from '../test/simplify-models.js';
import { openJudge } from '../test/three-judge.mjs';

const stripes = (side: number) =>
  createSlot(imageOf(side, side, (u, v) => [0.6 + 0.3 * Math.sin(90 * u), 0.5, 0.3 + 0.3 * v]));

const torus = (cells: number, values = {}) =>
  sceneOf(
    'torus',
    painted(rippledTorus(cells), {
      diffuseMap: stripes(256),
      roughness: 0.35,
      metallic: 0.3,
      ...values,
    }),
  );

test('the lit difference ranks models as their screenshots in three.js do', async ({ page }) => {
  const heavy = torus(64);
  const candidates = [
    torus(48),
    torus(24),
    torus(10),
    torus(64, { diffuseMap: stripes(128) }),
    torus(64, { diffuseMap: stripes(24) }),
    torus(64, { roughness: 0.4 }),
    torus(64, { roughness: 0.8 }),
    torus(64, { metallic: 1 }),
    torus(64, { emissive: [0, 0, 0.01] }),
  ];
  const judge = await openJudge(page, { light: 'studio', size: 256, views: 2 });
  const draw = async (scene, i: number) => {
    const path = test.info().outputPath(`${i}.glb`);
    writeFileSync(path, await encodeGlb(scene));
    return (await judge(path, { isReference: scene === heavy })).difference;
  };
  await draw(heavy, -1);
  const results = [];
  for (const [i, scene] of candidates.entries()) {
    const { litDifference } = await compare(undefined, heavy, scene, { size: 16 });
    results.push({ ours: litDifference, theirs: await draw(scene, i) });
  }
  // The cameras differ, so only pairs that three.js tells well apart must agree.
  const clear = results.flatMap((a) =>
    results.filter((b) => b.theirs > 1.4 * a.theirs).map((b) => [a, b]),
  );
  expect(clear.length).toBeGreaterThan(20);
  expect(clear.filter(([a, b]) => b.ours <= a.ours)).toEqual([]);
});
