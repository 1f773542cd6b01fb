import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { load } from '../../../test/load.js';
import { byCorner } from '../../../test/models.js';

const VERTICES = 'v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\n';
const CLEAN = `o Wände\n${VERTICES}vt 0 0\nvt 1 0.25\nvn 0 0 1\nf 1/1/1 2/2/1 3/2/1 4/1/1\n`;

const primitives = async (content) =>
  (await load({ 'a.obj': content })).instances.map((instance) => instance.primitive);
const first = async (content) => (await primitives(content))[0];
const utf16 = (text: string) => Buffer.from(text, 'utf16le');

/** Twice the signed area of each triangle, seen from +Z. */
function areas({ positions, indices }) {
  const p = byCorner(positions, 3, indices);
  return Array.from({ length: p.length / 9 }, (_, i) => {
    const [ax, ay, , bx, by, , cx, cy] = p.slice(i * 9);
    return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax);
  });
}

test('a quad, with V turned to run down', async () => {
  expect(await first(CLEAN)).toMatchObject({
    name: 'Wände',
    positions: Float32Array.of(0, 0, 0, 1, 0, 0, 1, 1, 0, 0, 1, 0),
    normals: Float32Array.of(0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1),
    uvSets: [Float32Array.of(0, 1, 1, 0.75, 1, 0.75, 0, 1)],
    indices: Uint32Array.of(0, 1, 2, 0, 2, 3),
  });
});

test.each(
  Object.entries({
    CRLF: CLEAN.replaceAll('\n', '\r\n'),
    CR: CLEAN.replaceAll('\n', '\r'),
    'no last line end': CLEAN.trim(),
    'a byte-order mark': `\ufeff${CLEAN}`,
    'UTF-16': utf16(`\ufeff${CLEAN}`),
    'UTF-16, big-endian, with no mark': utf16(CLEAN).swap16(),
    'Windows-1252': Buffer.from(CLEAN, 'latin1'),
    'tabs and indentation': CLEAN.replaceAll(' ', '\t ').replaceAll('\n', ' \n\n  '),
    comments: `# made in C:\\\n${CLEAN}`
      .replace('v 1 0 0', 'v 1 0 0 # one')
      .replace('v 1 1 0', 'v 1 1 0#two'),
    'line continuations': CLEAN.replace('v 1 0', 'v 1 \\\r\n0').replace('2/2/1 ', '2/2/1\\ \n'),
    exponents: CLEAN.replace('1 0.25', '+1.E0 2.5e-001').replace(
      'v 1 1',
      'v .1e+1 1.00000000000000000000000000',
    ),
    'decimal commas': CLEAN.replace('0.25', '0,25'),
    'negative indices': CLEAN.replace(/f .*/, 'f -4/-2/-1 -3/-1/-1 -2/-1/-1 -1/-2/-1'),
    'third and fourth numbers': CLEAN.replace('0.25', '0.25 0').replace('v 1 0 0', 'v 1 0 0 1'),
    'faces before vertices': CLEAN.replace(/(\n[^]*)(\nf .*)/, '$2$1'),
    'an end-of-file mark': `${CLEAN}\x1a\0\0`,
  }),
)('%s changes nothing', async (_, content) => {
  expect(await load({ 'a.obj': content })).toEqual(await load({ 'a.obj': CLEAN }));
});

test('numbers are read as JavaScript reads them', () =>
  fc.assert(
    fc.asyncProperty(fc.float({ noNaN: true, noDefaultInfinity: true }), async (value) => {
      const forms = [value.toFixed(6), value.toExponential(8), String(value)];
      const { positions } = await first(`v ${forms.join(' ')}\n${VERTICES}f 1 2 3`);
      expect(positions.slice(0, 3)).toEqual(Float32Array.from(forms, Number));
    }),
    { seed: 1, numRuns: 300 },
  ));

test('each form of a face', async () => {
  const forms = ['1 2 3', '1/1 2/1 3/1', '1//1 2//1 3//1', '1/1/ 2/1/ 3/1/'];
  const faces = forms.map((form, i) => `o ${i}\nf ${form}\n`).join('');
  const parts = await primitives(`${VERTICES}vt 0 0\nvn 1 0 0\n${faces}`);
  expect(parts.map((part) => part.uvSets.length)).toEqual([0, 1, 0, 1]);
  expect(parts.map((part) => part.normals[2])).toEqual([1, 1, 0, 1]);
  expect(parts.map((part) => part.generatedNormals)).toEqual([true, true, undefined, true]);
});

describe.each([
  ['a dart', [0, 0, 2, 1, 4, 0, 2, 4], 6],
  ['a U', [0, 0, 3, 0, 3, 3, 2, 3, 2, 1, 1, 1, 1, 3, 0, 3], 7],
])('%s', (_, outline, area) => {
  test.each([1, -1])('is covered once from any first corner, facing %i', async (facing) => {
    const count = outline.length / 2;
    const vertices = Array.from(
      { length: count },
      (_, i) => `v ${outline[2 * i] * facing} ${outline[2 * i + 1]} 0\n`,
    );
    for (let start = 0; start < count; start++) {
      const face = vertices.map((_, i) => ((start + i) % count) + 1).join(' ');
      const signed = areas(await first(`${vertices.join('')}f ${face}`)).map((a) => a * facing);
      expect(Math.min(...signed)).toBeGreaterThanOrEqual(0);
      expect(signed.reduce((a, b) => a + b)).toBe(2 * area);
    }
  });
});

