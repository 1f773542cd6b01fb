// Small jobs whose answers are known in closed form, to test an adapter and its driver.
import { bake } from '../../../bake/bake.js';
import { readBuffer } from '../../../gpu/buffers.js';
import { interleave, VERTEX_FLOATS, VERTEX_OFFSETS } from '../../../gpu/vertex-layout.js';
import { createRenderer } from '../../../render/renderer.js';
import type { Geometry } from '../../../scene/geometry.js';
import { maxValue, type Bitmap } from '../../../scene/images/bitmap.js';
import { createMaterial, createScene, createSlot, type Scene } from '../../../scene/scene.js';
import { createTangentGenerator } from '../../../tangents/index.js';

/** Components of unit vectors or colours: what the adapter computed, and what they should be. */
interface Comparison {
  actual: number[];
  expected: number[];
}

export interface Check {
  /** The largest error allowed in any component. */
  tolerance: number;
  run(device: GPUDevice): Promise<Comparison>;
}

export interface CheckResult {
  passed: boolean;
  /** The largest error in any component. NaN if a value is missing or not a number. */
  maxError: number;
  tolerance: number;
}

type Vertex = [position: number[], normal: number[], uv: number[]];
type Grid = Geometry & { indices: Uint32Array };

const range = (length: number) => Array.from({ length }, (_, i) => i);

/** A grid of quads over x and y from −1 to 1, counter-clockwise seen from +Z. */
function grid(cells: number, vertexAt: (x: number, y: number) => Vertex): Grid {
  const side = cells + 1;
  const vertices = range(side * side).map((i) =>
    vertexAt((2 * (i % side)) / cells - 1, (2 * Math.floor(i / side)) / cells - 1),
  );
  const [positions, normals, uvs] = range(3).map((attribute) =>
    Float32Array.from(vertices.flatMap((vertex) => vertex[attribute])),
  );
  const quad = (at: number) => [at, at + 1, at + side + 1, at, at + side + 1, at + side];
  const corners = range(cells * cells).flatMap((cell) => quad(cell + Math.floor(cell / cells)));
  return { positions, normals, uvs, indices: Uint32Array.from(corners) };
}

function sceneOf({ uvs, ...mesh }: Grid, material = createMaterial()): Scene {
  return createScene('doctor', [{ name: 'grid', ...mesh, uvSets: [uvs], material }]);
}

/** A square in the plane z = 0. */
const square = (uvAt: (x: number, y: number) => number[]) =>
  grid(1, (x, y) => [[x, y, 0], [0, 0, 1], uvAt(x, y)]);

/** Compares the normals in a square image with `normalAt`, for x right and y up from −1 to 1. */
function compareNormals(image: Bitmap, size: number, normalAt: (x: number, y: number) => number[]) {
  const centre = (texel: number) => (2 * texel + 1) / size - 1;
  const texels = range(size * size);
  return {
    actual: texels.flatMap((i) =>
      range(3).map((channel) => (2 * image.data[4 * i + channel]) / maxValue(image) - 1),
    ),
    expected: texels.flatMap((i) => normalAt(centre(i % size), -centre(Math.floor(i / size)))),
  };
}

/**
 * Part of a cylinder, with U mirrored about its middle. Tangents run around the axis, away from the
 * middle, and w is −1 on the mirrored half. The mesh is turned after `prepare`, so only `encode`
 * can give the right answer.
 */
async function tangents(device: GPUDevice): Promise<Comparison> {
  const cells = 32;
  const cylinder = (turn: number) =>
    grid(cells, (x, y) => {
      const sin = Math.sin(x + turn);
      const cos = Math.cos(x + turn);
      return [
        [sin, y, cos],
        [sin, 0, cos],
        [Math.abs(x), (1 - y) / 2],
      ];
    });
  const turned = cylinder(0.7);
  const mesh = await (await createTangentGenerator(device)).prepare(cylinder(0));
  try {
    device.queue.writeBuffer(mesh.vertexBuffer, 0, interleave(turned, undefined, mesh.remap));
    const encoder = device.createCommandEncoder({ label: 'doctor' });
    mesh.encode(encoder);
    device.queue.submit([encoder.finish()]);
    const vertices = new Float32Array(await readBuffer(device, mesh.vertexBuffer));
    const indices = new Uint32Array(await readBuffer(device, mesh.indexBuffer));
    const corners = range(turned.indices.length);
    return {
      actual: corners.flatMap((corner) => {
        const at = indices[corner] * VERTEX_FLOATS + VERTEX_OFFSETS.tangent / 4;
        return range(4).map((i) => vertices[at + i]);
      }),
      expected: corners.flatMap((corner) => {
        const sign = Math.floor(corner / 6) % cells < cells / 2 ? -1 : 1;
        const [sin, , cos] = turned.normals.subarray(3 * turned.indices[corner]);
        return [sign * cos, 0, -sign * sin, sign];
      }),
    };
  } finally {
    mesh.destroy();
  }
}

