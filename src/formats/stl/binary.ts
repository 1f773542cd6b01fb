import { formatCount } from '../../scene/format-number.js';
import { InputError } from '../../scene/input-error.js';
import { viewOf } from '../images/pixels.js';
import type { LoadContext } from '../load-context.js';
import { linearizeColors } from '../polygons/colors.js';
import { NOT_FINITE } from '../polygons/mesh.js';
import { inSteps } from '../polygons/steps.js';
import { setFlatNormal, type Solid } from './facets.js';
import { COUNT_AT, HEADER_BYTES, TRIANGLE_BYTES, triangleCounts } from './layout.js';

/** Within a triangle's record. */
const POSITIONS_AT = 12;
const COLOR_AT = 48;

function countTriangles(bytes: Uint8Array, context: LoadContext): number {
  if (bytes.length < HEADER_BYTES)
    throw new InputError(context.path, 'the file is cut off in its header');
  const { stated, present } = triangleCounts(bytes);
  // A writer that streams may never go back to fill in the count.
  if (stated === 0 && Number.isInteger(present)) return present;
  if (stated === present) return stated;
  const [promised, held] = [stated, Math.floor(present)].map(formatCount);
  const mismatch = `its header counts ${promised} triangles, but it holds ${held}`;
  if (stated > present) throw new InputError(context.path, `the file is cut off: ${mismatch}`);
  if (present - stated >= 1) context.warn('geometry-skipped', `${mismatch}; the rest were skipped`);
  return stated;
}

/**
 * Materialise's colours, if the header has "COLOR=" and a default RGBA. A triangle has five bits
 * each of red, green and blue from the lowest up, or else its top bit set to take the default.
 */
function readColors(bytes: Uint8Array, count: number): Float32Array | undefined {
  const marker = String.fromCharCode(...bytes.subarray(0, COUNT_AT - 4)).indexOf('COLOR=');
  if (marker < 0) return undefined;
  const view = viewOf(bytes);
  const colors = new Float32Array(count * 12).fill(255);
  for (let triangle = 0; triangle < count; triangle++) {
    const bits = view.getUint16(HEADER_BYTES + triangle * TRIANGLE_BYTES + COLOR_AT, true);
    for (let channel = 0, at = triangle * 12; channel < 3; channel++, at++) {
      const own = Math.round((((bits >> (channel * 5)) & 31) * 255) / 31);
      const value = bits & 0x8000 ? bytes[marker + 'COLOR='.length + channel] : own;
      colors[at] = colors[at + 4] = colors[at + 8] = value;
    }
  }
  return linearizeColors(colors, 255);
}

/** Reads some triangles, and returns the first that is not finite, or else `end`. */
function readTriangles(view: DataView, { positions, normals }: Solid, start: number, end: number) {
  for (let triangle = start; triangle < end; triangle++) {
    const from = HEADER_BYTES + triangle * TRIANGLE_BYTES + POSITIONS_AT;
    const to = triangle * 9;
    for (let i = 0; i < 9; i += 3) {
      positions[to + i] = view.getFloat32(from + i * 4, true);
      positions[to + i + 1] = view.getFloat32(from + i * 4 + 4, true);
      positions[to + i + 2] = view.getFloat32(from + i * 4 + 8, true);
    }
    if (!setFlatNormal(positions, normals, to)) return triangle;
  }
  return end;
}

export async function readBinary(bytes: Uint8Array, context: LoadContext): Promise<Solid[]> {
  const count = countTriangles(bytes, context);
  context.spend('triangles', count);
  const solid: Solid = {
    name: '',
    origin: [0, 0, 0],
    positions: new Float32Array(count * 9),
    normals: new Float32Array(count * 9),
    colors: readColors(bytes, count),
  };
  const view = viewOf(bytes);
  await inSteps(count, context.stage(0, 1), (start, end) => {
    const reached = readTriangles(view, solid, start, end);
    if (reached < end)
      throw new InputError(`${context.path}: triangle ${reached}`, `a vertex ${NOT_FINITE}`);
  });
  return count > 0 ? [solid] : [];
}
