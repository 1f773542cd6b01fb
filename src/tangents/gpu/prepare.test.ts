import { describe, expect, test, vi } from 'vitest';
import { useDevice } from '../../../test/gpu.js';
import {
  disc,
  grid,
  irregular,
  pickVertices,
  triangleSoup,
  torus,
  unweld,
} from '../../../test/meshes.js';
import {
  cornerTangents,
  degreesBetween,
  missedCorners,
  vectorAt,
} from '../../../test/reference.js';
import { createBuffer, readBuffer } from '../../gpu/buffers.js';
import { interleave } from '../../gpu/vertex-layout.js';
import { createTangentGenerator } from '../index.js';

const device = await useDevice();
const generator = await createTangentGenerator(device);
const AS_REFERENCE = { uvOrigin: 'bottom-left' };
const ring = irregular(torus(2000, (u, v) => [Math.abs(u - 0.5), v + u * u]));

const column = (floats, offset, size, stride = 12) =>
  floats.filter((_, i) => i % stride >= offset && i % stride < offset + size);

async function read(mesh) {
  const floats = new Float32Array(
    await readBuffer(device, mesh.vertexBuffer, 0, mesh.vertexCount * 48),
  );
  return {
    positions: column(floats, 0, 3),
    normals: column(floats, 3, 3),
    uvs: column(floats, 6, 2),
    tangents: column(floats, 8, 4),
    indices: new Uint32Array(await readBuffer(device, mesh.indexBuffer, 0, mesh.indexCount * 4)),
  };
}

function run(pass) {
  const encoder = device.createCommandEncoder();
  pass.encode(encoder);
  device.queue.submit([encoder.finish()]);
}

/** Puts `geometry` in the mesh's vertex buffer, encodes, and reads the buffer back. */
function runOn(mesh, geometry) {
  device.queue.writeBuffer(mesh.vertexBuffer, 0, interleave(geometry, undefined, mesh.remap));
  run(mesh);
  return read(mesh);
}

const stretched = (geometry) => ({
  ...geometry,
  positions: geometry.positions.map((x, i) => x * [2, 1, 0.5][i % 3]),
});

describe.each(['mikktspace', 'summed', 'averaged'])(
  'a prepared mesh holds what generate returns, for %s',
  (method) => {
    test.each([
      ['an indexed mesh', ring],
      ['an unindexed mesh', unweld(ring)],
      ['a tangle', triangleSoup(3)],
      ['a large fan', disc(100)],
      ['unused vertices', { ...ring, indices: new Uint16Array(0) }],
    ])('%s', async (_, geometry) => {
      const { tangents, indices, remap } = await generator.generate(geometry, {
        method,
        engine: 'gpu',
      });
      const mesh = await generator.prepare(geometry, { method });
      expect(mesh).toMatchObject({ remap, vertexCount: remap.length, indexCount: indices.length });
      const { tangents: held, ...rest } = await read(mesh);
      expect(rest).toEqual({ ...pickVertices(geometry, remap), indices });
      // Two shaders may round differently.
      expect(held.every((x, i) => Math.abs(x - tangents[i]) < 1e-4)).toBe(true);
    });
  },
);

test('a batch may hold empty meshes, and each mesh is destroyed alone', async () => {
  const empty = pickVertices(ring, new Uint32Array(0));
  const [first, second, third] = await generator.prepareBatch([ring, empty, disc(9)], {
    recomputeNormals: true,
  });
  run(second);
  expect(second.vertexCount).toBe(0);
  first.destroy();
  expect(
    degreesBetween(vectorAt((await runOn(third, disc(9))).tangents, 0), [1, 0, 0]),
  ).toBeLessThan(0.01);
});

test('the buffers have the promised usages', async () => {
  const { VERTEX, INDEX, STORAGE, COPY_SRC, COPY_DST } = GPUBufferUsage;
  const mesh = await generator.prepare(ring);
  expect(mesh.vertexBuffer.usage).toBe(VERTEX | STORAGE | COPY_SRC | COPY_DST);
  expect(mesh.indexBuffer.usage).toBe(INDEX | STORAGE | COPY_SRC | COPY_DST);
});

