import { randomUUID } from 'node:crypto';
import {
  closeSync,
  existsSync,
  openSync,
  readSync,
  statfsSync,
  unlinkSync,
  writeSync,
} from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import type { ScratchFile } from '../../../maps/index.js';
import { systemReason } from '../../io/output.js';
import { note } from '../../io/report.js';

/** Room for the maps themselves. */
const SPARE_BYTES = 2 ** 30;

/**
 * A scratch file beside `output`, since the system's temporary folder may be in memory. It is unlinked
 * at once, so nothing stays behind however the command ends.
 */
export function scratchBeside(output: string, bytes: number): ScratchFile | undefined {
  let folder = dirname(resolve(output));
  while (!existsSync(folder)) folder = dirname(folder);
  const { bavail, bsize } = statfsSync(folder);
  if (bavail * bsize < bytes + SPARE_BYTES) {
    const size = `${(bytes / 1e9).toFixed(1)} GB`;
    note(
      `${folder} has no room for a scratch file of ${size}, so each photograph is read several times.`,
    );
    return undefined;
  }
  const path = join(folder, `.tangentry-${randomUUID()}.tmp`);
  const file = openSync(path, 'wx+');
  unlinkSync(path);
  type Transfer = (
    file: number,
    part: Uint8Array,
    from: number,
    length: number,
    at: number,
  ) => number;
  const whole = (transfer: Transfer) => (part: Uint8Array, offset: number) => {
    try {
      for (let done = 0, count; done < part.length; done += count) {
        count = transfer(file, part, done, part.length - done, offset + done);
        if (count === 0) throw new Error('it was cut short');
      }
    } catch (cause) {
      throw new Error(`${folder}: cannot use a scratch file: ${systemReason(cause)}`, { cause });
    }
  };
  return { write: whole(writeSync), read: whole(readSync), close: () => closeSync(file) };
}
