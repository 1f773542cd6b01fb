// Worker threads, in Node or in a page, and how they share out a kernel.
import { nodeProcess } from '../../scene/node-process.js';

/** Ranges of `grain` items are claimed one at a time, by whichever thread is free. */
export interface Task {
  kernel: string;
  variables: Record<string, number>;
  first: number;
  end: number;
  grain: number;
  /** In shared memory: how many ranges are claimed, how many are done, and whether one failed. */
  counters: Int32Array;
}

export interface Thread {
  postMessage(message: unknown): void;
  terminate(): unknown;
  ref?(): void;
  unref?(): void;
}

export const MAX_THREADS = 64;

/**
 * What a thread of a workspace runs. Its first message is the module, and each later one a `Task`.
 */
export const KERNEL_PROGRAM = `
let kernels;
function handle({ module, memory, scratch, kernel, variables, first, end, grain, counters }) {
  if (module) {
    kernels = new WebAssembly.Instance(module, { env: { memory } }).exports;
    kernels.scratch.value = scratch;
    return;
  }
  for (const name in variables) kernels[name].value = variables[name];
  for (let from; (from = first + grain * Atomics.add(counters, 0, 1)) < end; ) {
    try {
      kernels[kernel](from, Math.min(end, from + grain));
    } catch {
      Atomics.store(counters, 2, 1);
    }
    Atomics.add(counters, 1, 1);
    Atomics.notify(counters, 1);
  }
}
`;

const LISTENER = `
const port = globalThis.process?.getBuiltinModule?.('node:worker_threads').parentPort;
const reply = (message, transfer) => (port ?? self).postMessage(message, transfer);
if (port) port.on('message', (message) => handle(message, reply));
else self.onmessage = ({ data }) => handle(data, reply);
`;

/** How many threads the CPU engine uses, this one included. TANGENTRY_THREADS overrides it. */
export function threadCount(): number {
  const given = nodeProcess()?.env?.TANGENTRY_THREADS;
  if (given && !/^[1-9]\d*$/.test(given))
    throw new Error(`TANGENTRY_THREADS is set to ${given}, but must be a whole number above 0`);
  const cores =
    nodeProcess()?.getBuiltinModule?.('node:os').availableParallelism() ??
    globalThis.navigator?.hardwareConcurrency;
  return Math.min(MAX_THREADS, Number(given || cores) || 1);
}

/**
 * Undefined if workers are not allowed. The thread does not keep Node alive.
 *
 * @param program Declares `handle(message, reply)`. It is text, so that no bundler has to know of it.
 * @param onReply Gets nothing if the thread has failed.
 */
export function startThread(
  program: string,
  onReply?: (reply?: object) => void,
): Thread | undefined {
  try {
    const node = nodeProcess()?.getBuiltinModule?.('node:worker_threads');
    if (node) {
      const worker = new node.Worker(program + LISTENER, { eval: true, execArgv: [] });
      worker.on('error', () => onReply?.());
      if (onReply) worker.on('message', onReply);
      worker.unref();
      return worker;
    }
    const url = URL.createObjectURL(new Blob([program, LISTENER], { type: 'text/javascript' }));
    const worker = new Worker(url);
    worker.onmessage = ({ data }: MessageEvent<object>) => onReply?.(data);
    worker.onerror = (event) => {
      event.preventDefault();
      onReply?.();
    };
    URL.revokeObjectURL(url);
    return worker;
  } catch {
    return undefined;
  }
}

/** Does this thread's share of a task, and waits for the ranges that others have in hand. */
export function takePart(task: Task, run: (first: number, end: number) => void): void {
  const { first, end, grain, counters } = task;
  for (let from; (from = first + grain * Atomics.add(counters, 0, 1)) < end;) {
    run(from, Math.min(end, from + grain));
    Atomics.add(counters, 1, 1);
  }
  // A page's main thread may not sleep, so it spins, for as long as one range takes.
  const maySleep = !('document' in globalThis);
  for (let done; (done = Atomics.load(counters, 1)) < (end - first) / grain;)
    if (maySleep) Atomics.wait(counters, 1, done);
  if (Atomics.load(counters, 2))
    throw new Error(`a thread of the CPU engine failed in ${task.kernel}`);
}