describe('encode', () => {
  test.each([
    ['positions', stretched(ring)],
    ['UVs, even mirrored ones', { ...ring, uvs: ring.uvs.map((x, i) => (i % 2 ? x : -2 * x)) }],
  ])('follows new %s', async (_, deformed) => {
    const mesh = await generator.prepare(ring, AS_REFERENCE);
    expect(missedCorners(deformed, cornerTangents(await read(mesh))).length).toBeGreaterThan(1000);
    expect(missedCorners(deformed, cornerTangents(await runOn(mesh, deformed)))).toEqual([]);
  });

  test('creates, writes and submits nothing', async () => {
    const mesh = await generator.prepare(ring, { recomputeNormals: true });
    const spies = [
      ...['createBuffer', 'createBindGroup'].map((name) => vi.spyOn(device, name)),
      ...['writeBuffer', 'submit'].map((name) =>
        vi.spyOn(Object.getPrototypeOf(device.queue), name),
      ),
    ];
    run(mesh);
    expect(spies.map((spy) => spy.mock.calls.length)).toEqual([0, 0, 0, 1]);
    vi.restoreAllMocks();
  });
});

describe('prepareMerged', () => {
  const options = { recomputeNormals: true };
  const empty = pickVertices(ring, new Uint32Array(0));
  // Equal meshes must not be welded to each other.
  const mixed = [disc(100), empty, triangleSoup(3), unweld(torus(50)), torus(90), torus(90), ring];

  test('gives each mesh the bits that it gets alone, before and after its vertices move', async () => {
    const merged = await generator.prepareMerged(mixed, options);
    const alone = await generator.prepareBatch(mixed, options);
    async function expectEqualBuffers() {
      const vertices = await readBuffer(device, merged.vertexBuffer);
      const indices = await readBuffer(device, merged.indexBuffer);
      for (const [i, { baseVertex, firstIndex, ...rest }] of merged.meshes.entries()) {
        expect(alone[i]).toMatchObject(rest);
        expect([(baseVertex * 48) % 256, (firstIndex * 4) % 256]).toEqual([0, 0]);
        for (const [all, start, own, size] of [
          [vertices, baseVertex * 48, alone[i].vertexBuffer, rest.vertexCount * 48],
          [indices, firstIndex * 4, alone[i].indexBuffer, rest.indexCount * 4],
        ]) {
          const expected = Buffer.from(await readBuffer(device, own), 0, size);
          expect(Buffer.from(all, start, size).equals(expected), `mesh ${i}`).toBe(true);
        }
      }
    }
    await expectEqualBuffers();
    for (const [i, { baseVertex, remap }] of merged.meshes.entries()) {
      const moved = interleave(stretched(mixed[i]), undefined, remap);
      device.queue.writeBuffer(merged.vertexBuffer, baseVertex * 48, moved);
      await runOn(alone[i], stretched(mixed[i]));
    }
    run(merged);
    await expectEqualBuffers();
  });

  test('encodes one pass, with as many dispatches for 140 meshes as for 7', async () => {
    const counts = [];
    for (const copies of [1, 20]) {
      const merged = await generator.prepareMerged(Array(copies).fill(mixed).flat(), options);
      const passes = vi.spyOn(GPUCommandEncoder.prototype, 'beginComputePass');
      const dispatches = vi.spyOn(GPUComputePassEncoder.prototype, 'dispatchWorkgroups');
      run(merged);
      counts.push([passes.mock.calls.length, dispatches.mock.calls.length]);
      vi.restoreAllMocks();
      merged.destroy();
    }
    expect(counts).toEqual([
      [1, 10],
      [1, 10],
    ]);
  });

  test('takes no meshes, and names a bad one', async () => {
    const none = await generator.prepareMerged([]);
    run(none);
    expect(none).toMatchObject({ meshes: [], vertexCount: 0 });
    await expect(
      generator.prepareMerged([ring, { ...ring, uvs: ring.uvs.with(3, NaN) }]),
    ).rejects.toThrow('geometries[1].uvs[3] (vertex 1) is NaN');
  });
});

