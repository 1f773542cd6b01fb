import { Readable } from 'node:stream';
import { createDeflate } from 'node:zlib';
import { encodePngAsync, type Deflate } from '../../formats/images/png/png-encode.js';
import type { Bitmap } from '../../scene/images/bitmap.js';

/** On maps, level 1 takes a fifth of the default level's time, for a file about a fifth larger. */
export const deflate: Deflate = (bands) =>
  Readable.from(bands, { highWaterMark: 2 })
    .pipe(createDeflate({ level: 1, chunkSize: 1 << 20 }))
    .toArray() as Promise<Uint8Array[]>;

/** A PNG, compressed on Node's thread pool. Start several at once to use more cores. */
export const encodePngInNode = (image: Bitmap): Promise<Uint8Array> =>
  encodePngAsync(image, { deflate });
