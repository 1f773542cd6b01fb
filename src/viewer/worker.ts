// Runs one task for work/run-task.ts.
import type { TaskReply, TaskRequest } from './work/protocol.js';
import { TASKS, type Task } from './work/tasks.js';

/** The buffers under every typed array in `value`, so that they can move instead of being copied. */
function buffersIn(value: unknown, buffers = new Set<Transferable>()): Set<Transferable> {
  if (ArrayBuffer.isView(value)) buffers.add(value.buffer);
  else if (typeof value === 'object' && value)
    for (const part of Object.values(value)) buffersIn(part, buffers);
  return buffers;
}

const reply = (message: TaskReply) => postMessage(message, { transfer: [...buffersIn(message)] });

onmessage = async ({ data: { name, input } }: MessageEvent<TaskRequest>) => {
  try {
    reply({
      output: await (TASKS[name] as Task)(input as never, (progress) => reply({ progress })),
    });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
};
