// Binary STL has no signature, and its free-form header often begins with "solid", as text does.
// It is told by its layout: 80 bytes, a count, then twelve floats and two spare bytes a triangle.
import { viewOf } from '../images/pixels.js';

export const COUNT_AT = 80;
export const HEADER_BYTES = 84;
export const TRIANGLE_BYTES = 50;

const SAMPLED_TRIANGLES = 32;

/** The header's count of triangles, and how many the bytes have room for, perhaps a fraction. */
export function triangleCounts(bytes: Uint8Array): { stated: number; present: number } {
  if (bytes.length < HEADER_BYTES) return { stated: 0, present: 0 };
  const present = (bytes.length - HEADER_BYTES) / TRIANGLE_BYTES;
  return { stated: viewOf(bytes).getUint32(COUNT_AT, true), present };
}

/** Whether the bytes are exactly as long as their count says, which chance all but never does. */
export function isWholeBinaryStl(bytes: Uint8Array): boolean {
  const { stated, present } = triangleCounts(bytes);
  return stated > 0 && stated === present;
}

/** For part of a file: whether its first triangles have unit or zero normals, and sane positions. */
export function startsAsBinaryStl(bytes: Uint8Array): boolean {
  const count = Math.min(Math.floor(triangleCounts(bytes).present), SAMPLED_TRIANGLES);
  const view = viewOf(bytes);
  let hasExtent = false;
  for (let triangle = 0; triangle < count; triangle++) {
    const at = HEADER_BYTES + triangle * TRIANGLE_BYTES;
    const floats = Array.from({ length: 12 }, (_, i) =>
      Math.abs(view.getFloat32(at + i * 4, true)),
    );
    const normalLength = Math.hypot(...floats.splice(0, 3));
    if (normalLength !== 0 && !(Math.abs(normalLength - 1) < 0.01)) return false;
    if (!floats.every((value) => value === 0 || (value > 1e-37 && value < 1e12))) return false;
    hasExtent ||= floats.some(Boolean);
  }
  return hasExtent;
}
