import { formatCount } from '../limits.js';

/** Deflate's best case: 258 bytes in two bits. */
const MAX_RATIO = 1032;
/** Input goes in by slices, so that the output in flight stays small whatever the ratio. */
const SLICE_BYTES = 65536;

/**
 * The first `length` bytes of a zlib stream, by the platform's own inflater. What follows them is
 * never inflated, so a small file cannot ask for more time or memory than its header admits to.
 */
export async function inflate(parts: Uint8Array[], length: number): Promise<Uint8Array> {
  const cutOff = () =>
    new Error(`its compressed pixels end before the ${formatCount(length)} bytes that it promises`);
  if (parts.reduce((sum, part) => sum + part.length, 0) * MAX_RATIO < length) throw cutOff();

  const { readable, writable } = new DecompressionStream('deflate');
  // A fault in the data fails both sides of the stream, and the reading side reports it.
  feed(writable.getWriter(), parts).catch(() => undefined);
  const reader = readable.getReader();
  const output = new Uint8Array(length);
  for (let filled = 0; filled < length;) {
    const { done, value } = await reader.read().catch((cause: unknown) => {
      throw new Error('its compressed pixels are damaged', { cause });
    });
    if (done) throw cutOff();
    output.set(value.subarray(0, length - filled), filled);
    filled += value.length;
  }
  await reader.cancel().catch(() => undefined);
  return output;
}

async function feed(writer: WritableStreamDefaultWriter, parts: Uint8Array[]): Promise<void> {
  for (const part of parts) {
    for (let at = 0; at < part.length; at += SLICE_BYTES)
      await writer.write(part.subarray(at, at + SLICE_BYTES));
  }
  await writer.close();
}