describe('recomputeNormals', () => {
  const options = { recomputeNormals: true, ...AS_REFERENCE };

  test.each([
    ['counter-clockwise', (indices) => indices],
    ['clockwise', (indices) => indices.toReversed()],
  ])('finds a stretched %s torus’s true normals, then its tangents', async (_, wind) => {
    const fine = irregular(torus(20_000, (u, v) => [Math.abs(u - 0.5), v]));
    fine.indices = wind(fine.indices);
    const mesh = await generator.prepare(fine, options);
    const result = await runOn(mesh, stretched(fine));
    const errors = Array.from(mesh.remap, (input, vertex) => {
      const [x, y, z] = vectorAt(fine.normals, input, 3);
      return degreesBetween(vectorAt(result.normals, vertex, 3), [x / 2, y, z * 2]);
    });
    // A face spans 5° of the tube, and up to 20° once it is stretched.
    expect(Math.max(...errors)).toBeLessThan(2);
    expect(missedCorners(result, cornerTangents(result))).toEqual([]);
  });

  test('gives both sides of a UV seam the same bits, though their positions differ by rounding', async () => {
    const tube = grid(12, 2, (u, v) => {
      const x = Math.cos(u * 2 * Math.PI);
      const y = Math.sin(u * 2 * Math.PI);
      return [x, y, v, x, y, 0, u, v];
    });
    expect(vectorAt(tube.positions, 12, 3)).not.toEqual(vectorAt(tube.positions, 0, 3));
    const { normals } = await runOn(await generator.prepare(tube, options), stretched(tube));
    expect(vectorAt(normals, 12, 3)).toEqual(vectorAt(normals, 0, 3));
    expect(degreesBetween(vectorAt(normals, 0, 3), [1, 0, 0])).toBeLessThan(0.01);
  });

  test('keeps a hard edge hard', async () => {
    const floor = unweld(grid(1, 1, (u, v) => [u, v, 0, 0, 0, 1, u, v]));
    const wall = unweld(grid(1, 1, (u, v) => [0, u, v, 1, 0, 0, u, v]));
    const corner = Object.fromEntries(
      Object.keys(floor).map((key) => [key, Float32Array.of(...floor[key], ...wall[key])]),
    );
    const leaning = corner.positions.map((x, i, all) => (i % 3 === 0 ? x - all[i + 2] : x));
    const { normals } = await runOn(await generator.prepare(corner, options), {
      ...corner,
      positions: leaning,
    });
    for (let vertex = 0; vertex < 12; vertex++) {
      expect(
        degreesBetween(vectorAt(normals, vertex, 3), vertex < 6 ? [0, 0, 1] : [1, 0, 1]),
      ).toBeLessThan(0.01);
    }
  });
});

describe('bind', () => {
  const storage = (contents) =>
    createBuffer(device, 'test', GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC, contents);

  test('works on separate buffers', async () => {
    const mesh = await generator.prepare(ring, AS_REFERENCE);
    const { positions, normals, uvs } = pickVertices(stretched(ring), mesh.remap);
    const tangent = { buffer: storage(mesh.vertexCount * 16) };
    run(
      mesh.bind({
        position: { buffer: storage(positions) },
        normal: { buffer: storage(normals) },
        uv: { buffer: storage(uvs) },
        tangent,
      }),
    );
    const tangents = new Float32Array(await readBuffer(device, tangent.buffer));
    const { indices } = await read(mesh);
    expect(missedCorners(stretched(ring), cornerTangents({ tangents, indices }))).toEqual([]);
  });

  test('works on one buffer in any layout, and writes only normals and tangents', async () => {
    const mesh = await generator.prepare(ring, { recomputeNormals: true });
    const expected = await runOn(mesh, stretched(ring));
    await runOn(mesh, ring);
    const lead = 67;
    const stride = 15;
    const layout = { tangent: [0, 4], uv: [5, 2], position: [7, 3], normal: [11, 3] };
    const fill = (...names) => {
      const floats = new Float32Array(lead + mesh.vertexCount * stride).fill(9);
      for (const name of names) {
        const [offset, size] = layout[name];
        expected[`${name}s`].forEach(
          (x, i) => (floats[lead + Math.floor(i / size) * stride + offset + (i % size)] = x),
        );
      }
      return floats;
    };
    const buffer = storage(fill('position', 'uv'));
    const places = Object.entries(layout).map(([name, [offset]]) => [
      name,
      { buffer, offset: (lead + offset) * 4, stride: stride * 4 },
    ]);
    run(mesh.bind(Object.fromEntries(places)));
    expect(new Float32Array(await readBuffer(device, buffer))).toEqual(
      fill(...Object.keys(layout)),
    );
  });

  test('names the attribute that does not fit', async () => {
    const mesh = await generator.prepare(ring);
    const good = { buffer: storage(mesh.vertexCount * 16) };
    const bind = (uv) => () => mesh.bind({ position: good, normal: good, tangent: good, uv });
    expect(bind({ ...good, offset: 2 })).toThrow('uv.offset is 2');
    expect(bind({ ...good, stride: 4 })).toThrow('uv.stride is 4');
    expect(bind({ ...good, stride: 32 })).toThrow(`uv.buffer has ${good.buffer.size} bytes`);
    expect(bind({ buffer: createBuffer(device, 'test', GPUBufferUsage.VERTEX, 16) })).toThrow(
      'uv.buffer needs STORAGE',
    );
    expect(bind({ buffer: mesh.vertexBuffer })).toThrow('needs offset 24 and stride 48');
    expect(bind(undefined)).toThrow('uv needs a buffer');
  });
});
