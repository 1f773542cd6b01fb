import type { Progress } from '../ui/notices.js';
import type { TaskInput, TaskName, TaskOutput, TaskReply, TaskRequest } from './protocol.js';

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
    worker.postMessage({ name, input } satisfies TaskRequest);
  });
  return outcome.finally(() => worker.terminate());
}
