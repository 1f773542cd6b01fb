import { nodeProcess } from '../../../scene/node-process.js';
import { hasText } from '../../files/text.js';
import { checkLength, viewOf } from '../pixels.js';

const PNG_SIGNATURE = '\x89PNG\r\n\x1a\n';

let crcTable: Uint32Array | undefined;

function crc32(bytes: Uint8Array): number {
  const native = nodeProcess()?.getBuiltinModule?.('node:zlib').crc32;
  if (native) return native(bytes);
  const table = (crcTable ??= Uint32Array.from({ length: 256 }, (_, byte) => {
    let value = byte;
    for (let bit = 0; bit < 8; bit++) value = (value >>> 1) ^ (value & 1 ? 0xedb88320 : 0);
    return value;
  }));
  let crc = -1;
  for (let i = 0; i < bytes.length; i++) crc = table[(crc ^ bytes[i]) & 255] ^ (crc >>> 8);
  return ~crc >>> 0;
}

/** The contents of the chunks that hold the image, by type. The others are skipped unread. */
export function readChunks(bytes: Uint8Array) {
  checkLength(bytes, PNG_SIGNATURE.length, 'the signature');
  if (!hasText(bytes, PNG_SIGNATURE))
    throw new Error('its signature is damaged, as happens when a file is copied as text');
  const chunks: Record<'IHDR' | 'PLTE' | 'tRNS' | 'IDAT', Uint8Array[]> = {
    IHDR: [],
    PLTE: [],
    tRNS: [],
    IDAT: [],
  };
  const view = viewOf(bytes);
  for (let at = PNG_SIGNATURE.length; ;) {
    checkLength(bytes, at + 8, 'the next chunk');
    const type = String.fromCharCode(...bytes.subarray(at + 4, at + 8));
    if (type === 'IEND') return chunks;
    if (type === 'CgBI') throw new Error('it is in Apple’s CgBI variant, which Xcode makes');
    if (!/^[a-z]{4}$/i.test(type)) throw new Error(`no chunk starts at byte ${at}`);
    const end = at + 8 + view.getUint32(at);
    checkLength(bytes, end + 4, `the ${type} chunk`);
    if (type in chunks) {
      if (crc32(bytes.subarray(at + 4, end)) !== view.getUint32(end))
        throw new Error(`the ${type} chunk at byte ${at} fails its checksum`);
      chunks[type as keyof typeof chunks].push(bytes.subarray(at + 8, end));
    }
    at = end + 4;
  }
}

/** A PNG file of these chunks. */
export function writeChunks(chunks: [type: string, body: Uint8Array][]): Uint8Array<ArrayBuffer> {
  const latin1 = (text: string) => Array.from(text, (character) => character.charCodeAt(0));
  let at = PNG_SIGNATURE.length;
  const bytes = new Uint8Array(chunks.reduce((sum, [, body]) => sum + body.length + 12, at));
  const view = viewOf(bytes);
  bytes.set(latin1(PNG_SIGNATURE));
  for (const [type, body] of chunks) {
    const end = at + 8 + body.length;
    view.setUint32(at, body.length);
    bytes.set(latin1(type), at + 4);
    bytes.set(body, at + 8);
    view.setUint32(end, crc32(bytes.subarray(at + 4, end)));
    at = end + 4;
  }
  return bytes;
}
