// Finds a TIFF's strips or tiles. A strip is a tile as wide as the image.
import { LIMITS } from '../../limits.js';
import { checkLength } from '../pixels.js';
import type { SegmentSize } from './compressions.js';
import type { Directory } from './directory.js';

const PLANAR = 2;

export interface Segment extends SegmentSize {
  left: number;
  top: number;
  /** Its rows that lie in the image. */
  rows: number;
  /** Which of a pixel's samples is its first. */
  firstSample: number;
  /** Empty for a tile that a sparse GeoTIFF leaves out. */
  packed: Uint8Array;
  place: string;
}

/** Checks that each segment can hold its pixels, before any memory is taken for them. */
export function readSegments(bytes: Uint8Array, directory: Directory, maxRatio: number): Segment[] {
  const imageWidth = directory.number('width');
  const imageHeight = directory.number('height');
  const kind = directory.number('tileWidth', 0) > 0 ? 'tile' : 'strip';
  const [width, height] =
    kind === 'tile'
      ? [directory.number('tileWidth'), directory.number('tileHeight')]
      : [imageWidth, Math.min(directory.number('rowsPerStrip', 0) || Infinity, imageHeight)];
  const perPixel = directory.number('samplesPerPixel', 1);
  const planes = directory.number('planarConfiguration', 1) === PLANAR ? perPixel : 1;
  const samples = perPixel / planes;
  const rowBytes = Math.ceil((width * samples * directory.number('bitsPerSample', 1)) / 8);
  if (height === 0 || rowBytes * height > LIMITS.floatImageBytes)
    throw new Error(`its ${kind}s are ${width}×${height} pixels`);

  const columns = Math.ceil(imageWidth / width);
  const perPlane = columns * Math.ceil(imageHeight / height);
  const count = perPlane * planes;
  const offsets = directory.numbers(`${kind}Offsets`, count);
  const sizes = directory.numbers(`${kind}ByteCounts`, count);
  const listed = Math.min(offsets.length, sizes.length);
  if (listed < count) throw new Error(`it lists ${listed} of its ${count} ${kind}s`);

  return offsets.map((offset, index) => {
    const place = `${kind} ${index}`;
    const left = (index % columns) * width;
    const top = Math.floor((index % perPlane) / columns) * height;
    const rows = Math.min(height, imageHeight - top);
    const length = rowBytes * (kind === 'tile' ? height : rows);
    checkLength(bytes, offset + sizes[index], place);
    const packed = bytes.subarray(offset, offset + sizes[index]);
    if ((offset > 0 || packed.length > 0) && packed.length * maxRatio < length)
      throw new Error(`${place} has ${packed.length} bytes, too few for its pixels`);
    const firstSample = Math.floor(index / perPlane);
    return { left, top, width, rows, samples, firstSample, length, packed, place };
  });
}
