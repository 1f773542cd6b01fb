import { expect, test } from 'playwright/test';
import { tangentry } from './cli.js';
import { squareObj, writeFiles } from './viewer.js';

test('profile --json gives each stage, its clock and the adapter', async () => {
  const [model] = writeFiles(test.info().outputPath(), { 'square.obj': squareObj() });
  const { code, stdout } = await tangentry(['profile', model, '--runs', '3', '--json']);
  expect(code).toBe(0);
  const { adapter, generate, encode, ...counts } = JSON.parse(stdout);
  expect(counts).toMatchObject({ meshes: 1, triangles: 2, vertices: 4, runs: 3 });
  expect(adapter).toEqual({ name: expect.stringMatching(/\w/), software: expect.any(Boolean) });
  expect(generate.stages.map(({ name }) => name)).toEqual(
    expect.arrayContaining(['weld', 'adjacency', 'upload', 'readback']),
  );
  for (const { stages, total } of [generate, encode]) {
    expect(stages.filter(({ where }) => where === 'gpu')).toHaveLength(1);
    expect(total.median).toBeGreaterThan(0);
  }
});
