// A heavy model, what reducing alone makes of it, and what `simplify` does, at the same triangle count.
// The model is a carved knot that is made here.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { vec3d } from 'wgpu-matrix';
import { simplifiedByPeer } from '../../bench/simplify/peer.mjs';
import { fractal, mix, smoothstep } from '../assets/noise.mjs';
import { CLI, screenshot, writeSheet } from './studio.mjs';

const COLUMNS = 1600;
const ROWS = 125;
const BUDGET = 2000;
const VIEW = '--size 500x500 --camera 1.2,1.5,10.5 --target 0,0.3,0 --fov 36'.split(' ');

const knot = (t) =>
  [Math.sin(t) + 2 * Math.sin(2 * t), 2 * Math.cos(2 * t) - Math.cos(t), Math.sin(3 * t)].map(
    (x) => 0.85 * x,
  );

/** Overlapping scales, like a snake's: the height of the topmost, from 0 to 1. */
function scales(u, v) {
  const x = u * 170;
  const y = v * 11;
  for (let row = Math.floor(x) - 1; ; row++) {
    const across = ((y + (row & 1) / 2) % 1) - 0.5;
    const distance = Math.hypot((x - row) / 1.9, across / 0.56);
    if (distance < 1) return smoothstep(1, 0.82, distance) * (0.25 + (0.75 * (x - row)) / 1.9);
  }
}

function carvedKnot() {
  const positions = [];
  const colors = [];
  const indices = [];
  for (let column = 0; column < COLUMNS; column++) {
    const u = column / COLUMNS;
    const center = knot(2 * Math.PI * u);
    const along = vec3d.normalize(vec3d.subtract(knot(2 * Math.PI * u + 1e-4), center));
    const side = vec3d.normalize(vec3d.cross(along, [0, 0, 1]));
    const up = vec3d.cross(along, side);
    for (let row = 0; row < ROWS; row++) {
      const v = row / ROWS;
      const height = scales(u, v);
      const [cos, sin] = [Math.cos, Math.sin].map(
        (wave) => (0.5 + 0.045 * height) * wave(2 * Math.PI * v),
      );
      positions.push(...center.map((value, i) => value + cos * side[i] + sin * up[i]));
      const gold = smoothstep(-0.1, 0.5, fractal(u * 6, v, 2, 3, 1));
      const color = [0.03, 0.33, 0.27].map((value, i) => mix(value, [0.8, 0.48, 0.1][i], gold));
      colors.push(...color.map((value) => value * (0.35 + 0.9 * height)), 1);
      const at = (right, above) => ((column + right) % COLUMNS) * ROWS + ((row + above) % ROWS);
      indices.push(at(0, 0), at(0, 1), at(1, 1), at(0, 0), at(1, 1), at(1, 0));
    }
  }
  return {
    positions: Float32Array.from(positions),
    colors: Float32Array.from(colors),
    indices: Uint32Array.from(indices),
  };
}

export default async function simplify(path) {
  const { createMaterial, createScene, encodeGlb } = await import('../../dist/lib/formats.js');
  const { surfaceNormals } = await (
    await import('../import-source.mjs')
  ).importSource('src/scene/normals.ts');
  const geometry = carvedKnot();
  const normals = surfaceNormals(geometry.positions, geometry.indices);
  const material = createMaterial({ shading: 'pbr', roughness: 0.38 });
  const primitive = { name: 'knot', ...geometry, normals, uvSets: [], material };
  const count = geometry.indices.length / 3;

  const folder = mkdtempSync(join(tmpdir(), 'tangentry-image-'));
  const [heavy, reduced, light] = ['heavy', 'reduced', 'light'].map((name) =>
    join(folder, `${name}.glb`),
  );
  try {
    writeFileSync(heavy, await encodeGlb(createScene('knot', [primitive])));
    writeFileSync(
      reduced,
      await encodeGlb(createScene('knot', [simplifiedByPeer(primitive, BUDGET / count)])),
    );
    execFileSync(process.execPath, [
      CLI,
      'simplify',
      heavy,
      '-o',
      light,
      '--triangles',
      `${BUDGET}`,
      '--no-compare',
    ]);
    const tiles = [];
    for (const [label, model] of [
      [`${count.toLocaleString('en')} triangles`, heavy],
      [`${BUDGET.toLocaleString('en')}, reduced only`, reduced],
      [`${BUDGET.toLocaleString('en')}, by tangentry simplify`, light],
    ])
      tiles.push({ label, png: await screenshot([model, ...VIEW]) });
    await writeSheet(path, tiles, 3);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
