import { Unzlib } from 'fflate';
import { formatCount } from '../../scene/format-number.js';
import { nodeProcess } from '../../scene/node-process.js';

/** Deflate's best case: 258 bytes in two bits. */
export const MAX_DEFLATE_RATIO = 1032;
/** Input goes in by slices, so that the output in flight stays small whatever the ratio. */
const SLICE_BYTES = 65536;

/** Node's own zlib is four times as fast. Undefined elsewhere, and unless the stream has just this length. */
function inflateInNode(compressed: Uint8Array, length: number): Uint8Array | undefined {
  try {
    const options = { maxOutputLength: length, chunkSize: length + 64 };
    const bytes = nodeProcess()?.getBuiltinModule?.('node:zlib').inflateSync(compressed, options);
    // A copy, since callers view the whole of its buffer as wider numbers.
    return bytes?.length === length ? new Uint8Array(bytes) : undefined;
  } catch {
    return undefined;
  }
}

/**
 * The first `length` bytes of a zlib stream. Inflating stops there, so a small file cannot ask for
 * more time or memory than its header declares.
 */
export function inflate(compressed: Uint8Array, length: number): Uint8Array {
  const cutOff = () =>
    new Error(`its compressed pixels end before the ${formatCount(length)} bytes that it promises`);
  if (compressed.length * MAX_DEFLATE_RATIO < length) throw cutOff();
  const exact = inflateInNode(compressed, length);
  if (exact) return exact;
  const output = new Uint8Array(length);
  let filled = 0;
  const stream = new Unzlib((part) => {
    output.set(part.subarray(0, length - filled), filled);
    filled = Math.min(filled + part.length, length);
  });
  try {
    for (let at = 0; at < compressed.length && filled < length; at += SLICE_BYTES)
      stream.push(compressed.subarray(at, at + SLICE_BYTES));
  } catch {
    throw new Error('its compressed pixels are damaged');
  }
  if (filled < length) throw cutOff();
  return output;
}
