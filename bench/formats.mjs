// Times loading and saving beside peers, and prints the table in docs/formats.md.
// Build first. Usage: node bench/formats.mjs [a pattern for the rows, such as FBX]
import assert from 'node:assert/strict';
import { cpus } from 'node:os';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { decode, encode } from 'fast-png';
import { FBXLoader } from 'three/addons/loaders/FBXLoader.js';
import { OBJLoader } from 'three/addons/loaders/OBJLoader.js';
import { PLYLoader } from 'three/addons/loaders/PLYLoader.js';
import { STLLoader } from 'three/addons/loaders/STLLoader.js';
import { decodeImage, encodePng, loadScene, memoryFiles } from '../dist/lib/formats.js';
import { MODEL_FILES, TRIANGLE_COUNT } from './model-files.mjs';

const RUNS = 3;
const PEERS = { FBX: FBXLoader, PLY: PLYLoader, STL: STLLoader };
const wanted = new RegExp(process.argv[2] ?? '');

// Neither side should pay for the other's garbage.
setFlagsFromString('--expose-gc');
const collectGarbage = runInNewContext('gc');

/** A rippled grid of quads, with a UV and a normal at each vertex. */
function gridObj(side) {
  const rows = [];
  for (let y = 0; y < side; y++) {
    const lines = [];
    for (let x = 0; x < side; x++) {
      const [u, v, z] = [x / side, y / side, Math.sin(x + y) / side].map((n) => n.toFixed(6));
      lines.push(`v ${u} ${v} ${z}\nvt ${u} ${v}\nvn ${z} ${z} 1.000000\n`);
      const last = y * side + x + 1;
      const corners = [last - side - 1, last - side, last, last - 1].map((i) => `${i}/${i}/${i}`);
      if (x > 0 && y > 0) lines.push(`f ${corners.join(' ')}\n`);
    }
    rows.push(Buffer.from(lines.join('')));
  }
  return Buffer.concat(rows);
}

/** A normal map of crossing ripples. */
function rippleMap(side) {
  const data = new Uint8Array(side * side * 4).fill(255);
  for (let i = 0; i < side * side; i++) {
    const x = i % side;
    const y = Math.floor(i / side);
    const slopes = [Math.sin(x / 23 + Math.sin(y / 41)), Math.sin(y / 29 + (x * x) / 9e4), 2];
    const length = Math.hypot(...slopes);
    for (let k = 0; k < 3; k++) data[i * 4 + k] = 128 + (127 * slopes[k]) / length;
  }
  return { width: side, height: side, data };
}

/** Runs the two in turn, and prints a row with the median of each. */
async function compare(task, ours, peerName, peer) {
  const times = [[], []];
  for (let run = 0; run < RUNS; run++) {
    for (const [i, work] of [ours, peer].entries()) {
      collectGarbage();
      const start = performance.now();
      await work();
      times[i].push(performance.now() - start);
    }
  }
  const [a, b] = times.map((list) => Math.round(list.sort((x, y) => x - y)[RUNS >> 1]));
  console.log(`| ${task} | ${a} ms | ${peerName} | ${b} ms | ${(b / a).toFixed(1)}× |`);
}

console.log(`${cpus()[0].model}, Node ${process.version}, median of ${RUNS}\n`);
console.log('| Task | Tangentry | Peer | Its time | Ratio |\n|---|--:|---|--:|--:|');
for (const side of wanted.test('OBJ') ? [255, 785] : []) {
  const bytes = gridObj(side);
  await compare(
    `Load a ${Math.round(bytes.length / 1e6)} MB OBJ`,
    () => loadScene('grid.obj', memoryFiles({ 'grid.obj': bytes })),
    'three.js',
    () => new OBJLoader().parse(bytes.toString()),
  );
}
for (const [name, write] of Object.entries(MODEL_FILES).filter(([name]) => wanted.test(name))) {
  const bytes = new Uint8Array(write());
  const expectAll = (corners) => assert.equal(corners, TRIANGLE_COUNT * 3);
  await compare(
    `Load a ${Math.round(bytes.length / 1e6)} MB ${name}`,
    async () => {
      const { instances } = await loadScene('grid', memoryFiles({ grid: bytes }));
      expectAll(instances[0].primitive.indices.length);
    },
    'three.js',
    () => {
      const result = new PEERS[name.slice(-3)]().parse(bytes.buffer, '');
      const { index, attributes } = result.children?.[0].geometry ?? result;
      expectAll((index ?? attributes.position).count);
    },
  );
}
if (wanted.test('PNG')) {
  const map = rippleMap(4096);
  const png = encodePng(map);
  const rgb = { ...map, channels: 3, data: map.data.filter((_, i) => i % 4 < 3) };
  await compare(
    'Decode a 4096² PNG',
    () => decodeImage(png),
    'fast-png',
    () => decode(png),
  );
  await compare(
    'Encode a 4096² PNG',
    () => encodePng(map),
    'fast-png',
    () => encode(rgb),
  );
}
