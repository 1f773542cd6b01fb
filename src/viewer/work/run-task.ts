import { pack } from '../../formats/transfer.js';
import type { Progress } from '../ui/notices.js';
import type { TaskInput, TaskName, TaskOutput, TaskReply, TaskRequest } from './protocol.js';

const SLICE_BYTES = 4 << 20;

/** Copying a large scene all at once would stall the page, so it goes packed, a slice at a time. */
async function send(
  worker: Worker,
  name: TaskName,
  input: unknown,
  signal?: AbortSignal,
): Promise<void> {
  const post = (request: TaskRequest, transfer: Transferable[] = []) =>
    worker.postMessage(request, transfer);
  const parts = pack(input);
  const length = parts.reduce((sum, part) => sum + part.length, 0);
  if (length <= SLICE_BYTES) return post({ name, input });

  let offset = 0;
  let pausedAt = 0;
  for (const part of parts) {
    for (let start = 0; start < part.length; start += SLICE_BYTES) {
      const slice = part.slice(start, start + SLICE_BYTES);
      const end = offset + slice.length;
      post({ slice, offset, length }, [slice.buffer]);
      offset = end;
      if (offset - pausedAt < SLICE_BYTES) continue;
      pausedAt = offset;
      await new Promise((resolve) => setTimeout(resolve));
      signal?.throwIfAborted();
    }
  }
  post({ name });
}

/**
 * Runs one of TASKS in a worker of its own. Ending that worker cancels even a synchronous loop at
 * once, and gives back all its memory, on the GPU too.
 */
export function runTask<Name extends TaskName>(
  name: Name,
  input: TaskInput<Name>,
  { signal, onProgress }: Partial<Progress> = {},
): Promise<TaskOutput<Name>> {
  signal?.throwIfAborted();
  const worker = new Worker(new URL('worker.js', document.baseURI), { type: 'module', name });
  const outcome = new Promise<TaskOutput<Name>>((resolve, reject) => {
    signal?.addEventListener('abort', () => reject(signal.reason as Error));
    worker.onerror = ({ message }) =>
      reject(
        new Error(message || 'The page could not load worker.js. Is its server still running?'),
      );
    worker.onmessageerror = () => reject(new Error('The result is too large for this browser.'));
    worker.onmessage = ({ data }: MessageEvent<TaskReply>) => {
      if ('progress' in data) onProgress?.(data.progress);
      else if ('error' in data) reject(new Error(data.error));
      else resolve(data.output as TaskOutput<Name>);
    };
    send(worker, name, input, signal).catch(reject);
  });
  return outcome.finally(() => worker.terminate());
}
