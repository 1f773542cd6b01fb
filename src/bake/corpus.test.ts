import { describe, expect, it } from 'vitest';
import { measureBakes, sourceSize } from '../../test/bake-accuracy.js';
import { bake, onBothEngines } from '../../test/bake-engines.js';
import { corpusPath, hasCorpus } from '../../test/corpus.js';
import { useDevice } from '../../test/gpu.js';
import { angularError, colorAt, normalAt } from '../../test/maps.js';
import { readImage, readScene } from '../cli/io/input.js';

const device = await useDevice();

onBothEngines("against Blender's bakes", () => {
  it.skipIf(!hasCorpus).each([
    ['object', 0.15],
    ['tangent', undefined],
  ])('is within 0.5° in %s space, at extrusion %s', async (space, extrusion) => {
    const low = await readScene(corpusPath('bake/low.glb'));
    const high = await readScene(corpusPath('bake/high.glb'));
    const blender = await readImage(corpusPath(`bake/blender-${space}.png`));
    const { maps, report } = await bake(device, low, high, {
      size: 512,
      space,
      extrusion,
      bits: 16,
    });

    const error = angularError(
      maps[0].normal,
      (x, y) => colorAt(blender, x, y)[3] > 0 && normalAt(blender, x, y),
    );
    expect(error.mean).toBeLessThan(0.5);
    expect(report.rays / error.count).toBeCloseTo(1, 2);
    expect(report).toMatchObject({ missed: 0, overlapping: 0, warnings: [] });
  });
});

describe.skipIf(!hasCorpus)('a real model, by `compare`', () => {
  it('is within 1° baked onto itself, and at a fifth keeps under 0.7 of its unbaked error', async () => {
    const model = await readScene(corpusPath('gltf/WaterBottle/WaterBottle.gltf'));
    const sizes = { selfSize: sourceSize(model), fifthSize: 256, viewSize: 64 };
    const { self, unbaked, baked } = await measureBakes(model, sizes);
    expect(self).toBeLessThan(1);
    expect(baked).toBeLessThan(0.7 * unbaked);
  });
});
