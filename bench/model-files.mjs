// A rippled grid of a million triangles in each model format, as its usual writers store it.
import { binaryFbx, document, geometry, layer, object, textFbx } from '../test/fbx-writer.mjs';

const SIDE = 709;

/** Made anew for each file: kept alive, it would slow every garbage collection that is timed. */
function grid() {
  const vertices = Array.from({ length: SIDE * SIDE }, (_, i) => {
    const x = i % SIDE;
    const y = Math.floor(i / SIDE);
    const [u, v, z] = [x / SIDE, y / SIDE, Math.sin(x + y) / SIDE].map((n) => Number(n.toFixed(6)));
    return { position: [u, v, z], normal: [z, z, 1], uv: [u, v] };
  });
  const quads = [...vertices.keys()]
    .filter((i) => i % SIDE > 0 && i >= SIDE)
    .map((i) => [i - SIDE - 1, i - SIDE, i, i - 1]);
  const triangles = quads.flatMap(([a, b, c, d]) => [
    [a, b, c],
    [a, c, d],
  ]);

  return { vertices, quads, triangles };
}

/** Quads, with a normal at each corner and indexed UVs. */
function fbxRecords() {
  const { vertices, quads } = grid();
  const corners = quads.flat();
  const layers = [
    layer(
      'Normal',
      'ByPolygonVertex',
      corners.flatMap((i) => vertices[i].normal),
    ),
    layer(
      'UV',
      'ByPolygonVertex',
      vertices.flatMap(({ uv }) => uv),
      { indices: corners },
    ),
  ];
  const mesh = geometry(
    1,
    vertices.flatMap(({ position }) => position),
    quads,
    layers,
  );
  // The IDs lie far apart, since three.js reads them as doubles.
  return document(
    [mesh, object('Model', 1024, 'grid', 'Mesh')],
    [
      [1, 1024],
      [1024, 0],
    ],
  );
}

function ply(format) {
  const { vertices, triangles } = grid();
  const header = [
    `ply\nformat ${format} 1.0\nelement vertex ${vertices.length}`,
    ...'x y z nx ny nz s t'.split(' ').map((name) => `property float ${name}`),
    `element face ${triangles.length}\nproperty list uchar int vertex_indices\nend_header\n`,
  ].join('\n');
  const rows = vertices.map(({ position, normal, uv }) => [...position, ...normal, ...uv]);
  if (format === 'ascii') {
    const lines = [...rows, ...triangles.map((face) => [3, ...face])].map((row) => row.join(' '));
    return Buffer.from(`${header}${lines.join('\n')}\n`);
  }
  const faces = Buffer.alloc(triangles.length * 13, 3);
  triangles.forEach((face, i) => face.forEach((v, k) => faces.writeInt32LE(v, i * 13 + 1 + k * 4)));
  const floats = new Uint8Array(Float32Array.from(rows.flat()).buffer);
  return Buffer.concat([Buffer.from(header), floats, faces]);
}

function binaryStl() {
  const { vertices, triangles } = grid();
  const bytes = Buffer.alloc(84 + triangles.length * 50);
  bytes.writeUInt32LE(triangles.length, 80);
  triangles.forEach((face, i) => {
    const floats = [0, 0, 1, ...face.flatMap((vertex) => vertices[vertex].position)];
    floats.forEach((value, k) => bytes.writeFloatLE(value, 84 + i * 50 + k * 4));
  });
  return bytes;
}

function textStl() {
  const { vertices, triangles } = grid();
  const lines = vertices.map(({ position }) => `vertex ${position.join(' ')}\n`);
  const facets = triangles.map(
    ([a, b, c]) =>
      `facet normal 0 0 1\nouter loop\n${lines[a]}${lines[b]}${lines[c]}endloop\nendfacet\n`,
  );
  return Buffer.from(`solid grid\n${facets.join('')}endsolid grid\n`);
}

export const TRIANGLE_COUNT = 2 * (SIDE - 1) ** 2;

export const MODEL_FILES = {
  'binary FBX': () => binaryFbx(fbxRecords()),
  'ASCII FBX': () => textFbx(fbxRecords()),
  'binary PLY': () => ply('binary_little_endian'),
  'ASCII PLY': () => ply('ascii'),
  'binary STL': binaryStl,
  'ASCII STL': textStl,
};
