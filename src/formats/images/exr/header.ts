// The header of an OpenEXR file (openexr.com, "OpenEXR File Layout").
import { quote } from '../../../scene/input-error.js';
import { ByteReader } from '../byte-reader.js';
import { checkSize } from '../pixels.js';

export const SAMPLE_TYPE = { uint: 0, half: 1, float: 2 };

export interface Channel {
  name: string;
  type: number;
  /** The bytes of one sample. */
  size: number;
  /** A hint that changes how the lossy compressions store the channel. */
  perceptuallyLinear: boolean;
}

export interface Header {
  channels: Channel[];
  compression: number;
  /** The data window. */
  top: number;
  width: number;
  height: number;
  tile?: { width: number; height: number };
  /** In a file of several parts, each chunk starts with its part's number. */
  multiPart: boolean;
  /** Where the offsets of the chunks start. */
  tableStart: number;
}

const FLAG = { tiled: 0x200, deep: 0x800, multiPart: 0x1000 };
const MAX_CHANNELS = 1024;
const MAX_ATTRIBUTES = 65536;

function readAttributes(reader: ByteReader): Map<string, Uint8Array> {
  const attributes = new Map<string, Uint8Array>();
  for (let name = reader.text(); name; name = reader.text()) {
    reader.text();
    attributes.set(name, reader.take(reader.uint(4)));
    if (attributes.size > MAX_ATTRIBUTES)
      throw new Error(`it has over ${MAX_ATTRIBUTES} attributes`);
  }
  return attributes;
}

function readChannels(reader: ByteReader): Channel[] {
  const channels: Channel[] = [];
  for (let name = reader.text(); name; name = reader.text()) {
    const [type, linear, xSampling, ySampling] = [4, 4, 4, 4].map((size) => reader.uint(size));
    if (type > SAMPLE_TYPE.float) throw new Error(`channel ${quote(name)} has sample type ${type}`);
    if (xSampling !== 1 || ySampling !== 1)
      throw new Error(`channel ${quote(name)} is subsampled, which is not read; save it as RGB`);
    const size = type === SAMPLE_TYPE.half ? 2 : 4;
    channels.push({ name, type, size, perceptuallyLinear: (linear & 255) !== 0 });
    if (channels.length > MAX_CHANNELS) throw new Error(`it has over ${MAX_CHANNELS} channels`);
  }
  return channels;
}

/** Of a file of several parts, the first part's header. */
export function readHeader(bytes: Uint8Array): Header {
  const reader = new ByteReader(bytes, 'the header');
  reader.at = 4;
  const flags = reader.uint(4);
  if ((flags & 255) !== 2) throw new Error(`it is version ${flags & 255}; version 2 is read`);
  const attributes = readAttributes(reader);
  const multiPart = (flags & FLAG.multiPart) !== 0;
  // An empty header follows the last part's.
  if (multiPart) while (readAttributes(reader).size > 0);

  const attribute = (name: string) => {
    const value = attributes.get(name);
    if (!value) throw new Error(`its header has no ${name}`);
    return new ByteReader(value, `the header's ${name}`);
  };
  const type = new TextDecoder().decode(attributes.get('type'));
  if (multiPart ? type.startsWith('deep') : flags & FLAG.deep)
    throw new Error('it holds deep data, which is not read; flatten it first');

  const window = attribute('dataWindow');
  const [left, top, right, bottom] = Array.from({ length: 4 }, () => window.int32());
  const width = right - left + 1;
  const height = bottom - top + 1;
  checkSize(width, height);
  const tiles = flags & FLAG.tiled || type === 'tiledimage' ? attribute('tiles') : undefined;
  const tile = tiles && { width: tiles.uint(4), height: tiles.uint(4) };
  if (tile && tile.width * tile.height === 0) throw new Error('its tiles have no size');
  const channels = readChannels(attribute('channels'));
  const compression = attribute('compression').uint(1);
  return { channels, compression, top, width, height, tile, multiPart, tableStart: reader.at };
}
