// Runs one task for work/run-task.ts.
import { unpack } from '../formats/transfer.js';
import type { TaskName, TaskReply, TaskRequest } from './work/protocol.js';
import { TASKS, type Task } from './work/tasks.js';

/** The buffers under every typed array in `value`, so that they can move instead of being copied. */
function buffersIn(value: unknown, buffers = new Set<Transferable>()): Set<Transferable> {
  if (ArrayBuffer.isView(value)) buffers.add(value.buffer);
  else if (typeof value === 'object' && value)
    for (const part of Object.values(value)) buffersIn(part, buffers);
  return buffers;
}

const reply = (message: TaskReply) => postMessage(message, { transfer: [...buffersIn(message)] });

async function run(name: TaskName, input: unknown): Promise<void> {
  try {
    const tasks: Record<TaskName, Task> = TASKS;
    reply({ output: await tasks[name](input as never, (progress) => reply({ progress })) });
  } catch (error) {
    reply({ error: error instanceof Error ? error.message : String(error) });
  }
}

let packed: Uint8Array<ArrayBuffer> | undefined;

onmessage = ({ data }: MessageEvent<TaskRequest>) => {
  if ('slice' in data) (packed ??= new Uint8Array(data.length)).set(data.slice, data.offset);
  else void run(data.name, packed ? unpack(packed.buffer) : data.input);
};
