// The page's half of gpu-session.ts. Everything in this folder runs in the browser.
import { pack, unpack } from '../../formats/transfer.js';
import { requestDevice } from '../../gpu/device.js';
import { assertDeviceAlive } from '../../gpu/errors.js';

export interface JobContext {
  device: GPUDevice;
  /** Tells the command how far the job has come, from 0 to 1. */
  progress: (fraction: number) => void;
}

/** The default export of a file in this folder. Input and output must suit `pack`. */
export type Job<Input = never, Output = unknown> = (
  input: Input,
  context: JobContext,
) => Promise<Output>;

export type Outcome = { output: unknown } | { error: string };

declare function reportProgress(channel: string, fraction: number): Promise<void>;

let device: GPUDevice;
const uncaptured: string[] = [];

export async function start(): Promise<void> {
  device = await requestDevice(navigator.gpu);
  device.onuncapturederror = (event) => uncaptured.push(event.error.message);
}

/** Reads straight into one buffer, where `arrayBuffer()` would collect the body and then copy it. */
async function download(url: string): Promise<ArrayBuffer> {
  const { headers, body } = await fetch(url);
  let bytes = new ArrayBuffer(Number(headers.get('Content-Length')));
  const reader = body?.getReader({ mode: 'byob' });
  for (let filled = 0; filled < bytes.byteLength;) {
    const chunk = await reader?.read(new Uint8Array(bytes, filled));
    if (!chunk || chunk.done) throw new Error('the input was cut off on its way to the browser');
    bytes = chunk.value.buffer;
    filled += chunk.value.length;
  }
  return bytes;
}

async function attempt(name: string, channel: string): Promise<Outcome> {
  try {
    const [module, input] = await Promise.all([
      import(new URL(`/${name}.js`, import.meta.url).href) as Promise<{ default: Job<unknown> }>,
      download(channel),
    ]);
    const progress = (fraction: number) => void reportProgress(channel, fraction);
    const output = await module.default(unpack(input), { device, progress });
    await device.queue.onSubmittedWorkDone();
    assertDeviceAlive(device, name);
    const [gpuError] = uncaptured.splice(0);
    return gpuError ? { error: `GPU error: ${gpuError}` } : { output };
  } catch (error) {
    return { error: error instanceof Error ? error.message : String(error) };
  }
}

/** Fetches a job's input from `channel`, runs it, and posts the outcome back there. */
export async function run(name: string, channel: string): Promise<void> {
  const parts = pack(await attempt(name, channel));
  await fetch(channel, { method: 'POST', body: new Blob(parts as BlobPart[]) });
}