/**
 * A square with a normal map of two texels, drawn in the view of world-space normals. The map's
 * right lies along +Y and its up along −X, so its normal (x, y, z) must be drawn as (−y, x, z).
 */
async function render(device: GPUDevice): Promise<Comparison> {
  const size = 16;
  const left = [0.36, 0.48, 0.8];
  const right = [-0.6, 0, 0.8];
  const texel = (normal: number[]) => [...normal.map((n) => Math.round(127.5 * (n + 1))), 255];
  const data = Uint8Array.from([left, right].flatMap(texel));
  const normalMap = createSlot(
    { name: 'normals', width: 2, height: 1, data },
    { magFilter: 'nearest', minFilter: 'nearest', mipFilter: 'none' },
  );
  const mesh = square((x, y) => [(y + 1) / 2, (x + 1) / 2]);
  const renderer = await createRenderer(device);
  try {
    await renderer.setScene(sceneOf(mesh, createMaterial({ normalMap })), { view: 'normal' });
    const image = await renderer.render(
      { width: size, height: size },
      { settings: { view: 'normal', camera: [0, 0, 3], target: [0, 0, 0], ortho: 2 } },
    );
    return compareNormals(image, size, (_, y) => {
      const normal = y < 0 ? left : right;
      return [-normal[1], normal[0], normal[2]];
    });
  } finally {
    renderer.destroy();
  }
}

/** A spherical cap, baked onto a flat square. Each texel must hold the sphere's normal above it. */
async function bakeCap(device: GPUDevice): Promise<Comparison> {
  const size = 24;
  const radius = 3;
  const normalAt = (x: number, y: number) =>
    [x, y, Math.sqrt(radius ** 2 - x ** 2 - y ** 2)].map((value) => value / radius);
  const cap = grid(32, (x, y) => {
    // A little wider than the square, so that no ray passes its edge.
    const normal = normalAt(1.1 * x, 1.1 * y);
    return [[1.1 * x, 1.1 * y, radius * (normal[2] - 0.9)], normal, [0, 0]];
  });
  const low = square((x, y) => [(x + 1) / 2, (1 - y) / 2]);
  const { maps } = await bake(device, sceneOf(low), sceneOf(cap), {
    size,
    bits: 16,
    engine: 'gpu',
  });
  return compareNormals(maps[0].normal, size, normalAt);
}

/**
 * A textured square, baked from itself into a map whose texels each cover 4×2 of the texture's. Red
 * and blue are constant over each such block, and differ between blocks. Green is a checkerboard of
 * single texels, whose mean is half the light. The mesh has many triangles, so that neighbouring
 * invocations read distant texels.
 */
async function bakeTexture(device: GPUDevice): Promise<Comparison> {
  const size = 16;
  const width = 4 * size;
  const height = 2 * size;
  const halfLightSrgb = 0.7354;
  const blockColor = (x: number, y: number, green: number) => [
    (x + y) % 2,
    green,
    ((3 * x + y) % 6) / 5,
  ];
  const texels = range(width * height).flatMap((i) => {
    const x = i % width;
    const y = Math.floor(i / width);
    return [...blockColor(x >> 2, y >> 1, (x + y) % 2), 1];
  });
  const data = Uint8Array.from(texels, (value) => Math.round(255 * value));
  const diffuseMap = createSlot({ name: 'blocks', width, height, data });
  const mesh = grid(5, (x, y) => [
    [x, y, 0],
    [0, 0, 1],
    [(x + 1) / 2, (1 - y) / 2],
  ]);
  const scene = sceneOf(mesh, createMaterial({ diffuseMap }));
  const { maps } = await bake(device, scene, undefined, {
    size,
    maps: ['baseColor'],
    engine: 'gpu',
  });
  const baked = maps[0].baseColor?.data ?? [];
  return {
    actual: range(size * size).flatMap((i) => range(3).map((c) => baked[4 * i + c] / 255)),
    expected: range(size * size).flatMap((i) =>
      blockColor(i % size, Math.floor(i / size), halfLightSrgb),
    ),
  };
}

export const CHECKS = {
  // Float32 rounding, with room for a driver's less exact square root and division.
  tangents: { tolerance: 0.001, run: tangents },
  // Two steps of 8 bits: the map and the image are each rounded.
  render: { tolerance: 0.016, run: render },
  // The cap's flat triangles differ from the sphere by about 0.0001.
  bake: { tolerance: 0.002, run: bakeCap },
  // A sampler's weights may have only 8 bits. One 255th of white in a black texel is 0.05 in sRGB.
  'textured-bake': { tolerance: 0.06, run: bakeTexture },
} satisfies Record<string, Check>;

export type CheckName = keyof typeof CHECKS;

export async function runCheck(device: GPUDevice, check: Check): Promise<CheckResult> {
  const { actual, expected } = await check.run(device);
  const maxError = expected.reduce(
    (max, value, i) => Math.max(max, Math.abs(actual[i] - value)),
    0,
  );
  return { passed: maxError <= check.tolerance, maxError, tolerance: check.tolerance };
}
