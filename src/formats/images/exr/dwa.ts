// DWAA and DWAB. Rules in each block send a channel, by its name and type, through a cosine
// transform (colours), run-length encoding (alpha), or plain Deflate (the rest).
import { bytesOf } from '../../../scene/bytes-of.js';
import { ByteReader } from '../byte-reader.js';
import { inflate } from '../inflate.js';
import { damaged } from '../pixels.js';
import { emptyPlanes, expandRuns, rawBytes, unfilter, type Decompress } from './block.js';
import { decodeDct } from './dct.js';
import type { Channel } from './header.js';
import { decodeHuffman } from './huffman.js';

const SCHEME = { deflate: 0, dct: 1, runs: 2 };
const AC_HUFFMAN = 0;

interface Treatment {
  scheme: number;
  /** 0 to 2 for red, green and blue, which are transformed together. Otherwise −1. */
  component: number;
  layer: string;
}

function readTreatments(reader: ByteReader, channels: Channel[]): Treatment[] {
  const end = reader.at + reader.uint(2);
  const rules: { suffix: string; flags: number; type: number }[] = [];
  while (reader.at < end)
    rules.push({ suffix: reader.text(), flags: reader.uint(1), type: reader.uint(1) });
  return channels.map(({ name, type }) => {
    const layer = name.slice(0, name.lastIndexOf('.') + 1);
    const suffix = name.slice(layer.length);
    const { flags = 0 } =
      rules.findLast((rule) => {
        const ignoresCase = rule.flags & 1;
        return rule.type === type && rule.suffix === (ignoresCase ? suffix.toLowerCase() : suffix);
      }) ?? {};
    const scheme = (flags >> 2) & 3;
    if (scheme > SCHEME.runs) throw damaged();
    return { scheme, component: (flags >> 4) - 1, layer };
  });
}

/** The lossy channels in the order that they are stored: each layer's RGB, then the single ones. */
function dctGroups(treatments: Treatment[]): number[][] {
  const lossy = [...treatments.keys()].filter((i) => treatments[i].scheme === SCHEME.dct);
  const colors = [...new Set(treatments.map(({ layer }) => layer))]
    .sort()
    .map((layer) =>
      [0, 1, 2].flatMap(
        (component) =>
          lossy.find(
            (i) => treatments[i].layer === layer && treatments[i].component === component,
          ) ?? [],
      ),
    )
    .filter((group) => group.length === 3);
  const grouped = new Set(colors.flat());
  return [...colors, ...lossy.filter((i) => !grouped.has(i)).map((i) => [i])];
}

export const dwa: Decompress = (packed, block) => {
  const reader = new ByteReader(packed, 'the DWA data');
  const fields = Array.from({ length: 11 }, () => reader.uint(8));
  const [version, , plainBytes, acBytes, dcBytes, runBytes] = fields;
  const [runLength, , acCount, dcCount, acCompression] = fields.slice(6);
  if (version !== 2) throw new Error(`its DWA data is version ${version}; version 2 is read`);
  const paddedBytes = rawBytes({ ...block, width: block.width + 7, height: block.height + 7 });
  if (Math.max(runLength, acCount, dcCount) > 2 * paddedBytes) throw damaged();
  const treatments = readTreatments(reader, block.channels);
  const [plain, ac, dc, runs] = [plainBytes, acBytes, dcBytes, runBytes].map((n) => reader.take(n));

  const planes = emptyPlanes(block);
  const planesIn = (scheme: number) => planes.filter((_, i) => treatments[i].scheme === scheme);
  const bytesIn = (scheme: number) =>
    planesIn(scheme).reduce((sum, plane) => sum + plane.byteLength, 0);

  const inflated = new ByteReader(inflate(plain, bytesIn(SCHEME.deflate)), 'the DWA data');
  for (const plane of planesIn(SCHEME.deflate)) bytesOf(plane).set(inflated.take(plane.byteLength));

  // Each channel has its samples' first bytes, then their second bytes, and so on.
  const expanded = expandRuns(inflate(runs, runLength), bytesIn(SCHEME.runs));
  let at = 0;
  for (const plane of planesIn(SCHEME.runs)) {
    const bytes = bytesOf(plane);
    const size = plane.BYTES_PER_ELEMENT;
    for (let byte = 0; byte < size; byte++)
      for (let i = byte; i < bytes.length; i += size) bytes[i] = expanded[at++];
  }

  const coefficients = {
    dc: new Uint16Array(unfilter(inflate(dc, dcCount * 2)).buffer),
    ac:
      acCount > 0 && acCompression === AC_HUFFMAN
        ? decodeHuffman(ac, acCount)
        : new Uint16Array(inflate(ac, acCount * 2).buffer),
    dcAt: 0,
    acAt: 0,
  };
  for (const group of dctGroups(treatments)) {
    const channels = group.map((i) => block.channels[i]);
    decodeDct(coefficients, { ...block, channels }).forEach(
      (plane, i) => (planes[group[i]] = plane),
    );
  }
  return planes;
};