describe('normals that the file lacks', () => {
  // Two faces at right angles, facing +Z and +X, that share the edge from vertex 2 to 3.
  const fold = (before: string, between = '') =>
    `${VERTICES}v 1 0 -1\nvn nan nan nan\n${before}\nf 1 2 3 4\n${between}\nf 2//1 5//1 3//1\n`;
  const atEdge = async (content) => [...(await first(content)).normals.slice(3, 6)];
  const halfway = [Math.SQRT1_2, 0, Math.SQRT1_2].map((value) => expect.closeTo(value, 6));

  test('are shared within a smoothing group, across materials too', async () => {
    expect(await atEdge(fold('s 1'))).toEqual(halfway);
    expect(await atEdge(fold('s 1', 'usemtl other'))).toEqual(halfway);
  });

  test.each([[''], ['s off'], ['s 0'], ['s 1', 's 2']])('are flat after %j', async (...lines) => {
    expect(await atEdge(fold(...lines))).toEqual([0, 0, 1]);
  });
});

test.each([
  ['1 0.5 0', 0.214],
  ['255 128 0', 0.216],
])('the vertex colour %s is sRGB', async (color, green) => {
  const { colors } = await first(`v 0 0 0\nv 1 0 0 ${color}\nv 0 1 0\nf 1 2 3`);
  expect([...colors]).toEqual([1, 1, 1, 1, 1, expect.closeTo(green, 3), 0, 1, 1, 1, 1, 1]);
});

test('groups name the objects only when no `o` does', async () => {
  const groups = `${VERTICES}g arm_low\nf 1 2 3\ng leg_low\nf 1 3 4\ng arm_low\nf 2 3 4`;
  const summary = async (text) =>
    (await primitives(text)).map((part) => [part.name, part.indices.length]);
  expect(await summary(groups)).toEqual([
    ['arm_low', 6],
    ['leg_low', 3],
  ]);
  expect(await summary(`o body\n${groups}`)).toEqual([['body', 9]]);
});

test('points, lines and unknown statements are skipped with one note each', async () => {
  const { warnings } = await load({ 'a.obj': `${VERTICES}l 1 2\np 1\nwhat\nnext\nf 1 2 3` });
  expect(warnings).toEqual([
    'a.obj:5: points and lines were skipped',
    'a.obj:7: unknown statements were skipped, starting with "what"',
  ]);
});

test.each([
  ['f 1 2 9', 'a.obj:5: face uses vertex 9, but only 4 are defined'],
  ['f 1 2 -5', 'a.obj:5: face uses vertex -5, but only 4 are defined'],
  ['f 0 1 2', 'a.obj:5: face uses vertex 0, but OBJ counts from 1'],
  ['f 1 2 3\nf 1/1 2/1 3/1', 'a.obj:6: face uses UV 1, but none are defined'],
  ['f 1 2 4294967299', 'a.obj:5: face uses vertex 4294967299'],
  ['f 1 2 3.5', 'a.obj:5: "3.5" is not a face corner'],
  ['f 1 2 3\nf 1 2', 'a.obj:6: the file is cut off'],
  ['v 1 2', 'a.obj:5: a vertex needs 3 numbers, but this has 2'],
  ['v 1 2 x', 'a.obj:5: "x" is not a number'],
  ['v 1 2 nan', 'a.obj:5: this vertex is NaN'],
  ['v 1 2 1e39', 'a.obj:5: this vertex is NaN, infinite or beyond'],
  ['', 'a.obj: it has no faces'],
])('%j is refused', async (line, message) => {
  await expect(first(VERTICES + line)).rejects.toThrow(message);
});

describe('a large file', () => {
  const large = `${VERTICES}f 1 2 3 4\n`.repeat(100_000);

  test('reports rising progress, and lets other work run', async () => {
    const fractions = [];
    let progressAtTimer;
    const onProgress = (fraction) => {
      if (fractions.push(fraction) === 1) setTimeout(() => (progressAtTimer = fractions.at(-1)));
    };
    await load({ 'a.obj': large }, { onProgress });
    expect(fractions.length).toBeGreaterThan(10);
    expect(fractions).toEqual(fractions.toSorted((a, b) => a - b));
    expect(fractions.at(-1)).toBe(1);
    expect(progressAtTimer).toBeLessThan(1);
  });

  test('stops when aborted', async () => {
    const controller = new AbortController();
    const options = { signal: controller.signal, onProgress: () => controller.abort() };
    await expect(load({ 'a.obj': large }, options)).rejects.toMatchObject({ name: 'AbortError' });
  });
});
