// A mesh's blend shapes as morph targets. A channel is one slider. It has one shape, or several
// in-betweens that are each reached at a percentage of their own; every shape becomes a target.
import { weldEqual } from '../../mesh/weld.js';
import type { MorphTarget } from '../../scene/animation/morph.js';
import { remapAttribute } from '../../scene/geometry.js';
import { InputError } from '../../scene/input-error.js';
import { addTriangleNormals } from '../../scene/normals.js';
import type { BuiltPart } from '../polygons/build.js';
import { fitsFloat, NOT_FINITE, type Attribute, type Polygons } from '../polygons/mesh.js';
import type { Triangles } from '../polygons/triangulate.js';
import { combine, constant, type Track } from './animation/track.js';
import { inputsOf, type FbxObject } from './objects.js';
import { arrayOf, asNumber, child, type NumberArray } from './records.js';

export interface Shape {
  name: string;
  object: FbxObject;
  /** The channel's percentage at which it is reached. */
  stop: number;
  /** A percentage for each vertex that it moves, from a Blender vertex group. */
  mask?: NumberArray;
}

export interface BlendChannel {
  object: FbxObject;
  /** In the order of their stops. */
  shapes: Shape[];
}

function shapesOf(channel: FbxObject, isFromBlender: boolean): Shape[] {
  const objects = inputsOf(channel, 'Geometry', 'Shape');
  const full = arrayOf(channel.record, 'FullWeights');
  const hasStops =
    !isFromBlender &&
    full?.length === objects.length &&
    full.every((stop) => stop && fitsFloat(stop));
  const name = channel.name || objects.at(-1)?.name || 'shape';
  return objects
    .map((object, i) => ({ object, stop: hasStops ? full[i] : (100 * (i + 1)) / objects.length }))
    .sort((a, b) => a.stop - b.stop)
    .map((shape, i) => ({
      ...shape,
      name: i === objects.length - 1 ? name : `${name} at ${Number(shape.stop.toFixed(2))}%`,
      mask: isFromBlender ? full : undefined,
    }));
}

export const readBlendChannels = (geometry: FbxObject, isFromBlender: boolean): BlendChannel[] =>
  inputsOf(geometry, 'Deformer', 'BlendShape')
    .flatMap((deformer) => inputsOf(deformer, 'Deformer', 'BlendShapeChannel'))
    .map((object) => ({ object, shapes: shapesOf(object, isFromBlender) }))
    .filter(({ shapes }) => shapes.length > 0);

/** The two stops around the percentage share the weight. The base mesh is a stop at 0. */
function shapeWeights(shapes: Shape[], percent: number): number[] {
  const stops = [0, ...shapes.map(({ stop }) => stop)].sort((a, b) => a - b);
  const upper = stops.findIndex((stop, i) => i > 0 && (percent <= stop || i === stops.length - 1));
  const share = (percent - stops[upper - 1]) / (stops[upper] - stops[upper - 1] || 1);
  return shapes.map(({ stop }) =>
    stop === stops[upper] ? share : stop === stops[upper - 1] ? 1 - share : 0,
  );
}

/** The weight of every shape in a take, or else as the file was saved. */
export function weightTrack(
  channels: BlendChannel[],
  take?: { track: (object: FbxObject, property: string, saved: number[]) => Track },
): Track {
  const percentages = channels.map(({ object }) => {
    // Blender writes a record, and not a property.
    const written = object.properties.has('DeformPercent')
      ? object.properties.number('DeformPercent')
      : asNumber(child(object.record, 'DeformPercent')?.values[0]);
    const saved = [written && fitsFloat(written) ? written : 0];
    return take?.track(object, 'DeformPercent', saved) ?? constant(saved);
  });
  return combine(percentages, (...values) =>
    channels.flatMap(({ shapes }, i) => shapeWeights(shapes, values[i][0])),
  );
}

/** Adds `weight` times a shape to the offset of each position. */
export function addShape(offsets: Float32Array, { object, mask }: Shape, weight = 1): Float32Array {
  const values = arrayOf(object.record, 'Vertices');
  const indices = arrayOf(object.record, 'Indexes');
  indices?.forEach((position, i) => {
    const amount = weight * (mask?.length === indices.length ? mask[i] / 100 : 1);
    for (let axis = 0; axis < 3; axis++)
      offsets[position * 3 + axis] += amount * (values?.at(i * 3 + axis) ?? 0);
  });
  if (!offsets.every(Number.isFinite))
    throw new InputError(object.place, `one of its offsets ${NOT_FINITE}`);
  return offsets;
}

/**
 * Returns a function from the offsets of a mesh's positions to a morph target for each of its parts.
 * Files seldom have usable normals for a shape, so each normal turns as the faces that share it do.
 */
export function targetMaker(
  mesh: Polygons,
  triangles: Triangles,
  normals: Attribute,
  parts: BuiltPart[],
) {
  const { positions, corners } = mesh;
  const slotOf = weldEqual(remapAttribute(normals.values, 3, normals.indices), 3, corners);
  const vertices = triangles.corners.map((corner) => corners[corner]);
  const slots = triangles.corners.map((corner) => slotOf[corner]);
  const base = new Float32Array(corners.length * 3);
  addTriangleNormals(base, positions, vertices, slots);

  /** How the sums of face normals change. Most shapes move few triangles, so only those are visited. */
  function changeOfSums(offsets: Float32Array): Float32Array {
    const moves = (at: number) =>
      offsets[vertices[at] * 3] || offsets[vertices[at] * 3 + 1] || offsets[vertices[at] * 3 + 2];
    const moved: number[] = [];
    for (let at = 0; at < vertices.length; at += 3)
      if (moves(at) || moves(at + 1) || moves(at + 2)) moved.push(at, at + 1, at + 2);
    const pick = (values: Uint32Array) => new Uint32Array(moved).map((at) => values[at]);
    const [before, after] = [positions, positions.map((value, i) => value + offsets[i])].map(
      (points) => {
        const sums = new Float32Array(base.length);
        addTriangleNormals(sums, points, pick(vertices), pick(slots));
        return sums;
      },
    );
    for (let i = 0; i < after.length; i++) after[i] -= before[i];
    return after;
  }

  return (name: string, offsets: Float32Array): MorphTarget[] => {
    const change = changeOfSums(offsets);
    return parts.map((part) => {
      const turns = new Float32Array(part.corners.length * 3);
      part.corners.forEach((corner, vertex) => {
        const at = slotOf[corner] * 3;
        if (!change[at] && !change[at + 1] && !change[at + 2]) return;
        const before = base.subarray(at, at + 3);
        const after = before.map((value, i) => value + change[at + i]);
        const oldLength = Math.hypot(before[0], before[1], before[2]);
        const newLength = Math.hypot(after[0], after[1], after[2]);
        // A sum this short is what rounding leaves of faces that have collapsed.
        if (!(oldLength > 1e-4 && newLength > 1e-4)) return;
        for (let i = 0; i < 3; i++)
          turns[vertex * 3 + i] = after[i] / newLength - before[i] / oldLength;
      });
      return { name, positions: remapAttribute(offsets, 3, part.vertices), normals: turns };
    });
  };
}
