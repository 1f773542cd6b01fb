// The mean angle to the true normals, on renders that the solver's constants were not chosen on.
import { execFileSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { readImage } from '../../src/cli/io/input.js';
import { readIntensities, readLights } from '../../src/maps/photos/light-files.js';
import { angularError, colorAt, normalAt } from '../../test/maps.js';
import { photograph, randomHills, ring } from '../../test/photos.js';
import { markdownTable } from '../table.mjs';

const SEEDS = [2001, 2002, 2003];
const MATERIALS = {
  'GGX, α 0.1': { gloss: 1, alpha: 0.1 },
  'GGX, α 0.3': { gloss: 1, alpha: 0.3 },
  'Blinn-Phong 80': { gloss: 0.6, shininess: 80 },
  'Blinn-Phong 20': { gloss: 0.4, shininess: 20 },
};
const LIGHTS = { '4 at 45°': ring(4, 45), '4 at 30°': ring(4, 30), '8 at 45°': ring(8, 45) };

export async function accuracyTable(solve) {
  const rows = [];
  for (const [name, material] of Object.entries(MATERIALS)) {
    const row = [name];
    for (const lights of Object.values(LIGHTS)) {
      let sum = 0;
      for (const seed of SEEDS) {
        const options = { size: 48, ambient: 0.02, noise: 0.004, seed, ...material };
        const { photos, normal } = photograph(randomHills(seed), lights, options);
        sum += angularError((await solve(photos, { lights })).normal, normal).mean;
      }
      row.push(`${(sum / SEEDS.length).toFixed(1)}°`);
    }
    rows.push(row);
  }
  return markdownTable(['Gloss', ...Object.keys(LIGHTS)], rows);
}

/** The folders that cycles.py writes. */
const CYCLES_SETS = ['ball96', 'relief8', 'relief4', 'monkey48', 'monkey4'];

async function cyclesError(solve, folder) {
  const text = (name) => readFileSync(join(folder, name), 'utf8');
  const image = (name) => readImage(join(folder, name));
  const names = text('filenames.txt').trim().split('\n');
  const [mask, truth, ...photos] = await Promise.all(
    ['mask.png', 'Normal_gt.png', ...names].map(image),
  );
  const { normal } = await solve(photos, {
    lights: readLights(text('light_directions.txt'), folder, names).directions,
    intensities: readIntensities(text('light_intensities.txt'), folder, names.length),
    linear: true,
    mask,
  });
  return angularError(normal, (x, y) => colorAt(mask, x, y)[0] > 0.99 && normalAt(truth, x, y))
    .mean;
}

export async function cyclesTable(solve, folder) {
  if (!existsSync(folder)) {
    const blender = process.env.TANGENTRY_BLENDER ?? 'blender';
    execFileSync(blender, ['-b', '-P', 'bench/photos/cycles.py', '--', folder], {
      stdio: 'ignore',
    });
  }
  const rows = [];
  for (const name of CYCLES_SETS)
    rows.push([name, `${(await cyclesError(solve, join(folder, name))).toFixed(1)}°`]);
  return markdownTable(['Set', 'Mean error'], rows);
}
