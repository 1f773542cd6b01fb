// Injects each fault into a map of known convention, and records what the checker reports.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import encodeJpeg, { init as initJpeg } from '@jsquash/jpeg/encode.js';
import { checkMap, checkScene } from '../src/check/index.js';
import { decodeImage } from '../src/formats/index.js';
import { UvLayout } from '../src/maps/uv/uv-layout.js';
import { withMap } from '../src/render/materials/with-map.js';
import { asNormalMap } from '../src/scene/images/normal-maps.js';
import { createRng } from './check-reliefs.js';
import { repaint, toColor, toSrgb, toVector } from './maps.js';

const wasm = createRequire(import.meta.url).resolve('@jsquash/jpeg/codec/enc/mozjpeg_enc.wasm');
await initJpeg(await WebAssembly.compile(readFileSync(wasm)));

/** The map after a JPEG round trip with 4:2:0 chroma subsampling, which damages normals badly. */
export async function throughJpeg(map, quality) {
  const { width, height, data } =
    map.data instanceof Uint8Array ? map : repaint(map, (color) => color, 8);
  const options = { quality, auto_subsample: false, chroma_subsample: 2, progressive: false };
  return decodeImage(new Uint8Array(await encodeJpeg({ width, height, data }, options)), 'map.jpg');
}

export const flipGreen = (map) => repaint(map, ([r, g, b]) => [r, 1 - g, b]);
export const encodeSrgb = (map) => repaint(map, ([r, g, b]) => [toSrgb(r), toSrgb(g), toSrgb(b)]);
export const dropBlue = (map) => repaint(map, ([r, g]) => [r, g, 0]);
export const shorten = (map, length) =>
  repaint(map, (color, x, y) => toColor(toVector(color).map((value) => value * length(x, y))));

/** Green is flipped where `isFlipped(u, v)`. */
export const flipWhere = (map, isFlipped) =>
  repaint(map, ([r, g, b], x, y) => [r, isFlipped(x / map.width, y / map.height) ? 1 - g : g, b]);

/** Blue holds smooth data from `low` to `high`, as roughness might. */
export const packBlue = (map, low = 0.2, high = 0.8) =>
  repaint(map, ([r, g], x, y) => {
    const wave = Math.sin((7 * x) / map.width + 1) * Math.cos((5 * y) / map.height);
    return [r, g, low + ((high - low) * (wave + 1)) / 2];
  });

/** Black wherever the mesh's triangles miss a texel's centre. */
export function onBlack(map, mesh) {
  const covered = new Uint8Array(map.width * map.height);
  const { uvSets, indices } = mesh.instances[0].primitive;
  new UvLayout({ uvs: uvSets[0], indices }).rasterize(map, (texel) => (covered[texel] = 1));
  return repaint(map, (color, x, y) => (covered[y * map.width + x] ? color : [0, 0, 0, 1]));
}

/** Each makes the faulty map from a case, or nothing if the case cannot have that fault. */
export const FAULTS = {
  'green-flipped': ({ map }) => flipGreen(map),
  'srgb-encoded': ({ map }) => encodeSrgb(map),
  'not-normalized'({ map }, rng) {
    const length = rng.between(0.6, 0.85);
    const uneven = (x, y) => length + 0.15 * Math.sin(x / 7) * Math.cos(y / 5);
    return shorten(map, rng.pick([() => length, uneven]));
  },
  'object-space': ({ objectSpace }) => objectSpace,
  'height-map': ({ heights }) => heights,
  'two-channel': ({ map }) => dropBlue(map),
  'missing-padding': ({ unpadded, mesh }, rng) =>
    unpadded && (rng.pick(['black', 'flat']) === 'black' ? onBlack(unpadded, mesh) : unpadded),
};

/** The clean map and one with each fault: lossless and as JPEG, without and with its mesh. */
export async function trialsOf(testCase, seed: number) {
  const { label, undecidable = false } = testCase;
  const rng = createRng(seed);
  const quality = rng.pick([75, 85, 95]);
  const maps = Object.entries(FAULTS).map(([code, inject]) => [code, inject(testCase, rng)]);
  const trials = [];
  for (const [fault, lossless] of [[undefined, testCase.map], ...maps].filter(([, map]) => map)) {
    for (const map of [lossless, await throughJpeg(lossless, quality)]) {
      for (const mesh of new Set([undefined, testCase.mesh])) {
        trials.push({ label, undecidable, fault, map, mesh, jpeg: map !== lossless && quality });
      }
    }
  }
  return trials;
}

/** `found` is the injected fault's finding, if any, and `alarms` the codes of all other faults. */
export async function runTrial(generator, { map, mesh, fault }) {
  const findings = mesh
    ? await checkScene(generator, withMap(mesh, 'normal', asNormalMap(map)))
    : checkMap(map);
  const alarms = findings.filter(
    ({ code, severity, image }) => image && severity === 'fault' && code !== fault,
  );
  return {
    found: findings.find(({ code }) => code === fault),
    alarms: alarms.map(({ code }) => code),
    green: findings.find(({ code }) => code.startsWith('green'))?.code,
  };
}
