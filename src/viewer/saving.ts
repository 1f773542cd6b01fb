import type { Bitmap } from '../scene/images/bitmap.js';
import { download } from './ui/dom.js';
import { Activity } from './ui/notices.js';
import { runTask } from './work/run-task.js';

export function savePng(name: string, image: Bitmap | Promise<Bitmap>): Promise<void> {
  return new Activity().run(`Saving ${name}`, async (progress) =>
    download(name, await runTask('encodePng', await image, progress)),
  );
}
