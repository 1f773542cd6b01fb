// Tessellates every triangle into a uniform grid of smaller ones, for displacement.
import code from '../../../wgsl/render/geometry/subdivide.wgsl';
import structs from '../../../wgsl/render/geometry/subdivide.wgsl?structs';
import { createBuffer, readBuffer } from '../../gpu/buffers.js';
import { checked } from '../../gpu/errors.js';
import type { KernelDescriptor } from '../../gpu/kernel.js';
import { withResources } from '../../gpu/resources.js';
import { packStruct } from '../../gpu/structs.js';
import { weldNearby } from '../../mesh/weld.js';
import type { Influences } from '../../scene/animation/skin.js';
import { nextCorner, remapAttribute } from '../../scene/geometry.js';
import type { Primitive } from '../../scene/scene.js';
import type { RenderContext } from '../context.js';

const KERNEL: KernelDescriptor = {
  label: 'subdivide',
  code,
  bindings: [
    'uniform',
    'read-only-storage',
    'read-only-storage',
    'read-only-storage',
    'read-only-storage',
    'storage',
  ],
};

export const gridPointCount = (segments: number): number => ((segments + 1) * (segments + 2)) / 2;

/**
 * The tessellation pattern: each point's integer barycentrics (second and third), and the index
 * list.
 */
function triangleGrid(segments: number): { steps: Uint32Array; corners: number[] } {
  const steps: number[] = [];
  const corners: number[] = [];
  for (let row = 0; row <= segments; row++) {
    const length = segments + 1 - row;
    for (let column = 0; column < length; column++) {
      const point = steps.length / 2;
      steps.push(column, row);
      if (column < length - 1) corners.push(point, point + 1, point + length);
      if (column < length - 2) corners.push(point + 1, point + length + 1, point + length);
    }
  }
  return { steps: Uint32Array.from(steps), corners };
}

/** The vertices of `subdivide`'s result that lie on the given edges of its input. */
export function pointsOnEdges({ indices }: Primitive, segments: number, edges: number[]): number[] {
  if (segments === 1) return edges.flatMap((edge) => [indices[edge], indices[nextCorner(edge)]]);
  const rowStart = (row: number) => gridPointCount(segments) - gridPointCount(segments - row);
  const steps = Array.from({ length: segments + 1 }, (_, step) => step);
  const edgePoints = [
    steps,
    steps.map((row) => rowStart(row) + segments - row),
    steps.map(rowStart),
  ];
  return edges.flatMap((edge) =>
    edgePoints[edge % 3].map((point) => Math.floor(edge / 3) * gridPointCount(segments) + point),
  );
}

/** Each grid point takes the influences of all three corners, weighted by its barycentrics. */
function subdivideInfluences({ indices, influences }: Primitive, segments: number) {
  const { steps } = triangleGrid(segments);
  const perTriangle = gridPointCount(segments);
  const length = (indices.length / 3) * perTriangle * 4;
  const ofCorner = (source: Influences, corner: number): Influences => {
    const joints = new Uint32Array(length);
    const weights = new Float32Array(length);
    for (let point = 0; point < length / 4; point++) {
      const [second, third] = steps.subarray(2 * (point % perTriangle));
      const share = [segments - second - third, second, third][corner] / segments;
      const vertex = indices[Math.floor(point / perTriangle) * 3 + corner];
      for (let i = 0; i < 4; i++) {
        joints[point * 4 + i] = source.joints[vertex * 4 + i];
        weights[point * 4 + i] = source.weights[vertex * 4 + i] * share;
      }
    }
    return { joints, weights };
  };
  return influences?.flatMap((set) => [0, 1, 2].map((corner) => ofCorner(set, corner)));
}

/**
 * Splits each edge into `segments`. Points on a shared edge get bit-identical positions. The result
 * is read back once, because tangent generation needs its adjacency.
 *
 * @param keepRig Also subdivides its skin, and its morph targets' positions and normals.
 */
export async function subdivide(
  context: RenderContext,
  primitive: Primitive,
  segments: number,
  keepRig = false,
): Promise<Primitive> {
  const { device } = context;
  const { normals, uvSets, colors, indices } = primitive;
  const positionRemap = weldNearby(primitive.positions);
  const positions = remapAttribute(primitive.positions, 3, positionRemap);
  if (segments === 1) return { ...primitive, positions };

  const kernel = await context.kernel(KERNEL);
  const { steps, corners } = triangleGrid(segments);
  const pointCount = (indices.length / 3) * gridPointCount(segments);
  const { UNIFORM, STORAGE, COPY_SRC } = GPUBufferUsage;

  const interpolate = (values: Float32Array, size: number) =>
    withResources(async (scratch) => {
      const label = `subdividing ${primitive.name}`;
      const result = await checked(device, label, () => {
        const buffers = [
          createBuffer(
            device,
            label,
            UNIFORM,
            packStruct(structs.Job, { segments, size, pointCount }),
          ),
          ...[steps, indices, positionRemap, values].map((data) =>
            createBuffer(device, label, STORAGE, data),
          ),
          createBuffer(device, label, STORAGE | COPY_SRC, pointCount * size * 4),
        ].map((buffer) => scratch.add(buffer));
        const encoder = device.createCommandEncoder({ label });
        const pass = encoder.beginComputePass({ label });
        kernel.dispatch(pass, kernel.bind(buffers), pointCount);
        pass.end();
        device.queue.submit([encoder.finish()]);
        return buffers[buffers.length - 1];
      });
      return new Float32Array(await readBuffer(device, result));
    });

  const morphTargets = [];
  for (const { name, positions, normals } of (keepRig && primitive.morphTargets) || []) {
    morphTargets.push({
      name,
      positions: positions && (await interpolate(positions, 3)),
      normals: normals && (await interpolate(normals, 3)),
    });
  }
  return {
    ...(keepRig && { morphTargets, influences: subdivideInfluences(primitive, segments) }),
    name: primitive.name,
    material: primitive.material,
    positions: await interpolate(positions, 3),
    normals: await interpolate(normals, 3),
    uvSets: await Promise.all(uvSets.map((uvs) => interpolate(uvs, 2))),
    colors: colors && (await interpolate(colors, 4)),
    indices: new Uint32Array((indices.length / 3) * corners.length).map(
      (_, i) =>
        Math.floor(i / corners.length) * gridPointCount(segments) + corners[i % corners.length],
    ),
  };
}
