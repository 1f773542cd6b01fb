// Runs WebAssembly codecs on worker threads, so that several images are encoded or decoded at once.
import { startThread, threadCount, type Thread } from '../mesh/tracer/threads.js';
import { compileCodec, instantiateCodec, startCodec, type Codec } from './codec.js';

/**
 * What to do with a new instance of a codec. It is sent to the thread as text, so it may use nothing
 * but its arguments. `messages` are the lines that the codec has printed.
 */
export type CodecWork<Instance, Input, Output> = (
  instance: Instance,
  input: Input,
  messages: string[],
) => Output;

/** Below this many pixels, a thread takes longer to start than the work does. */
const MIN_THREADED_PIXELS = 2 ** 17;
const IDLE_MS = 2000;

interface Helper {
  thread: Thread;
  /** The pixels of its unanswered requests, and what takes each answer. */
  load: number;
  answers: ((reply: { output?: unknown }) => void)[];
  idleTimer?: ReturnType<typeof setTimeout>;
}

/** For each codec and piece of work, the threads that hold their source. */
const pools = new Map<object, Set<Helper>>();

function startHelper(codec: Codec, work: object, pool: Set<Helper>): Helper | undefined {
  const program = `
    const factory = (${String(codec.createFactory)})();
    let queue;
    function handle({ module, input }, reply) {
      const messages = [];
      queue = Promise.resolve(queue)
        .then(() => (${String(instantiateCodec)})(factory, module, (line) => messages.push(line)))
        .then((instance) => (${(work as () => void).toString()})(instance, input, messages))
        .then((output) => reply({ output }, [(output.data ?? output).buffer]))
        .catch(() => reply({}));
    }`;
  const thread = startThread(program, (reply) => {
    if (reply) return helper.answers.shift()?.(reply);
    pool.delete(helper);
    helper.answers.splice(0).forEach((answer) => answer({}));
  });
  if (!thread) return undefined;
  const helper: Helper = { thread, load: 0, answers: [] };
  pool.add(helper);
  return helper;
}

async function onThread(codec: Codec, work: object, input: unknown, pixels: number) {
  const module = await compileCodec(codec);
  const pool = pools.get(work) ?? new Set<Helper>();
  pools.set(work, pool);
  const [least] = [...pool].sort((a, b) => a.load - b.load);
  const mayStart = least?.load !== 0 && pool.size < threadCount();
  const helper = (mayStart && startHelper(codec, work, pool)) || least;
  if (!helper) return undefined;

  const { thread, answers } = helper;
  clearTimeout(helper.idleTimer);
  helper.load += pixels;
  // In Node, a thread keeps the process alive only while it is busy.
  thread.ref?.();
  thread.postMessage({ module, input });
  const { output } = await new Promise<{ output?: unknown }>((resolve) => answers.push(resolve));
  helper.load -= pixels;
  if (helper.load === 0) {
    thread.unref?.();
    helper.idleTimer = setTimeout(() => pool.delete(helper) && void thread.terminate(), IDLE_MS);
    (helper.idleTimer as Partial<NodeJS.Timeout>).unref?.();
  }
  return output;
}

/**
 * Does some work on a thread if that pays, and else here. Work that fails there is done again here,
 * which covers a page that forbids workers, and gives the true error. Use each `work` with one codec.
 */
export async function runCodec<Instance, Input, Output>(
  codec: Codec,
  work: CodecWork<Instance, Input, Output>,
  input: Input,
  pixels: number,
): Promise<Output> {
  const isThreaded = pixels >= MIN_THREADED_PIXELS && threadCount() > 1;
  const output = isThreaded && (await onThread(codec, work, input, pixels));
  if (output) return output as Output;
  const messages: string[] = [];
  return work(await startCodec<Instance>(codec, (line) => messages.push(line)), input, messages);
}
