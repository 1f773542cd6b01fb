// Decodes photographs ahead of their turn, each in a thread whose end gives all its memory back. This
// module is the threads' script too, so it must be imported with `import()`, to be a file of its own.
import { once } from 'node:events';
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { decodePhoto } from '../../../formats/images/photo.js';
import { awaitLater } from '../../../gpu/errors.js';
import type { Photo } from '../../../maps/index.js';
import type { Bitmap } from '../../../scene/images/bitmap.js';
import { readInput } from '../../io/input.js';

/** Each takes about half a gigabyte for a 16-bit photograph of 24 megapixels. */
const THREADS = 2;

async function decodeInThread(path: string): Promise<Bitmap> {
  const worker = new Worker(new URL(import.meta.url), { workerData: path });
  const [image] = (await once(worker, 'message')) as [Bitmap];
  return image;
}

/** Loading one of these starts on those after it. */
export function prefetchedPhotos(paths: string[]): Photo[] {
  const started = new Map<string, Promise<Bitmap>>();
  const start = (path: string) => {
    const decoding = started.get(path) ?? awaitLater(decodeInThread(path));
    started.set(path, decoding);
    return decoding;
  };
  return paths.map((name, i) => ({
    name,
    async load() {
      const [image] = paths.slice(i, i + THREADS).map(start);
      started.delete(name);
      await image;
      if (i + THREADS < paths.length) void start(paths[i + THREADS]);
      return image;
    },
  }));
}

if (!isMainThread) {
  const path = workerData as string;
  const image = await decodePhoto(await readInput(path), path);
  parentPort?.postMessage(image, [image.data.buffer as ArrayBuffer]);
}
