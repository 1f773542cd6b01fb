import { runCodec } from '../codec-threads.js';
import { checkLength, checkSize, viewOf, type Pixels } from './pixels.js';

interface MozJpeg {
  decode(bytes: Uint8Array, applyExifRotation: boolean): ImageData | null;
}

const START_OF_SCAN = 0xda;
const END_OF_IMAGE = 0xd9;
/** Markers 0xc0 to 0xcf start a frame, except these three. */
const NOT_FRAMES = [0xc4, 0xc8, 0xcc];

/** Walks the segments before the first scan, and checks that the image also has an end. */
function readFrameHeader(bytes: Uint8Array) {
  const view = viewOf(bytes);
  let frame;
  let at = 2;
  while (bytes[at] !== 0xff || bytes[at + 1] !== START_OF_SCAN) {
    checkLength(bytes, at + 10, 'the header');
    const marker = bytes[at + 1];
    if (bytes[at] !== 0xff || marker === 0xff) {
      at++;
      continue;
    }
    if (marker >> 4 === 0xc && !NOT_FRAMES.includes(marker)) {
      const height = view.getUint16(at + 5);
      const width = view.getUint16(at + 7);
      frame ??= { width, height, components: bytes[at + 9] };
    }
    at += 2 + view.getUint16(at + 2);
  }
  if (!frame) throw new Error('it has no frame header');
  const end = bytes.findLastIndex((byte, i) => byte === 0xff && bytes[i + 1] === END_OF_IMAGE);
  if (end < at) throw new Error('it is cut off: its pixels have no end marker');
  return frame;
}

function decodeRgb(codec: MozJpeg, bytes: Uint8Array, messages: string[]): Uint8Array {
  let image;
  try {
    // glTF and game engines ignore EXIF rotation: UVs address the pixels as stored.
    image = codec.decode(bytes, false);
  } catch (cause) {
    throw new Error(messages.at(-1) ?? 'its data is damaged', { cause });
  }
  // libjpeg only warns of lost data, and paints it grey.
  const loss = messages.find((line) => /premature|bad \w+ code|instead of RST/i.test(line));
  if (loss || !image) throw new Error(`it is cut off or damaged (${loss ?? 'no image'})`);
  return new Uint8Array(image.data.buffer);
}

/** libjpeg does not convert CMYK to RGB. */
async function decodeCmyk(bytes: Uint8Array): Promise<Uint8Array> {
  const { default: decode } = await import('jpeg-js/lib/decoder.js');
  const options = { tolerantDecoding: false, maxResolutionInMP: 300, maxMemoryUsageInMB: 8192 };
  try {
    return decode(bytes, { ...options, useTArray: true }).data;
  } catch (cause) {
    throw new Error('its data is damaged', { cause });
  }
}

export async function decodeJpeg(bytes: Uint8Array): Promise<Pixels> {
  const { width, height, components } = readFrameHeader(bytes);
  checkSize(width, height);
  // Each 8×8 block takes at least one bit.
  checkLength(bytes, Math.floor((width * height) / 512), `${width}×${height} pixels`);
  const data =
    components === 4
      ? await decodeCmyk(bytes)
      : await runCodec(await import('codec:jpeg'), decodeRgb, bytes.slice(), width * height);
  if (data.length !== width * height * 4) throw new Error('its frame headers disagree');
  return { width, height, data, lossy: true };
}
