// `tangentry tangents` beside glTF-Transform's command, from starting Node to the written file.
// The peer is optional: TANGENTRY_GLTF_TRANSFORM, or `gltf-transform` on the PATH.
import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { importSource } from '../scripts/import-source.mjs';
import { ROOT } from '../scripts/project.mjs';
import { markdownTable } from './table.mjs';

const CLI = join(ROOT, 'dist', 'cli', 'main.js');
const PEER = process.env.TANGENTRY_GLTF_TRANSFORM ?? 'gltf-transform';
const MODELS = [
  'GlamVelvetSofa.glb',
  'TransmissionTest.glb',
  'IridescenceLamp/IridescenceLamp.gltf',
];

/** Seconds, or NaN if it failed. */
function time(program, args) {
  const start = performance.now();
  const { status } = spawnSync(program, args, { stdio: 'ignore' });
  return status === 0 ? (performance.now() - start) / 1000 : NaN;
}

function measure(input, output, runs, withPeer) {
  const ours = [];
  const theirs = [];
  for (let run = 0; run < runs; run++) {
    ours.push(time(process.execPath, [CLI, 'tangents', input, '-o', output, '--overwrite']));
    theirs.push(withPeer ? time(PEER, ['tangents', input, output, '--overwrite']) : NaN);
  }
  const [own, peer] = [ours, theirs].map((times) => times.sort((a, b) => a - b)[runs >> 1]);
  if (Number.isNaN(own)) throw new Error(`tangentry tangents failed on ${input}`);
  const shown = (value, unit) => (Number.isNaN(value) ? '–' : `${value.toFixed(2)}${unit}`);
  const megabytes = (statSync(output).size / 1e6).toFixed(1);
  return [basename(input), megabytes, shown(own, ' s'), shown(peer, ' s'), shown(peer / own, '×')];
}

async function writeTorus(path, triangles) {
  const { createMaterial, createScene, encodeGlb } = await import('../dist/lib/formats.js');
  const { uvs, ...mesh } = (await importSource('test/meshes.ts')).torus(triangles);
  const primitive = { ...mesh, name: 'torus', uvSets: [uvs], material: createMaterial() };
  writeFileSync(path, await encodeGlb(createScene('torus', [primitive])));
}

export default async function commandTable() {
  const corpus = process.env.TANGENTRY_CORPUS;
  const folder = mkdtempSync(join(tmpdir(), 'tangentry-bench-'));
  try {
    const output = join(folder, 'out.glb');
    const rows = (corpus ? MODELS : []).map((name) =>
      measure(join(corpus, 'gltf', name), output, 5, true),
    );
    const torus = join(folder, 'torus-5M.glb');
    await writeTorus(torus, 5e6);
    rows.push(measure(torus, output, 3, false));
    return markdownTable(['Model', 'MB written', 'Tangentry', 'glTF-Transform', 'Speed'], rows);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
