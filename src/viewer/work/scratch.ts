// A scratch file in the origin's private file system, for a worker.
import type { ScratchFile } from '../../maps/index.js';

/** TypeScript declares these only for workers. */
interface SyncAccess {
  truncate(size: number): void;
  write(bytes: Uint8Array, place: { at: number }): number;
  read(bytes: Uint8Array, place: { at: number }): number;
  close(): void;
}
type WorkerFileHandle = FileSystemFileHandle & { createSyncAccessHandle(): Promise<SyncAccess> };

/** Always the same, so that what a closed tab leaves behind is reused and then removed. */
const NAME = 'photos.tmp';

function assertWhole(count: number, bytes: Uint8Array): void {
  if (count !== bytes.length) throw new Error('The disk is too full for a scratch file.');
}

/** A cancelled worker cannot remove its file, and holds the lock on it for a moment longer. */
export function removeScratchSoon(): void {
  const remove = async () => (await navigator.storage.getDirectory()).removeEntry(NAME);
  setTimeout(() => void remove().catch(() => undefined), 5000);
}

/** Undefined if the browser has no room, as in a private window, or another tab is using the file. */
export async function openScratch(size: number): Promise<ScratchFile | undefined> {
  let close;
  try {
    const folder = await navigator.storage.getDirectory();
    const handle = (await folder.getFileHandle(NAME, { create: true })) as WorkerFileHandle;
    const file = await handle.createSyncAccessHandle();
    close = () => {
      file.close();
      return folder.removeEntry(NAME);
    };
    file.truncate(size);
    return {
      write: (bytes, at) => assertWhole(file.write(bytes, { at }), bytes),
      read: (bytes, at) => assertWhole(file.read(bytes, { at }), bytes),
      close,
    };
  } catch {
    await close?.();
    return undefined;
  }
}
